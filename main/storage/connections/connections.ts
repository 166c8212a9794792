import { randomUUID } from 'node:crypto'
import { WharfError } from '../../../shared/errors'
import { CONNECTION_NAME } from '../../../shared/location'
import type { ConnectionInfo, SecretProtection, Settings } from '../../../shared/storage'
import { inTransaction, openDatabase, type Database } from '../../base/database'
import { errorAt } from '../errors'
import { backendDefinition } from '../registry'
import { SecretStore } from './secret-store'
import { checkSettings } from './settings'

/** A connection with its secrets among its settings. */
export interface Connection {
  name: string
  type: string
  settings: Settings
}

interface Row {
  id: string
  name: string
  type: string
  settings: string
  secret_keys: string
}

/** The saved connections of one data folder. Settings are in the database, and secrets never are. */
export class Connections {
  readonly secrets: SecretStore
  readonly #home: string

  constructor(home: string, secrets: SecretStore = new SecretStore(home)) {
    this.#home = home
    this.secrets = secrets
  }

  list(): ConnectionInfo[] {
    return this.#rows().map(toInfo)
  }

  has(name: string): boolean {
    return this.#rows().some((row) => row.name === name)
  }

  get(name: string): ConnectionInfo {
    return toInfo(this.#row(name))
  }

  async load(name: string): Promise<Connection> {
    return this.complete(this.get(name), name)
  }

  /** Fills in the secrets that `draft` leaves out from the saved connection that it is an edit of. */
  async complete(draft: Connection, editOf?: string): Promise<Connection> {
    const { name, type, settings } = draft
    const row = editOf === undefined ? undefined : this.#row(editOf)
    if (row?.type !== type || toInfo(row).secretKeys.every((key) => key in settings))
      return { name, type, settings }
    const secrets = await this.secrets.load(row.id).catch((thrown) => {
      throw errorAt(row.name, thrown)
    })
    return { name, type, settings: { ...secrets, ...settings } }
  }

  /** Adds a connection, or replaces the one named `editOf`. Says how its secrets, if any, are protected. */
  async save(connection: Connection, editOf?: string): Promise<SecretProtection | undefined> {
    const { name, type } = connection
    const { open, secret } = separateSecrets(connection)
    checkName(name)
    const id = editOf === undefined ? randomUUID() : this.#row(editOf).id
    const checkIsFree = (rows: Row[]): void => {
      if (rows.some((row) => row.name === name && row.id !== id)) {
        throw new WharfError('already-exists', `There is already a connection named ${name}.`)
      }
    }
    checkIsFree(this.#rows())
    const secretKeys = Object.keys(secret)
    const protection = secretKeys.length > 0 ? await this.secrets.save(id, secret) : undefined
    this.#withDatabase((database) =>
      inTransaction(database, () => {
        checkIsFree(allRows(database))
        database
          .prepare(
            'INSERT OR REPLACE INTO connections (id, name, type, settings, secret_keys) VALUES (?, ?, ?, ?, ?)',
          )
          .run(id, name, type, JSON.stringify(open), JSON.stringify(secretKeys))
      }),
    )
    if (!protection) await this.secrets.remove(id)
    return protection
  }

  /** Changes some settings and keeps the rest. An empty value removes one. */
  async update(name: string, changes: Settings): Promise<SecretProtection | undefined> {
    const saved = this.get(name)
    return this.save(
      await this.complete({ ...saved, settings: { ...saved.settings, ...changes } }, name),
      name,
    )
  }

  async remove(name: string): Promise<void> {
    const { id } = this.#row(name)
    this.#withDatabase((database) => database.prepare('DELETE FROM connections WHERE id = ?').run(id))
    await this.secrets.remove(id)
  }

  #row(name: string): Row {
    const row = this.#rows().find((each) => each.name === name)
    if (!row) throw new WharfError('not-found', `There is no connection named ${name}.`)
    return row
  }

  #rows(): Row[] {
    return this.#withDatabase(allRows)
  }

  #withDatabase<Result>(work: (database: Database) => Result): Result {
    const database = openDatabase(this.#home)
    try {
      return work(database)
    } finally {
      database.close()
    }
  }
}

function allRows(database: Database): Row[] {
  return database.prepare('SELECT * FROM connections ORDER BY name COLLATE NOCASE').all() as Row[]
}

function toInfo({ name, type, settings, secret_keys }: Row): ConnectionInfo {
  return { name, type, settings: JSON.parse(settings), secretKeys: JSON.parse(secret_keys) }
}

function separateSecrets({ type, settings }: Connection): { open: Settings; secret: Settings } {
  const definition = backendDefinition(type)
  if (definition.transient) {
    throw new WharfError('usage', `A ${type} storage lasts only as long as its process, and cannot be saved.`)
  }
  const open: Settings = {}
  const secret: Settings = {}
  for (const [key, value] of Object.entries(checkSettings(definition, settings))) {
    const isSecret = definition.fields.some((field) => field.key === key && field.kind === 'secret')
    Object.assign(isSecret ? secret : open, { [key]: value })
  }
  return { open, secret }
}

function checkName(name: string): void {
  if (!CONNECTION_NAME.test(name)) {
    throw new WharfError(
      'usage',
      'A connection\'s name is up to 64 letters, digits and "_", with ".", "-" or spaces between them.',
    )
  }
  if (process.platform === 'win32' && /^[a-z]$/i.test(name)) {
    throw new WharfError('usage', `The name ${name} would be taken for a drive.`)
  }
}
