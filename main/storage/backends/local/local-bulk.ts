import { sep } from 'node:path'
import type { Entry } from '../../../../shared/storage'
import type { Backend } from '../../backend'
import type {
  BulkCompareOptions,
  BulkCopyOptions,
  BulkFile,
  BulkOperations,
  CompareFiles,
  FilePair,
} from '../../bulk'
import { collect } from '../../content'
import { listPlainFolder } from './fast-list'
import { readFile } from './local-read'
import { StreamComparer } from './stream-comparer'

type LocalFiles = Required<Pick<Backend, 'localPath' | 'mkdir'>>

/** The local backend's fast paths. The code that starts threads is loaded on first use. */
export class LocalBulk implements BulkOperations {
  readonly #backend: LocalFiles
  readonly #resolve: (key: string) => string

  constructor(backend: LocalFiles, resolve: (key: string) => string) {
    this.#backend = backend
    this.#resolve = resolve
  }

  list(prefix: string, { namesOnly }: { namesOnly: boolean }): Entry[] | undefined {
    try {
      return listPlainFolder(this.#pathOf(prefix), prefix, namesOnly)
    } catch {
      return undefined
    }
  }

  async read(key: string, version: string | undefined): Promise<Buffer> {
    const { content } = readFile(key, this.#pathOf(key), { ifVersion: version })
    return content instanceof Uint8Array ? content : collect(content)
  }

  async copyFrom(
    source: BulkOperations,
    files: readonly BulkFile[],
    options: BulkCopyOptions,
  ): Promise<void> {
    if (!(source instanceof LocalBulk)) return
    const { copySmallFiles } = await import('./bulk-copy')
    // `#pathOf` and `mkdir` refuse symbolic links on the way to a folder.
    await copySmallFiles(files, options, async (sourceFolder, targetFolder) => {
      const paths = { from: source.#pathOf(sourceFolder), to: this.#pathOf(targetFolder) }
      await this.#backend.mkdir(this.#resolve(targetFolder), {})
      return paths
    })
  }

  async compareWith(
    other: BulkOperations,
    pairs: readonly FilePair[],
    options: BulkCompareOptions,
  ): Promise<void> {
    if (!(other instanceof LocalBulk)) return
    const { compareSmallFiles } = await import('./bulk-compare')
    await compareSmallFiles(this.#pathOf('') + sep, other.#pathOf('') + sep, pairs, options)
  }

  comparerWith(other: BulkOperations, signal?: AbortSignal): CompareFiles | undefined {
    if (!(other instanceof LocalBulk)) return undefined
    const [root, otherRoot] = [this.#pathOf('') + sep, other.#pathOf('') + sep]
    const comparer = new StreamComparer(signal)
    return (key, otherKey) => comparer.areEqual(root + key, otherRoot + otherKey)
  }

  #pathOf(key: string): string {
    return this.#backend.localPath(this.#resolve(key))
  }
}
