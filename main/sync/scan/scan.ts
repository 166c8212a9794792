import { setImmediate as nextTurn } from 'node:timers/promises'
import { isErrorOfKind, toWharfError } from '../../../shared/errors'
import type { Entry } from '../../../shared/storage'
import { otherSide, SIDES, type Side, type Sides } from '../../../shared/sync'
import { parentKey } from '../../storage/keys'
import { forEachParallel } from '../../storage/parallel'
import { isOtherThanFile } from '../../storage/skipped'
import type { Storage } from '../../storage/storage'
import { addFoldersAbove, isOwnKey, OWN_PREFIX, pathOfKey } from '../paths'
import { keyOfLocalFolder, locationOf, type Root } from '../roots'
import type { Filter } from './filter'
import { emptyListing, toListedFile, type Listing } from './listing'
import { matchUnicodeForms } from './spellings'

const PARALLEL_FOLDERS = 8
const MADE_BY_WHARF = /(?:^|\/)\.wharf-/
const EMPTY_NAME = /^\/|\/\//

interface ScanOptions {
  filter: Filter
  /** Wharf's data folder. It holds secrets and open databases, so it never takes part. */
  home: string
  /** The sides on which files left by a killed run may be cleared away. */
  tidies?: readonly Side[]
  /** Both sides are local, and sizes and times are of no interest: they may be left at 0. */
  namesOnly?: boolean
  signal?: AbortSignal
  onCount?(files: number): void
}

/** Lists both sides. A root that cannot be listed is an error; one that is not there `isMissing`. */
export async function scanSides(roots: Sides<Root>, options: ScanOptions): Promise<Sides<Listing>> {
  const [left, right] = SIDES.map((side) =>
    emptyListing(locationOf(roots[side]), roots[side].storage.features),
  )
  const listings = { left: left!, right: right! }
  const onCount = (): void => options.onCount?.(left!.files.size + right!.files.size)
  await forEachParallel(SIDES, SIDES.length, (side) =>
    new Scanner(roots, side, listings[side], { ...options, onCount }).scan(),
  )
  if (roots.left.fileKey === undefined) matchUnicodeForms(listings)
  return listings
}

/** Fills one listing. Files are held by key at first, until the spellings of both sides are known. */
class Scanner {
  readonly #roots: Sides<Root>
  readonly #side: Side
  readonly #storage: Storage
  readonly #listing: Listing
  readonly #options: ScanOptions
  readonly #homeKey: string | undefined
  readonly #facesRealFolders: boolean

  constructor(roots: Sides<Root>, side: Side, listing: Listing, options: ScanOptions) {
    this.#roots = roots
    this.#side = side
    this.#storage = roots[side].storage
    this.#listing = listing
    this.#options = options
    this.#homeKey = keyOfLocalFolder(roots[side], options.home)
    this.#facesRealFolders = roots[otherSide(side)].storage.features.folders === 'real'
  }

  async scan(): Promise<void> {
    const { fileKey } = this.#roots[this.#side]
    try {
      if (fileKey !== undefined) await this.#scanFile(fileKey)
      else if (this.#storage.features.folders === 'real') await this.#scanFolders()
      else await this.#scanPrefix()
    } catch (thrown) {
      const hasBegun = this.#listing.files.size > 0 || this.#listing.folders.size > 0
      if (hasBegun || !isErrorOfKind(thrown, 'not-found')) throw thrown
      this.#listing.isMissing = true
    }
  }

  /** Both sides hold their one file under the source's name. */
  async #scanFile(key: string): Promise<void> {
    const path = this.#roots.left.fileKey!
    const entry = await this.#storage.find(key, this.#options)
    if (entry?.kind === 'skipped') this.#skip(entry, entry.reason!, path)
    if (entry?.kind === 'folder') this.#skip(entry, 'it is a folder', path)
    if (entry?.kind !== 'file' || !this.#options.filter.admitsPath(path)) return
    this.#listing.files.set(path, toListedFile(entry, this.#storage.features, Date.now()))
  }

  async #scanPrefix(): Promise<void> {
    for await (const batch of this.#storage.batches({ recursive: true, signal: this.#options.signal })) {
      for (const entry of batch) if (this.#add(entry, 0)) this.#addPrefixes(entry.key)
      this.#options.onCount?.(this.#listing.files.size)
    }
  }

  /** Folder by folder, so that excluded ones are never opened and a server is asked for several at once. */
  async #scanFolders(): Promise<void> {
    let level = await this.#scanFolder('')
    while (level.length > 0) {
      const next: string[][] = []
      await forEachParallel(level, PARALLEL_FOLDERS, async (key) => {
        next.push(await this.#scanFolder(key).catch((thrown) => this.#noteUnreadable(key, thrown)))
      })
      level = next.flat()
    }
  }

  async #scanFolder(prefix: string): Promise<string[]> {
    const { signal, tidies, namesOnly, onCount } = this.#options
    signal?.throwIfAborted()
    const folders: string[] = []
    const seenAt = Date.now()
    const plain = this.#storage.bulk?.list(prefix, { namesOnly: namesOnly ?? false })
    const batches = plain
      ? [plain]
      : this.#storage.batches({ prefix, signal, tidy: tidies?.includes(this.#side) })
    for await (const batch of batches) {
      for (const entry of batch)
        if (this.#add(entry, seenAt) && entry.kind === 'folder') folders.push(entry.key)
    }
    onCount?.(this.#listing.files.size)
    await nextTurn()
    return folders
  }

  #noteUnreadable(key: string, thrown: unknown): [] {
    const { kind, retryable, message } = toWharfError(thrown)
    if (kind === 'cancelled' || retryable) throw thrown
    this.#listing.unreadable.push({ path: pathOfKey(key), message })
    return []
  }

  /** Says whether the entry takes part. */
  #add(entry: Entry, seenAt: number): boolean {
    const { key } = entry
    const path = pathOfKey(key)
    if ((isOwnKey(key) && MADE_BY_WHARF.test(key)) || !this.#options.filter.admitsPath(path)) {
      addFoldersAbove(this.#listing.occupied, path)
      return false
    }
    const reason = this.#reasonToSkip(entry)
    if (reason) this.#skip(entry, reason, path)
    else if (entry.kind === 'folder') this.#listing.folders.set(path, { key, isExplicit: true })
    else this.#listing.files.set(key, toListedFile(entry, this.#storage.features, seenAt))
    return reason === undefined
  }

  #reasonToSkip({ key, kind, reason }: Entry): string | undefined {
    if (kind === 'skipped') return reason ?? 'it is not a file'
    if (isOwnKey(key)) return `names that start with ${OWN_PREFIX} are Wharf's own`
    if (key === this.#homeKey) return "it is Wharf's own data folder"
    if (this.#storage.features.folders === 'real' || !this.#facesRealFolders) return undefined
    return EMPTY_NAME.test(key) ? 'a folder in its path has an empty name' : undefined
  }

  #skip(entry: Entry, reason: string, path: string): void {
    const { key } = entry
    this.#listing.skipped.push({
      path,
      message: `${this.#storage.locationOf(key)}: skipped, since ${reason}`,
      holdsContent: !isOtherThanFile(entry) && !isOwnKey(key) && key !== this.#homeKey,
    })
  }

  #addPrefixes(key: string): void {
    const { folders } = this.#listing
    for (
      let folder = parentKey(key);
      folder !== '' && !folders.has(pathOfKey(folder));
      folder = parentKey(folder)
    ) {
      folders.set(pathOfKey(folder), { key: folder, isExplicit: false })
    }
  }
}
