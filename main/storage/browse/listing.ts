import { watch, type FSWatcher } from 'node:fs'
import type { FolderFacts, Rows, View } from '../../../shared/calls/storage'
import { toWharfError, WharfError, type ErrorData } from '../../../shared/errors'
import { formatCount } from '../../../shared/format'
import { isTemporaryName } from '../keys'
import type { Storage } from '../storage'
import type { OpenFolders } from './open-folders'
import { comparing, fold, isHidden, matching, toSortable, type SortableRow } from './row-order'

const MAX_ROWS = 1_000_000
const FIRST_ROWS_WAIT_MS = 200
const LEAST_REFRESH_DELAY_MS = 150

/** What decides which entries are fetched. The rest of a view only arranges them. */
export function sourceOf({ folder, deep, filter }: View): string {
  return JSON.stringify([folder, deep ? filter.trim() : ''])
}

/** One folder's entries, or the results of a search below it, as they arrive. */
export class Listing {
  readonly source: string
  /** Known once the folder has been opened. */
  address: string | undefined
  readonly #folder: string
  readonly #search: string
  readonly #folders: OpenFolders
  readonly #onChange: () => void
  readonly #controller = new AbortController()
  readonly #firstRows: Promise<void>
  #onFirstRows = (): void => {}
  #entries: SortableRow[] = []
  #arranged: { as: string; rows: SortableRow[] } | undefined
  #state: { isLoading: boolean; error?: ErrorData; unreadable: number; folder?: FolderFacts } = {
    isLoading: true,
    unreadable: 0,
  }
  #revision = 0
  #lastLoadMs = 0
  #isStale = false
  #timer: NodeJS.Timeout | undefined
  #watcher: FSWatcher | undefined

  constructor(view: View, folders: OpenFolders, onChange: () => void) {
    this.source = sourceOf(view)
    this.#folder = view.folder
    this.#search = view.deep ? view.filter.trim() : ''
    this.#folders = folders
    this.#onChange = onChange
    // A folder that answers quickly is shown at once, without a round of "loading" first.
    this.#firstRows = new Promise((resolve) => {
      this.#onFirstRows = resolve
      setTimeout(resolve, FIRST_ROWS_WAIT_MS).unref()
    })
    void this.#load()
  }

  async rows(view: View & { offset: number; limit: number }): Promise<Rows> {
    await this.#firstRows
    const arranged = this.#arrange(view)
    const rows = arranged.slice(view.offset, view.offset + view.limit).map(({ row }) => row)
    return {
      ...this.#state,
      rows,
      count: arranged.length,
      total: this.#entries.length,
      revision: this.#revision,
    }
  }

  locate(view: View, keys: string[]): [string, number][] {
    const wanted = new Set(keys)
    const found: [string, number][] = []
    this.#arrange(view).forEach(({ row }, index) => wanted.has(row.key) && found.push([row.key, index]))
    return found
  }

  seek(view: View, text: string): number | undefined {
    const start = fold(text)
    const index = this.#arrange(view).findIndex(({ row }) => fold(row.key).startsWith(start))
    return index < 0 ? undefined : index
  }

  /** Lists again soon. A slow folder that keeps changing is listed less often. */
  refresh(delayMs: number = Math.max(LEAST_REFRESH_DELAY_MS, 2 * this.#lastLoadMs)): void {
    this.#isStale = this.#state.isLoading
    if (this.#state.isLoading || (this.#timer && delayMs > 0)) return
    clearTimeout(this.#timer)
    this.#timer = setTimeout(() => void this.#load(), delayMs).unref()
  }

  close(): void {
    this.#controller.abort()
    this.#watcher?.close()
    clearTimeout(this.#timer)
  }

  async #load(): Promise<void> {
    const startedAt = Date.now()
    const fresh: SortableRow[] = []
    // Rows that are already shown stay until the new ones are complete.
    if (this.#entries.length === 0) this.#entries = fresh
    this.#timer = undefined
    this.#state = { folder: this.#state.folder, isLoading: true, unreadable: 0 }
    this.#onChange()
    try {
      await this.#folders.use(this.#folder, (storage) => this.#fill(fresh, storage))
    } catch (thrown) {
      this.#state.error = toWharfError(thrown).toData()
    }
    if (this.#controller.signal.aborted) return
    this.#entries = fresh
    this.#state.isLoading = false
    this.#lastLoadMs = Date.now() - startedAt
    this.#changed()
    if (this.#isStale) this.refresh()
  }

  async #fill(fresh: SortableRow[], storage: Storage): Promise<void> {
    const { signal } = this.#controller
    const [features, localPath] = [storage.features, storage.localPath()]
    this.address = storage.address()
    this.#state.folder = { features, localPath, holdsBuckets: storage.holdsBuckets }
    if (localPath && !this.#search && !signal.aborted) this.#watch(localPath)
    const isWanted = matching(this.#search)
    const onUnreadable = (): void => void this.#state.unreadable++
    for await (const batch of storage.batches({ recursive: this.#search !== '', signal, onUnreadable })) {
      for (const entry of batch) if (isWanted(entry.key)) fresh.push(toSortable(entry))
      if (fresh === this.#entries) this.#changed()
      if (fresh.length > MAX_ROWS) {
        throw new WharfError(
          'limit',
          `Only the first ${formatCount(MAX_ROWS)} entries are shown. Search to find others.`,
        )
      }
    }
  }

  #watch(path: string): void {
    this.#watcher?.close()
    try {
      // Temporary files come and go unseen.
      this.#watcher = watch(
        path,
        { persistent: false },
        (_, name) => isTemporaryName(name ?? '') || this.refresh(),
      )
      this.#watcher.on('error', () => this.refresh())
    } catch {
      // A folder that cannot be watched is still refreshed by hand, and after Wharf's own changes.
    }
  }

  #changed(): void {
    this.#revision++
    // Deferred by one event-loop turn, by which time a small folder's listing is complete.
    setImmediate(this.#onFirstRows)
    this.#onChange()
  }

  #arrange({ filter, showHidden, sort }: View): SortableRow[] {
    const as = JSON.stringify([this.#revision, filter, showHidden, sort])
    if (this.#arranged?.as !== as) {
      const isWanted = matching(filter)
      // In place, so that the next sort finds all but the newest rows in order.
      this.#entries.sort(comparing(sort))
      const rows = this.#entries.filter(({ row }) => (showHidden || !isHidden(row.key)) && isWanted(row.key))
      this.#arranged = { as, rows }
    }
    return this.#arranged.rows
  }
}
