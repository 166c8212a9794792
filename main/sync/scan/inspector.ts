import { sep } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { toWharfError } from '../../../shared/errors'
import { SIDES, type Side, type Sides, type SyncProgress } from '../../../shared/sync'
import { changedMeanwhile, errorAt } from '../../storage/errors'
import { hashOf } from '../../storage/hashes'
import { forEachParallel } from '../../storage/parallel'
import { LARGEST_COMPARED_BYTES } from '../local/compare-batch'
import { areLocal, type Root } from '../roots'
import type { ListedFile, Listing } from './listing'

/** Small local files are read without ever waiting, which would starve timers and cancellation. */
const FILES_PER_TURN = 200
const FILES_PER_BATCH = 50
const PARALLEL_BATCHES = 20

interface InspectorOptions {
  transfers: number
  signal?: AbortSignal
  onProgress?(progress: SyncProgress): void
}

/** Adds to the listings what they do not say by themselves: true times, and hashes of content. */
export class Inspector {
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
   * Between local folders, compares the small files at these paths in batches. With `hashes`, equal ones
   * learn their MD5. Gives whether each is equal, and nothing for those that need a closer look.
   */
  async compareSmallFiles(
    paths: readonly string[],
    { hashes }: { hashes: boolean },
  ): Promise<Map<string, boolean>> {
    const answers = new Map<string, boolean>()
    if (paths.length === 0 || !areLocal(this.#roots)) return answers
    const { signal, onProgress } = this.#options
    const { left, right } = this.#listings
    const [leftRoot, rightRoot] = SIDES.map((side) => this.#roots[side].storage.localPath()! + sep)
    const small = paths.filter((path) => left.files.get(path)!.size <= LARGEST_COMPARED_BYTES)
    const starts = Array.from(
      { length: Math.ceil(small.length / FILES_PER_BATCH) },
      (_, at) => at * FILES_PER_BATCH,
    )
    const { BatchComparer } = await import('../local/batch-comparer')
    const comparer = new BatchComparer(small.length)
    await forEachParallel(starts, PARALLEL_BATCHES, async (start) => {
      signal?.throwIfAborted()
      const batch = small.slice(start, start + FILES_PER_BATCH)
      const pairs = batch.map((path): [string, string] => [
        leftRoot + left.files.get(path)!.key,
        rightRoot + right.files.get(path)!.key,
      ])
      for (const [index, answer] of (await comparer.compare(pairs, hashes)).entries()) {
        const path = batch[index]!
        if (answer !== undefined) answers.set(path, answer !== false)
        if (typeof answer === 'string') left.files.get(path)!.md5 = right.files.get(path)!.md5 = answer
      }
      onProgress?.({ phase: 'comparing', files: answers.size, totalFiles: paths.length, path: batch[0] })
      await nextTurn()
    }).finally(() => comparer.close())
    return answers
  }

  /** An object store lists the time of upload, and keeps the file's own time and MD5 as metadata. */
  async learnDetails(side: Side, file: ListedFile): Promise<void> {
    const { storage } = this.#roots[side]
    if (storage.features.listsWrittenTimes || this.#statted.has(file)) return
    const entry = await storage.findFile(file.key, this.#options)
    if (!entry || entry.version !== file.version)
      throw errorAt(storage.locationOf(file.key), changedMeanwhile())
    this.#statted.add(file)
    file.modifiedAt = entry.modifiedAt
    file.md5 ??= entry.hashes?.md5
  }

  /** Where the listing agrees with `expected`, that is enough. Otherwise the file may have to be read. */
  async learnMd5(side: Side, file: ListedFile, expected?: string): Promise<void> {
    if (expected !== undefined && file.listedMd5 === expected) file.md5 ??= expected
    if (file.md5 === undefined) await this.learnDetails(side, file)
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
  async learnBothMd5s(files: Sides<ListedFile>): Promise<void> {
    const [first, second] = files.left.listedMd5 ? (['right', 'left'] as const) : (['left', 'right'] as const)
    await this.learnMd5(first, files[first], files[second].listedMd5)
    await this.learnMd5(second, files[second], files[first].md5)
  }
}
