import { existsSync } from 'node:fs'
import { WharfError } from '../../shared/errors'
import type { ParsedLocation } from '../../shared/location'
import type { Settings } from '../../shared/storage'
import { wharfHome } from '../base/paths'
import { checkSettings, withDefaults } from './connections/settings'
import { errorAt } from './errors'
import type { OpenContext } from './open-options'
import { backendDefinition, registeredBackends } from './registry'
import { Storage } from './storage'

export interface BackendRequest {
  type: string
  settings: Settings
  /** How messages name the root. */
  location?: string
  remember?(settings: Settings): Promise<unknown>
}

/** The root of a connection or URL, and the key in it. Nothing for a local file with a colon in its name. */
export async function openRemote(
  parsed: Exclude<ParsedLocation, { kind: 'local' }>,
  opening: OpenContext,
): Promise<{ storage: Storage; key: string } | undefined> {
  const { path } = parsed
  const name = parsed.kind === 'url' ? parsed.scheme : parsed.name
  const byScheme = parsed.kind === 'url' && registeredBackends().find(({ scheme }) => scheme === name)
  if (byScheme) {
    const request = { type: byScheme.type, settings: {}, location: `${name}://` }
    return { storage: await openBackend(request, opening), key: path }
  }
  if (parsed.kind === 'url') {
    throw new WharfError('usage', `${name}:// is not a location. Use a path, NAME:path or s3://bucket/key.`)
  }

  const { Connections } = await import('./connections/connections')
  const connections = new Connections(opening.home ?? wharfHome())
  if (!connections.has(name)) {
    if (existsSync(`${name}:${path}`)) return undefined
    throw new WharfError(
      'not-found',
      `There is no connection named ${name}. If this is a local path, write it as ./${name}:${path}`,
    )
  }
  const within = [...(opening.within ?? []), name]
  if (opening.within?.includes(name)) {
    throw new WharfError('bad-input', `The connection ${name} leads back to itself: ${within.join(' > ')}.`)
  }
  const { type, settings } = await connections.load(name)
  const { rootField } = backendDefinition(type)
  const startsAtTop = rootField !== undefined && !settings[rootField] && path.startsWith('/')
  const request: BackendRequest = {
    type,
    settings: startsAtTop ? { ...settings, [rootField]: '/' } : settings,
    location: startsAtTop ? `${name}:/` : `${name}:`,
    remember: (learnt) => connections.update(name, learnt),
  }
  return { storage: await openBackend(request, { ...opening, within }), key: path.replace(/^\/+/, '') }
}

export async function openBackend(request: BackendRequest, opening: OpenContext): Promise<Storage> {
  const { type, location, remember } = request
  const definition = backendDefinition(type)
  const settings = withDefaults(definition, checkSettings(definition, request.settings))
  try {
    const backend = await definition.open(settings, {
      home: opening.home ?? wharfHome(),
      openFolder: (member) => opening.openFolder(member, opening),
      remember: async (learnt) => void (await remember?.(learnt)),
      warn: opening.onWarning ?? writeWarning,
    })
    return new Storage(backend, { location, retry: opening.retry })
  } catch (thrown) {
    throw errorAt(location ?? type, thrown)
  }
}

function writeWarning(message: string): void {
  process.stderr.write(`warning: ${message.replace(/\p{Cc}/gu, ' ')}\n`)
}
