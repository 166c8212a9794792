import { WharfError } from '../../shared/errors'
import type { ConnectionType, Settings } from '../../shared/storage'
import type { Backend } from './backend'
import type { Storage } from './storage'

/** The services that an open backend can use. */
export interface BackendContext {
  /** Wharf's data folder. */
  home: string
  /** Opens another location, for a backend that is made of others. The backend closes it. */
  openFolder(location: string): Promise<Storage>
  /** Saves settings that were learnt while connected, such as a host key or a renewed token. */
  remember(settings: Settings): Promise<void>
  /** Tells the user of something that went wrong without failing the work. */
  warn(message: string): void
}

export interface SignInContext {
  /** Shows a page to the user, in their browser. */
  openUrl(url: string): void
  signal: AbortSignal
}

/** A kind of storage. `backends/NAME/definition.ts` exports one as `definition`, and is found by its name. */
export interface BackendDefinition extends ConnectionType {
  /** Makes `SCHEME://path` a location, opened with default settings. */
  scheme?: string
  /** The field that holds the root folder. While it is unset, `NAME:/path` starts at the server's `/`. */
  rootField?: string
  /** True where nothing outlives the process, so that a saved connection would be of no use. */
  transient?: boolean
  /** Checks that go beyond single fields. Gives the fault in words, or nothing. */
  check?(settings: Settings): string | undefined
  /** Runs before a connection is tested or saved. Gives further settings, such as a token, or nothing. */
  signIn?(settings: Settings, context: SignInContext): Promise<Settings | undefined>
  /** Gets checked settings with their defaults. Load the implementation here, with `import()`. */
  open(settings: Settings, context: BackendContext): Backend | Promise<Backend>
}

const builtIn = import.meta.glob<BackendDefinition>('./backends/*/definition.ts', {
  eager: true,
  import: 'definition',
})
const definitions = new Map(Object.values(builtIn).map((definition) => [definition.type, definition]))

export function registerBackend(definition: BackendDefinition): void {
  if (definitions.has(definition.type)) {
    throw new WharfError('already-exists', `A backend named ${definition.type} is already registered.`)
  }
  definitions.set(definition.type, definition)
}

/** Says whether there was one. */
export function unregisterBackend(type: string): boolean {
  return definitions.delete(type)
}

export function registeredBackends(): BackendDefinition[] {
  return [...definitions.values()]
}

/** The types of which a connection can be saved. */
export function savableBackends(): BackendDefinition[] {
  return registeredBackends().filter(({ transient }) => !transient)
}

export function backendDefinition(type: string): BackendDefinition {
  const definition = definitions.get(type)
  if (definition) return definition
  const known = savableBackends().map((each) => each.type)
  throw new WharfError('usage', `There is no storage type "${type}". The types are ${known.join(', ')}.`)
}
