import { createHash } from 'node:crypto'
import type { InputFile } from './input-files'

/** Tells when a file has the same bytes as an earlier one. Only files of equal size are read for that. */
export class DuplicateFinder {
  readonly #firstOfSize = new Map<number, InputFile | undefined>()
  readonly #nameByHash = new Map<string, string>()

  /** The name of the earlier file, if there is one. */
  async earlierCopyOf(file: InputFile): Promise<string | undefined> {
    if (!file.size) return undefined
    const isFirst = !this.#firstOfSize.has(file.size)
    const unhashed = this.#firstOfSize.get(file.size)
    this.#firstOfSize.set(file.size, isFirst ? file : undefined)
    if (isFirst) return undefined
    if (unhashed) this.#nameByHash.set(await hashOf(unhashed), unhashed.name)
    const hash = await hashOf(file)
    const earlier = this.#nameByHash.get(hash)
    if (earlier === undefined) this.#nameByHash.set(hash, file.name)
    return earlier
  }
}

async function hashOf(file: InputFile): Promise<string> {
  const hash = createHash('sha256')
  for await (const chunk of await file.open()) hash.update(chunk)
  return hash.digest('hex')
}
