import { createHash } from 'node:crypto'
import { deflateRawSync, inflateRawSync } from 'node:zlib'
import type { Sides } from '../../../shared/sync'
import { inTransaction, type Database } from '../../base/database'
import type { BaselineEntry } from '../plan/types'
import { addressOf, type Root } from '../roots'

const ROWS_PER_PAGE = 10_000
const MD5_LENGTH = 32
const EARLIER_MD5S = 4
/** Compressed, for each pair. Past it, further files are merged without their last synced version. */
const MAX_TEXT_BYTES = 512 * 1024 * 1024
/** A one-way baseline only saves work, so one that goes unused is dropped. */
const ONE_WAY_LIFETIME_MS = 180 * 86_400_000

/** A change to one path's baseline entry. Without `baselineEntry`, the entry is deleted. */
export interface BaselineUpdate {
  path: string
  baselineEntry?: BaselineEntry
  /** The content, if it is a small text. `same` keeps what is stored; without either, that is dropped. */
  text?: Uint8Array | 'same'
  /** Of contents that were replaced in a conflict, and so were never agreed on. */
  replacedMd5s?: readonly string[]
}

type Row = [path: string, size: number, md5: string | null, firstStamp: string, secondStamp: string]

/** The key of two roots' baseline. It does not depend on their order, or on how they are addressed. */
export function baselineKeyOf(roots: Sides<Root>): string {
  const addresses = [addressOf(roots.left), addressOf(roots.right)].sort()
  return createHash('sha256').update(addresses.join('\0')).digest('hex').slice(0, 32)
}

/** The baseline of two roots: their state at the last sync. The window and the command line share it. */
export class BaselineStore {
  readonly #database: Database
  readonly #places: string
  readonly #isTwoWay: number
  /** Stamps are stored in the order of the addresses, so that `bisync B A` continues `bisync A B`. */
  readonly #isSwapped: boolean
  #textBytes: number | undefined

  constructor(database: Database, roots: Sides<Root>, isTwoWay: boolean) {
    this.#database = database
    this.#places = baselineKeyOf(roots)
    this.#isTwoWay = Number(isTwoWay)
    this.#isSwapped = addressOf(roots.left) > addressOf(roots.right)
  }

  load(): Map<string, BaselineEntry> {
    const baseline = new Map<string, BaselineEntry>()
    const id = this.#findId()
    if (id === undefined) return baseline
    // As JSON, a page crosses from SQLite in one piece, which is several times faster than row by row.
    const page = this.#database.prepare(
      `SELECT json_group_array(json_array(path, size, md5, first_stamp, second_stamp)) AS json FROM
       (SELECT * FROM sync_agreements WHERE baseline_id = ? AND path > ? ORDER BY path LIMIT ${ROWS_PER_PAGE})`,
    )
    for (let after: string | undefined = ''; after !== undefined;) {
      const rows: Row[] = JSON.parse((page.all([id, after]) as [{ json: string }])[0].json)
      for (const [path, size, md5, first, second] of rows) {
        const left = this.#isSwapped ? second : first
        baseline.set(path, { size, md5: md5 ?? undefined, left, right: this.#isSwapped ? first : second })
      }
      after = rows[ROWS_PER_PAGE - 1]?.[0]
    }
    return baseline
  }

  /** The last synced content of a small text file. */
  textAt(path: string): Buffer | undefined {
    const [row] = this.#database
      .prepare('SELECT content FROM sync_texts WHERE baseline_id = ? AND path = ?')
      .all([this.#findId() ?? null, path]) as { content: ArrayBuffer }[]
    return row && inflateRawSync(Buffer.from(row.content))
  }

  /** Of the last few contents that the present one has taken the place of. */
  earlierMd5s(path: string): string[] {
    const [row] = this.#database
      .prepare('SELECT earlier_md5s AS md5s FROM sync_agreements WHERE baseline_id = ? AND path = ?')
      .all([this.#findId() ?? null, path]) as { md5s: string | null }[]
    return row?.md5s?.match(new RegExp(`.{${MD5_LENGTH}}`, 'g')) ?? []
  }

  update(updates: readonly BaselineUpdate[]): void {
    if (updates.length === 0) return
    const database = this.#database
    const packed = updates.map(({ text }) =>
      text instanceof Uint8Array ? deflateRawSync(text, { level: 1 }) : undefined,
    )
    inTransaction(database, () => {
      const id = this.#claimId()
      const put = database.prepare(
        `INSERT INTO sync_agreements VALUES (?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO UPDATE SET
           earlier_md5s = substr(
             excluded.earlier_md5s || iif(md5 <> excluded.md5, md5, '') || coalesce(earlier_md5s, ''),
             1, ${EARLIER_MD5S * MD5_LENGTH}),
           size = excluded.size, md5 = excluded.md5,
           first_stamp = excluded.first_stamp, second_stamp = excluded.second_stamp`,
      )
      const drop = database.prepare('DELETE FROM sync_agreements WHERE baseline_id = ? AND path = ?')
      const putText = database.prepare('INSERT OR REPLACE INTO sync_texts VALUES (?, ?, ?)')
      const dropText = database.prepare('DELETE FROM sync_texts WHERE baseline_id = ? AND path = ?')
      for (const [index, { path, baselineEntry, text, replacedMd5s = [] }] of updates.entries()) {
        if (baselineEntry) {
          const { size, md5 = null, left, right } = baselineEntry
          const stamps = this.#isSwapped ? [right, left] : [left, right]
          put.run([id, path, size, md5, ...stamps, replacedMd5s.join('')])
        } else drop.run([id, path])
        const content = packed[index]
        if (content && this.#makeRoom(id, content.length)) putText.run([id, path, content])
        else if (text !== 'same' && this.#isTwoWay) dropText.run([id, path])
      }
    })
  }

  #makeRoom(id: number, bytes: number): boolean {
    const total = 'SELECT total(length(content)) AS bytes FROM sync_texts WHERE baseline_id = ?'
    this.#textBytes ??= (this.#database.prepare(total).all([id]) as [{ bytes: number }])[0].bytes
    if (this.#textBytes + bytes > MAX_TEXT_BYTES) return false
    this.#textBytes += bytes
    return true
  }

  #findId(): number | undefined {
    const query = this.#database.prepare('SELECT id FROM sync_baselines WHERE places = ? AND is_two_way = ?')
    return (query.all([this.#places, this.#isTwoWay]) as { id: number }[])[0]?.id
  }

  #claimId(): number {
    this.#database
      .prepare(
        `INSERT INTO sync_baselines (places, is_two_way, updated_at) VALUES (?, ?, ?)
         ON CONFLICT DO UPDATE SET updated_at = excluded.updated_at`,
      )
      .run([this.#places, this.#isTwoWay, Date.now()])
    this.#database
      .prepare('DELETE FROM sync_baselines WHERE NOT is_two_way AND updated_at < ?')
      .run([Date.now() - ONE_WAY_LIFETIME_MS])
    return this.#findId()!
  }
}

/** Deletes the baseline of two roots, so that their next two-way run is a first run. */
export function deleteBaseline(database: Database, places: string): void {
  database.prepare('DELETE FROM sync_baselines WHERE places = ?').run([places])
}
