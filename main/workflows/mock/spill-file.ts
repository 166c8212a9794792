import { randomUUID } from 'node:crypto'
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { toWharfError, WharfError } from '../../../shared/errors'

const BUFFER_BYTES = 1_000_000
const LENGTH_BYTES = 4

/**
 * Records on disk, each found by its offset. The file is private, and loses its name at once, so that the
 * system frees it however the process ends.
 */
export class SpillFile {
  #descriptor: number | undefined
  readonly #buffer = Buffer.allocUnsafe(BUFFER_BYTES)
  #buffered = 0
  #size = 0

  constructor() {
    const path = join(tmpdir(), `wharf-replay-${randomUUID()}`)
    this.#descriptor = explained(() => openSync(path, 'wx+', 0o600))
    unlinkSync(path)
  }

  append(text: string, encoding: 'utf8' | 'base64' = 'utf8'): number {
    const offset = this.#size
    // No character takes more than three bytes.
    const fits = (): boolean => this.#buffered + LENGTH_BYTES + 3 * text.length <= BUFFER_BYTES
    if (!fits()) this.#flush()
    const large = fits() ? undefined : Buffer.from(text, encoding)
    const length = large?.length ?? this.#buffer.write(text, this.#buffered + LENGTH_BYTES, encoding)
    this.#buffered = this.#buffer.writeUInt32LE(length, this.#buffered) + (large ? 0 : length)
    if (large) {
      this.#flush()
      this.#write(large)
    }
    this.#size += LENGTH_BYTES + length
    return offset
  }

  lengthAt(offset: number): number {
    return this.#bytes(offset, LENGTH_BYTES).readUInt32LE()
  }

  /** The offset of the record that was appended next. */
  after(offset: number): number {
    return offset + LENGTH_BYTES + this.lengthAt(offset)
  }

  /** A record, or up to `most` of its bytes from `start` on. */
  read(offset: number, start: number = 0, most: number = Infinity): Buffer {
    return this.#bytes(offset + LENGTH_BYTES + start, Math.min(most, this.lengthAt(offset) - start))
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor)
    this.#descriptor = undefined
  }

  #bytes(position: number, length: number): Buffer {
    if (this.#descriptor === undefined) throw new WharfError('cancelled', 'The replay has stopped.')
    if (this.#buffered > 0) this.#flush()
    const bytes = Buffer.allocUnsafe(length)
    return bytes.subarray(0, readSync(this.#descriptor, bytes, 0, length, position))
  }

  #flush(): void {
    this.#write(this.#buffer.subarray(0, this.#buffered))
    this.#buffered = 0
  }

  #write(bytes: Buffer): void {
    explained(() => writeFileSync(this.#descriptor!, bytes))
  }
}

function explained<Result>(work: () => Result): Result {
  try {
    return work()
  } catch (thrown) {
    throw toWharfError(thrown, `Cannot keep the recording's bodies in ${tmpdir()}`)
  }
}
