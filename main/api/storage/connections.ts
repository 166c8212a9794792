import type { JobRef } from '../../../shared/calls/jobs'
import type { ConnectionDraft, ConnectionOptions } from '../../../shared/calls/storage'
import type { ConnectionInfo, Settings } from '../../../shared/storage'
import { awsProfiles } from '../../storage/backends/s3/aws-profiles'
import { Connections, type Connection } from '../../storage/connections/connections'
import { signIn, testConnection } from '../../storage/connections/test-connection'
import { backendDefinition, savableBackends } from '../../storage/registry'
import { perEngine, type EngineContext } from '../../base/context'

export class ConnectionService {
  readonly #engine: EngineContext
  readonly #connections: Connections
  /** So that testing and then saving asks the user to sign in only once. */
  #lastSignIn: { draft: string; settings: Settings } | undefined

  constructor(engine: EngineContext) {
    this.#engine = engine
    this.#connections = new Connections(engine.home)
  }

  list(): ConnectionInfo[] {
    return this.#connections.list()
  }

  async options(): Promise<ConnectionOptions> {
    const { secrets } = this.#connections
    const types = savableBackends().map(({ type, label, description, caveat, fields, presets }) => ({
      type,
      label,
      description,
      caveat,
      fields,
      presets,
    }))
    return {
      types,
      awsProfiles: awsProfiles(),
      protection: await secrets.protection(),
      secretsFolder: secrets.folder,
    }
  }

  test(draft: ConnectionDraft): JobRef<Settings> {
    return this.#engine.jobs.start({ title: 'Testing the connection' }, async ({ signal }) => {
      const connection = await this.#complete(draft, signal)
      const learnt = await testConnection(connection, { home: this.#engine.home, signal, onWarning() {} })
      const open = backendDefinition(draft.type).fields.filter(
        ({ key, kind }) => kind !== 'secret' && key in learnt,
      )
      return Object.fromEntries(open.map(({ key }) => [key, learnt[key]!]))
    })
  }

  save(draft: ConnectionDraft): JobRef<void> {
    return this.#engine.jobs.start({ title: 'Saving the connection' }, async ({ signal }) => {
      await this.#connections.save(await this.#complete(draft, signal), draft.editOf)
      this.#lastSignIn = undefined
      this.#engine.emit('connections:changed', undefined)
    })
  }

  async remove(name: string): Promise<void> {
    await this.#connections.remove(name)
    this.#engine.emit('connections:changed', undefined)
  }

  async #complete({ editOf, ...given }: ConnectionDraft, signal: AbortSignal): Promise<Connection> {
    const connection = await this.#connections.complete(given, editOf)
    const draft = JSON.stringify([connection.type, connection.settings])
    if (this.#lastSignIn?.draft !== draft) {
      const openUrl = (url: string): void => this.#engine.emit('connections:signIn', { url })
      this.#lastSignIn = { draft, settings: (await signIn(connection, { openUrl, signal })).settings }
    }
    return { ...connection, settings: this.#lastSignIn.settings }
  }
}

export const connectionService = perEngine((engine) => new ConnectionService(engine))
