import type { Settings } from '../../../shared/storage'
import { openFolder } from '../locations'
import type { OpenOptions } from '../open-options'
import { openBackend } from '../open-remote'
import { backendDefinition, type SignInContext } from '../registry'
import type { Connection } from './connections'
import { splitList } from './fields'
import { checkSettings, withDefaults } from './settings'

/** The connection with whatever its type's own sign-in adds, such as a token. */
export async function signIn(connection: Connection, context: SignInContext): Promise<Connection> {
  const definition = backendDefinition(connection.type)
  const settings = checkSettings(definition, connection.settings)
  const gained = await definition.signIn?.(withDefaults(definition, settings), context)
  return { ...connection, settings: { ...settings, ...gained } }
}

/** Lists the root of a connection, saved or not. Gives the settings that were learnt, such as a host key. */
export async function testConnection(
  { name, type, settings }: Connection,
  options: OpenOptions & { signal?: AbortSignal },
): Promise<Settings> {
  const learnt: Settings = {}
  const remember = async (values: Settings): Promise<Settings> => Object.assign(learnt, values)
  const opening = { ...options, retry: { attempts: 2, firstDelayMs: 200 }, within: [name], openFolder }
  const lists = backendDefinition(type).fields.filter(({ kind }) => kind === 'locations')
  const members = lists.flatMap(({ key }) => splitList(settings[key] ?? ''))
  const openers = [
    () => openBackend({ type, settings, location: name ? `${name}:` : undefined, remember }, opening),
    // A connection made of others answers while any one of them does.
    ...members.map((member) => () => openFolder(member, opening)),
  ]
  for (const open of openers) {
    const storage = await open()
    await storage.list({ limit: 1, signal: options.signal }).finally(() => storage.close())
  }
  return learnt
}
