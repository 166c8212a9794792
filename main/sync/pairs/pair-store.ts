import { randomUUID } from 'node:crypto'
import { WharfError } from '../../../shared/errors'
import type { Conflict, SyncMode } from '../../../shared/sync'
import type {
  OpenConflicts,
  PairInfo,
  PairMode,
  PairSettings,
  RunDetails,
  RunSummary,
} from '../../../shared/sync-pairs'
import { inTransaction, type Database } from '../../base/database'

const RUNS_KEPT = 200
const CONFLICTS_SHOWN = 2000

export const SYNC_MODES: Record<PairMode, SyncMode> = {
  'two-way': 'two-way',
  mirror: 'mirror',
  update: 'copy',
}

export interface StoredPair extends PairInfo {
  /** The key of the pair's baseline. Known once the sides have been opened. */
  places?: string
  heldFiles: boolean
}

interface PairRow {
  id: string
  settings: string
  places: string | null
  has_run: number
  held_files: number
  last_run: string | null
  conflict_count: number
}

/** Saved pairs, with their history and open conflicts. */
export class PairStore {
  readonly #database: Database

  constructor(database: Database) {
    this.#database = database
  }

  list(): StoredPair[] {
    const rows = this.#all<PairRow>(
      `SELECT *, (SELECT summary FROM sync_runs WHERE pair_id = pair.id ORDER BY rowid DESC LIMIT 1) AS last_run,
         (SELECT count(*) FROM sync_conflicts WHERE pair_id = pair.id) AS conflict_count
       FROM sync_pairs AS pair ORDER BY rowid`,
    )
    return rows.map((row) => ({
      id: row.id,
      settings: JSON.parse(row.settings),
      places: row.places ?? undefined,
      hasRun: row.has_run === 1,
      heldFiles: row.held_files === 1,
      lastRun: row.last_run ? JSON.parse(row.last_run) : undefined,
      conflictCount: row.conflict_count,
    }))
  }

  get(id: string): StoredPair {
    const pair = this.list().find((each) => each.id === id)
    if (!pair) throw new WharfError('not-found', 'That sync pair no longer exists.')
    return pair
  }

  add(settings: PairSettings): string {
    const id = randomUUID()
    this.#run('INSERT INTO sync_pairs (id, settings) VALUES (?, ?)', id, JSON.stringify(settings))
    return id
  }

  /** Changing the sides or the mode resets the pair to "never run". */
  update(id: string, settings: PairSettings): void {
    inTransaction(this.#database, () => {
      const before = this.get(id).settings
      this.#run('UPDATE sync_pairs SET settings = ? WHERE id = ?', JSON.stringify(settings), id)
      if ((['left', 'right', 'mode'] as const).every((key) => before[key] === settings[key])) return
      this.#run('UPDATE sync_pairs SET has_run = 0, held_files = 0 WHERE id = ?', id)
      this.setConflicts(id, [])
    })
  }

  remove(id: string): void {
    this.#run('DELETE FROM sync_pairs WHERE id = ?', id)
  }

  setPlaces(id: string, places: string): void {
    this.#run('UPDATE sync_pairs SET places = ? WHERE id = ?', places, id)
  }

  markAsRun(id: string, heldFiles: boolean): void {
    this.#run('UPDATE sync_pairs SET has_run = 1, held_files = ? WHERE id = ?', Number(heldFiles), id)
  }

  /** An automatic or command-line run that changed nothing replaces the previous such run in the history. */
  addRun(id: string, run: RunSummary, details: RunDetails): void {
    inTransaction(this.#database, () => {
      const { lastRun } = this.get(id)
      if (lastRun && isIdle(lastRun) && isIdle(run) && lastRun.state === run.state) {
        this.#run('DELETE FROM sync_runs WHERE id = ?', lastRun.id)
      }
      this.#run(
        'INSERT INTO sync_runs VALUES (?, ?, ?, ?)',
        run.id,
        id,
        JSON.stringify(run),
        JSON.stringify(details),
      )
      const latest = `SELECT id FROM sync_runs WHERE pair_id = ? ORDER BY rowid DESC LIMIT ${RUNS_KEPT}`
      this.#run(`DELETE FROM sync_runs WHERE pair_id = ? AND id NOT IN (${latest})`, id, id)
    })
  }

  history(id: string): RunSummary[] {
    return this.#parsed('SELECT summary AS json FROM sync_runs WHERE pair_id = ? ORDER BY rowid DESC', id)
  }

  runDetails(runId: string): RunDetails {
    const [details] = this.#parsed<RunDetails>('SELECT details AS json FROM sync_runs WHERE id = ?', runId)
    return details ?? { changes: [], failures: [], warnings: [] }
  }

  /** Stores the open conflicts, and returns whether any of them is new. */
  setConflicts(id: string, found: readonly Conflict[]): boolean {
    const conflicts = found.filter(({ outcome }) => !outcome)
    return inTransaction(this.#database, () => {
      const gone = this.#all<{ path: string }>(
        'DELETE FROM sync_conflicts WHERE pair_id = ? RETURNING path',
        id,
      )
      const insert = this.#database.prepare('INSERT INTO sync_conflicts VALUES (?, ?, ?)')
      for (const conflict of conflicts) insert.run([id, conflict.path, JSON.stringify(conflict)])
      const known = new Set(gone.map(({ path }) => path))
      return conflicts.some(({ path }) => !known.has(path))
    })
  }

  dropConflicts(id: string, isSettled: (path: string) => boolean): void {
    inTransaction(this.#database, () => {
      const all = this.#parsed<Conflict>('SELECT conflict AS json FROM sync_conflicts WHERE pair_id = ?', id)
      this.setConflicts(
        id,
        all.filter(({ path }) => !isSettled(path)),
      )
    })
  }

  conflicts(id: string): OpenConflicts {
    const query = `SELECT conflict AS json FROM sync_conflicts WHERE pair_id = ? ORDER BY path LIMIT ${CONFLICTS_SHOWN}`
    return { conflicts: this.#parsed(query, id), total: this.get(id).conflictCount }
  }

  conflict(id: string, path: string): Conflict {
    const [conflict] = this.#parsed<Conflict>(
      'SELECT conflict AS json FROM sync_conflicts WHERE pair_id = ? AND path = ?',
      id,
      path,
    )
    if (!conflict) throw new WharfError('not-found', `${path} is no longer in conflict.`)
    return conflict
  }

  #all<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.#database.prepare(sql).all(values) as Row[]
  }

  #parsed<Value>(sql: string, ...values: unknown[]): Value[] {
    return this.#all<{ json: string }>(sql, ...values).map(({ json }) => JSON.parse(json))
  }

  #run(sql: string, ...values: unknown[]): void {
    this.#database.prepare(sql).run(values)
  }
}

function isIdle({ trigger, isCommand, changeCount }: RunSummary): boolean {
  return changeCount === 0 && (isCommand || trigger === 'timer' || trigger === 'change')
}
