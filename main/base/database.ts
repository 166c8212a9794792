import { mkdirSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import Sqlite from 'libsql'
import { toWharfError, WharfError } from '../../shared/errors'

export type Database = Sqlite.Database

const BUSY_TIMEOUT_MS = 30_000
const BUSY_PAUSE_MS = 10

/** `migrations/NNN-name.sql` brings a database to version NNN. A released file never changes. */
export const MIGRATIONS: readonly { version: number; sql: string }[] = Object.entries(
  import.meta.glob<string>('./migrations/*.sql', { query: '?raw', import: 'default', eager: true }),
)
  .map(([file, sql]) => ({ version: Number.parseInt(basename(file), 10), sql }))
  .sort((a, b) => a.version - b.version)

/** Opens the database under `home`, migrating it if it is older. Each thread opens its own. */
export function openDatabase(home: string): Database {
  const file = join(home, 'wharf.db')
  let database: Database | undefined
  try {
    makeHome(home)
    database = new Sqlite(file)
    database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`)
    // Checked before any pragma that writes, so that a newer database is left as it is.
    const isCurrent = pendingMigrations(database, file).length === 0
    // Lets deleted sessions give their disk space back. It can be set only before the first table.
    if (!isCurrent) database.exec('PRAGMA auto_vacuum = INCREMENTAL')
    switchToWriteAheadLog(database)
    database.exec('PRAGMA synchronous = NORMAL; PRAGMA foreign_keys = ON')
    if (!isCurrent) migrate(database, file)
    return database
  } catch (thrown) {
    database?.close()
    throw toWharfError(thrown, file)
  }
}

/** Leaves `wharf.db` whole by itself, without its journal, unless another process is still using it. */
export function closeDatabase(database: Database): void {
  database.exec('PRAGMA busy_timeout = 0; PRAGMA wal_checkpoint(TRUNCATE)')
  database.close()
}

/** How large the write-ahead log may grow before this connection copies it into the database. */
export function setCheckpointPages(database: Database, pages: number): void {
  database.exec(`PRAGMA wal_autocheckpoint = ${pages}`)
}

/** Lets this connection read the first 2 GB without a system call for each page, which halves the time of a scan. */
export function mapIntoMemory(database: Database, isMapped: boolean): void {
  database.exec(`PRAGMA mmap_size = ${isMapped ? 2 ** 31 : 0}`)
}

/** From now on, this connection overwrites what it deletes or replaces, which SQLite otherwise leaves in the file. */
export function eraseWhatIsReplaced(database: Database): void {
  database.exec('PRAGMA secure_delete = ON')
}

/** Empties the write-ahead log of the earlier versions of pages. Says whether it could, which a reader may prevent. */
export function emptyWriteAheadLog(database: Database, waitMs: number): boolean {
  database.exec(`PRAGMA busy_timeout = ${waitMs}`)
  try {
    return (database.prepare('PRAGMA wal_checkpoint(TRUNCATE)').all() as { busy: number }[])[0]?.busy === 0
  } finally {
    database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`)
  }
}

/** Takes the write lock at once, so that a second process waits instead of failing half way. */
export function inTransaction<Result>(database: Database, work: () => Result): Result {
  if (database.inTransaction) return work()
  database.exec('BEGIN IMMEDIATE')
  try {
    const result = work()
    database.exec('COMMIT')
    return result
  } catch (thrown) {
    if (database.inTransaction) database.exec('ROLLBACK')
    throw thrown
  }
}

function makeHome(home: string): void {
  if (statSync(home, { throwIfNoEntry: false })?.isFile())
    throw new WharfError('bad-input', `${home} is a file, but Wharf's data needs a folder. Check WHARF_HOME.`)
  mkdirSync(home, { recursive: true, mode: 0o700 })
}

/** SQLite does not wait for a lock here, and two processes may open a new database at once. */
function switchToWriteAheadLog(database: Database): void {
  for (let waited = 0; ; waited += BUSY_PAUSE_MS) {
    try {
      return void database.exec('PRAGMA journal_mode = WAL')
    } catch (thrown) {
      if (Object(thrown).code !== 'SQLITE_BUSY' || waited >= BUSY_TIMEOUT_MS) throw thrown
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, BUSY_PAUSE_MS)
    }
  }
}

function migrate(database: Database, file: string): void {
  inTransaction(database, () => {
    // Asked again under the lock: another process may have just done it.
    for (const { version, sql } of pendingMigrations(database, file)) {
      database.exec(sql)
      database.exec(`PRAGMA user_version = ${version}`)
    }
  })
}

function pendingMigrations(database: Database, file: string): typeof MIGRATIONS {
  const [{ user_version: found }] = database.prepare('PRAGMA user_version').all() as [
    { user_version: number },
  ]
  const known = MIGRATIONS.at(-1)?.version ?? 0
  if (found > known) {
    throw new WharfError(
      'unsupported',
      `${file} was written by a newer Wharf (data version ${found}; this one reads up to ${known}). ` +
        'It has not been changed. Update Wharf, or set WHARF_HOME to another folder.',
    )
  }
  return MIGRATIONS.filter(({ version }) => version > found)
}
