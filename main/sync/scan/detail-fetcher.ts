import { setImmediate as nextTurn } from 'node:timers/promises'
import { toWharfError } from '../../../shared/errors'
import type { Side, Sides, SyncProgress } from '../../../shared/sync'
import { concurrentChange, errorAt } from '../../storage/errors'
import { hashOf } from '../../storage/hashes'
import { forEachParallel } from '../../storage/parallel'
import type { Root } from '../roots'
import type { ListedFile, Listing } from './listing'

/** Small local files are read synchronously, so the loop yields this often to let timers and cancellation run. */
const FILES_PER_TURN = 200

interface InspectorOptions {
  transfers: number
  signal?: AbortSignal
  onProgress?(progress: SyncProgress): void
}

/** Adds what the listings lack to their files: true modification times and content hashes. */
export class DetailFetcher {
  readonly #roots: Sides<Root>
  readonly #listings: Sides<Listing>
  readonly #options: InspectorOptions
  readonly #statted = new WeakSet<ListedFile>()

  constructor(roots: Sides<Root>, listings: Sides<Listing>, options: InspectorOptions) {
    this.#roots = roots
    this.#listings = listings
    this.#options = options
  }

  /** A path at which `work` fails is marked as unreadable, so that the plan leaves it alone. */
  async forEach(
    paths: readonly string[],
    work: (path: string) => Promise<void>,
    transfers: number = this.#options.transfers,
  ): Promise<void> {
    const { signal, onProgress } = this.#options
    let files = 0
    let next = 0
    const workThrough = async (): Promise<void> => {
      for (let path = paths[next++]; path !== undefined; path = paths[next++]) {
        try {
          await work(path)
        } catch (thrown) {
          const { kind, message } = toWharfError(thrown)
          if (kind === 'cancelled') throw thrown
          this.#listings.left.unreadable.push({ path, message })
        }
        onProgress?.({ phase: 'comparing', files: ++files, totalFiles: paths.length, path })
        if (files % FILES_PER_TURN < transfers) await nextTurn()
        signal?.throwIfAborted()
      }
    }
    await forEachParallel(paths.slice(0, transfers), transfers, workThrough)
  }

  /**
   * Compares the files at these paths in bulk, if the storages can. With `hashes`, equal ones
   * learn their MD5. Gives whether each is equal, and nothing for those that need a closer look.
   */
  async compareSmallFiles(
    paths: readonly string[],
    { hashes }: { hashes: boolean },
  ): Promise<Map<string, boolean>> {
    const answers = new Map<string, boolean>()
    const { left: leftRoot, right: rightRoot } = this.#roots
    if (paths.length === 0 || !leftRoot.storage.bulk || !rightRoot.storage.bulk) return answers
    const { signal, onProgress } = this.#options
    const { left, right } = this.#listings
    const pairs = paths.map((path) => {
      const { key, size } = left.files.get(path)!
      return { key, size, otherKey: right.files.get(path)!.key }
    })
    await leftRoot.storage.bulk.compareWith(rightRoot.storage.bulk, pairs, {
      hashes,
      signal,
      onBatch(compared) {
        let path: string | undefined
        for (const { index, isEqual, md5 } of compared) {
          path = paths[index]!
          answers.set(path, isEqual)
          if (md5) left.files.get(path)!.md5 = right.files.get(path)!.md5 = md5
        }
        onProgress?.({ phase: 'comparing', files: answers.size, totalFiles: paths.length, path })
      },
    })
    return answers
  }

  /** An object store lists the time of upload, and keeps the file's own time and MD5 as metadata. */
  async fetchDetails(side: Side, file: ListedFile): Promise<void> {
    const { storage } = this.#roots[side]
    if (storage.features.listsWrittenTimes || this.#statted.has(file)) return
    const entry = await storage.findFile(file.key, this.#options)
    if (!entry || entry.version !== file.version)
      throw errorAt(storage.locationOf(file.key), concurrentChange())
    this.#statted.add(file)
    file.modifiedAt = entry.modifiedAt
    file.md5 ??= entry.hashes?.md5
  }

  /** Sets `file.md5`: from the listing if that matches `expected`, else from metadata, else by reading the file. */
  async fetchMd5(side: Side, file: ListedFile, expected?: string): Promise<void> {
    if (expected !== undefined && file.listedMd5 === expected) file.md5 ??= expected
    if (file.md5 === undefined) await this.fetchDetails(side, file)
    if (file.md5 !== undefined) return
    const { storage } = this.#roots[side]
    const { signal } = this.#options
    if (storage.localPath() !== undefined) {
      file.md5 = await storage.hash(file.key, 'md5', { signal })
      return
    }
    const { entry, stream } = await storage.open(file.key, { ifVersion: file.version, signal })
    file.md5 = entry.hashes?.md5 ?? (await hashOf(stream, 'md5'))
    stream.destroy()
  }

  /** Begins with the side whose listing has no hash, which may spare the other a request. */
  async fetchBothMd5s(files: Sides<ListedFile>): Promise<void> {
    const [first, second] = files.left.listedMd5 ? (['right', 'left'] as const) : (['left', 'right'] as const)
    await this.fetchMd5(first, files[first], files[second].listedMd5)
    await this.fetchMd5(second, files[second], files[first].md5)
  }
}
