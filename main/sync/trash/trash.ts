import type { Cancellable } from '../../storage/backend'
import type { Storage } from '../../storage/storage'
import { timeOfStore } from './expiry'
import { digestName, folderOfRun, KEY_SUFFIX, LONG_FOLDER, TIME_FILE, timesOf } from './layout'

/** That of S3, Azure and Google. */
const LONGEST_KEY_BYTES = 1024
const TOLERATED_SKEW_MS = 3600_000

interface Version {
  key: string
  size: number
  version?: string
}

/** Where one run puts what it replaces and deletes on one side. */
export class Trash {
  readonly #storage: Storage
  readonly #runId: string
  readonly #keepsNothing: boolean
  #opening: Promise<void> | undefined

  constructor(storage: Storage, runId: string) {
    this.#storage = storage
    this.#runId = runId
    this.#keepsNothing = runId.endsWith('-0d')
  }

  async remove({ key, version }: Version, { signal }: Cancellable): Promise<void> {
    if (this.#keepsNothing) await this.#storage.remove(key, { ifVersion: version, signal })
    else
      await this.#storage.move(key, await this.#placeFor(key, signal), { ifSourceVersion: version, signal })
  }

  /** Keeps a copy and then has `write` replace the file, so that its path is never empty. */
  async replace<Result>(
    old: Version,
    { signal }: Cancellable,
    write: () => Promise<Result>,
  ): Promise<Result> {
    if (this.#keepsNothing) return write()
    const kept = await this.#placeFor(old.key, signal)
    await this.#storage.copy(old.key, kept, { ifSourceVersion: old.version, mayLink: true, signal })
    await this.#storage.flush()
    try {
      return await write()
    } catch (thrown) {
      // A file that fails in every run must not fill the trash. If this fails too, a spare copy stays.
      await this.#dropIfNotReplaced(old, kept).catch(() => {})
      throw thrown
    }
  }

  async #placeFor(key: string, signal: AbortSignal | undefined): Promise<string> {
    this.#opening ??= this.#open(signal).catch((thrown: unknown) => {
      this.#opening = undefined
      throw thrown
    })
    await this.#opening
    const folder = folderOfRun(this.#runId)
    const storage = this.#storage
    // The address holds the whole key, and a little more.
    const fits = Buffer.byteLength(storage.address(folder + key)) <= LONGEST_KEY_BYTES
    if (fits || storage.features.folders === 'real') return folder + key
    const short = folder + LONG_FOLDER + digestName(key)
    await storage.write(short + KEY_SUFFIX, key, { signal })
    return short
  }

  /** By the id of a run whose clock is behind, its files would expire too soon. */
  async #open(signal: AbortSignal | undefined): Promise<void> {
    const lag = (await timeOfStore(this.#storage, { signal })) - timesOf(this.#runId)!.keptAt
    if (lag > TOLERATED_SKEW_MS)
      await this.#storage.write(folderOfRun(this.#runId) + TIME_FILE, '', { signal })
  }

  /** A write that reported failure may still have happened, so the trash copy is dropped only if the hashes match. */
  async #dropIfNotReplaced({ key }: Version, kept: string): Promise<void> {
    const [now, before] = [await this.#storage.findFile(key), await this.#storage.findFile(kept)]
    const isSameFile = now?.changedAt !== undefined && now.version === before?.version
    const isSameContent = now?.hashes?.md5 !== undefined && now.hashes.md5 === before?.hashes?.md5
    if (isSameFile || isSameContent) await this.#storage.remove(kept)
  }
}
