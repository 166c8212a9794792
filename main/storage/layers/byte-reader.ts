import { WharfError } from '../../../shared/errors'
import type { Chunks } from '../backend'
import { eachChunk } from '../content'

/** The content ended in the middle of something. All that came before has been given. */
export class TruncatedError extends WharfError {
  constructor(message: string) {
    super('corrupt', message)
  }
}

/** Takes exact numbers of bytes from a stream of chunks. */
export class ByteReader {
  readonly #source: AsyncGenerator<Uint8Array>
  #held: Buffer = Buffer.alloc(0)
  /** How many bytes have been taken. */
  position = 0

  constructor(content: Chunks) {
    this.#source = (async function* () {
      yield* eachChunk(content)
    })()
  }

  /** The next bytes, without taking them. Fewer than `count` only at the end. */
  async peek(count: number): Promise<Buffer> {
    const chunks: Uint8Array[] = [this.#held]
    for (let length = this.#held.length; length < count;) {
      const next = await this.#source.next()
      if (next.done) break
      chunks.push(next.value)
      length += next.value.length
    }
    if (chunks.length > 1) this.#held = Buffer.concat(chunks)
    return this.#held.subarray(0, count)
  }

  async isAtEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0
  }

  /** `what` names the thing being read, for when the stream ends inside it. */
  async take(count: number, what: string): Promise<Buffer> {
    const bytes = await this.peek(count)
    if (bytes.length < count) {
      throw new TruncatedError(`${what} is cut short at byte ${this.position + bytes.length}`)
    }
    this.#held = this.#held.subarray(count)
    this.position += count
    return bytes
  }

  async *rest(): AsyncGenerator<Uint8Array> {
    if (this.#held.length > 0) yield this.#held
    yield* this.#source
  }

  async close(): Promise<void> {
    await this.#source.return(undefined)
  }
}

/** The content in pieces of `size` bytes, and then what is left. */
export async function* inPiecesOf(size: number, content: Chunks): AsyncGenerator<Buffer> {
  const reader = new ByteReader(content)
  try {
    for (let piece = await reader.peek(size); piece.length > 0; piece = await reader.peek(size)) {
      yield await reader.take(piece.length, 'the content')
    }
  } finally {
    await reader.close()
  }
}
