import { addAbortSignal } from 'node:stream'
import { isErrorOfKind, joinErrors } from '../../../shared/errors'
import { splitLocation } from '../../../shared/location'
import type { Entry } from '../../../shared/storage'
import { isPipeOrDevice, openLocation, readLocation } from '../../storage/locations'
import type { Storage } from '../../storage/storage'
import { attachmentsAmong, type Attachments } from '../har/attachments'
import type { ReadOptions } from './read-options'
import type { ExpansionGuard } from './unpack'

/** The location of a file or folder, `-` for standard input, or bytes from anywhere else. */
export type Input = string | { name: string; bytes: AsyncIterable<Uint8Array> }

export interface InputFile {
  name: string
  /** Known for files that can be read more than once. */
  size?: number
  localPath?: string
  /** Where attached bodies are: the location of a folder, or a way into an archive. */
  attachments?: string | Attachments
  /** It was found in a folder or archive, where not everything need be traffic. */
  isFound?: boolean
  /** Why it cannot be opened, as for a link. */
  obstacle?: string
  /** The files of one archive share a limit on what they unpack to. */
  expansion?: ExpansionGuard
  open(): Promise<AsyncIterable<Uint8Array>>
}

/** Turns inputs into files, and keeps their storages open until it is closed. */
export class InputFinder {
  readonly #storages: Storage[] = []

  constructor(private readonly options: Pick<ReadOptions, 'home' | 'signal'>) {}

  /** A folder's files come in the order of their names. */
  async filesOfAll(inputs: readonly Input[]): Promise<InputFile[]> {
    const files: InputFile[][] = []
    const faults: unknown[] = []
    for (const input of inputs) {
      try {
        files.push(await this.#filesOf(input))
      } catch (thrown) {
        faults.push(thrown)
        // A storage that does not answer would keep each of its files waiting in turn.
        if (!isErrorOfKind(thrown, 'not-found')) break
      }
    }
    if (faults.length > 0) throw joinErrors(faults)
    return files.flat()
  }

  async #filesOf(input: Input): Promise<InputFile[]> {
    const { home, signal } = this.options
    if (typeof input !== 'string') return [{ name: input.name, open: async () => input.bytes }]
    if (input === '-')
      return [
        {
          name: 'standard input',
          open: async () => (signal ? addAbortSignal(signal, process.stdin) : process.stdin),
        },
      ]
    if (isPipeOrDevice(input))
      return [{ name: input, open: async () => (await readLocation(input, { signal })).stream }]
    const { storage, key } = await openLocation(input, { home })
    this.#storages.push(storage)
    const entry = await storage.stat(key, { signal })
    if (entry.kind === 'folder') return this.#filesBelow(storage, entry.key)
    return [{ ...this.#fileOf(storage, entry), name: input }]
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#storages.map((storage) => storage.close()))
  }

  async #filesBelow(storage: Storage, prefix: string): Promise<InputFile[]> {
    const entries = await this.#entriesBelow(storage, prefix)
    const isAttachment = attachmentsAmong(entries.map(({ key }) => key))
    return entries
      .filter(({ key }) => !isAttachment(key))
      .map((entry) => ({ ...this.#fileOf(storage, entry), isFound: true, obstacle: entry.reason }))
  }

  async #entriesBelow(storage: Storage, prefix: string, found: Entry[] = []): Promise<Entry[]> {
    for await (const entry of storage.entries({ prefix, signal: this.options.signal })) {
      if (isSystemFile(entry.key.slice(prefix.length))) continue
      if (entry.kind === 'folder') await this.#entriesBelow(storage, entry.key, found)
      else found.push(entry)
    }
    return found
  }

  #fileOf(storage: Storage, { key, size }: Entry): InputFile {
    const name = storage.locationOf(key)
    return {
      name,
      size,
      localPath: storage.localPath(key),
      attachments: splitLocation(name).parent || '.',
      open: () => storage.read(key, { signal: this.options.signal }),
    }
  }
}

/** Files and folders that tools and operating systems create for their own use. */
export function isSystemFile(path: string): boolean {
  return /(?:^|\/)(?:\.(?!\.\/)|(?:node_modules|__MACOSX)\/)/.test(path)
}
