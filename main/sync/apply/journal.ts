import { SIDES, type Sides } from '../../../shared/sync'
import type { BaselineEntry } from '../plan/types'
import type { Root } from '../roots'
import { stampOf, type ListedFile } from '../scan/listing'
import type { BaselineStore, BaselineUpdate } from '../state/baseline-store'
import type { RootWatch } from './root-watch'

const COMMIT_INTERVAL_MS = 2000
const MAX_WAITING_UPDATES = 2000
const MAX_WAITING_BYTES = 16 * 1024 * 1024

export const FOLDER_BASELINE_ENTRY: BaselineEntry = { size: 0, left: '', right: '' }

/**
 * A file modified too recently for its stamp to be trusted gets an empty stamp, so the next run compares its
 * content.
 */
export function baselineEntryOf(files: Sides<ListedFile>, md5: string | undefined): BaselineEntry {
  const stamp = (file: ListedFile): string => (file.isUnsettled && md5 ? '' : stampOf(file))
  return { size: files.left.size, md5, left: stamp(files.left), right: stamp(files.right) }
}

/** Records finished paths in batches, each only once the data of both sides is on disk. */
export class Journal {
  readonly #roots: Sides<Root>
  readonly #store: BaselineStore
  readonly #watch: RootWatch
  #waiting: BaselineUpdate[] = []
  #waitingBytes = 0
  #committedAt = Date.now()
  #committing: Promise<void> = Promise.resolve()

  constructor(roots: Sides<Root>, store: BaselineStore, watch: RootWatch) {
    this.#roots = roots
    this.#store = store
    this.#watch = watch
  }

  add(update: BaselineUpdate): void {
    this.#waiting.push(update)
    if (update.text instanceof Uint8Array) this.#waitingBytes += update.text.length
  }

  get isDue(): boolean {
    if (this.#waiting.length === 0) return false
    const isFull = this.#waiting.length >= MAX_WAITING_UPDATES || this.#waitingBytes >= MAX_WAITING_BYTES
    return isFull || Date.now() - this.#committedAt >= COMMIT_INTERVAL_MS
  }

  /**
   * Once a commit has failed, all later ones fail: a later flush does not prove that the earlier data reached
   * the disk.
   */
  commit(): Promise<void> {
    const updates = this.#waiting
    this.#waiting = []
    this.#waitingBytes = 0
    this.#committedAt = Date.now()
    this.#committing = this.#committing.then(async () => {
      for (const side of SIDES) await this.#roots[side].storage.flush()
      if (!this.#watch.lostSide()) this.#store.update(updates)
    })
    return this.#committing
  }
}
