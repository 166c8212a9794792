export const END = -1
export const NEWLINE = 0x0a
export const SPACE = 0x20

/** Above this, unread bytes are doubled at each refill, so that a long value is not scanned again and again. */
const DOUBLING_FROM = 256 * 1024

/** The part of a byte stream that is being read. Bytes before `position` go at the next refill. */
export class ByteWindow {
  bytes: Buffer = Buffer.alloc(0)
  position = 0
  /** The line at `position`, from 1. */
  line = 1
  readonly #chunks: AsyncIterator<Uint8Array>

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]()
  }

  get unread(): number {
    return this.bytes.length - this.position
  }

  /** Adds to the unread bytes, but not far beyond `limit` of them. False at the end of the stream. */
  async refill(limit: number = Infinity): Promise<boolean> {
    const wanted = this.unread < DOUBLING_FROM ? 1 : Math.max(1, Math.min(this.unread, limit - this.unread))
    const parts: Uint8Array[] = [this.bytes.subarray(this.position)]
    let added = 0
    while (added < wanted) {
      const { done, value } = await this.#chunks.next()
      if (done) break
      parts.push(value)
      added += value.length
    }
    if (added > 0) this.#replace(parts)
    return added > 0
  }

  /** Gives up the present buffer, which can then be moved to another thread. */
  release(): Buffer {
    const { bytes } = this
    this.#replace([bytes.subarray(this.position)])
    return bytes
  }

  /** Moves over white space, and gives the next byte if it is already here. */
  skipSpace(): number {
    const { bytes } = this
    for (; this.position < bytes.length; this.position++) {
      const byte = bytes[this.position]!
      if (byte > SPACE) return byte
      if (byte === NEWLINE) this.line++
    }
    return END
  }

  /** Moves over white space, and gives the next byte. */
  async peek(): Promise<number> {
    while (this.skipSpace() === END) if (!(await this.refill())) return END
    return this.bytes[this.position]!
  }

  /** The next `length` bytes, or as many as there are, without moving. */
  async ahead(length: number): Promise<Buffer> {
    while (this.unread < length && (await this.refill(length)));
    return this.bytes.subarray(this.position, this.position + length)
  }

  /** Whether the next bytes are these, given in hexadecimal. */
  async startsWith(hex: string): Promise<boolean> {
    return (await this.ahead(hex.length / 2)).toString('hex') === hex
  }

  /** Moves over `length` bytes without holding them all. False if there are fewer. */
  async skip(length: number): Promise<boolean> {
    let left = length
    while (left > this.unread) {
      left -= this.unread
      this.position = this.bytes.length
      if (!(await this.refill())) return false
    }
    this.position += left
    return true
  }

  moveTo(position: number): void {
    const passed = this.bytes.subarray(this.position, position)
    for (let at = passed.indexOf(NEWLINE); at >= 0; at = passed.indexOf(NEWLINE, at + 1)) this.line++
    this.position = position
  }

  /** The bytes from here on, as a stream. */
  async *rest(): AsyncGenerator<Uint8Array> {
    try {
      if (this.unread > 0) yield this.bytes.subarray(this.position)
      for (let next = await this.#chunks.next(); !next.done; next = await this.#chunks.next())
        yield next.value
    } finally {
      await this.close()
    }
  }

  async close(): Promise<void> {
    await this.#chunks.return?.()
  }

  /** The buffer is never a slice of Node's shared pool, which could not be transferred. */
  #replace(parts: Uint8Array[]): void {
    this.bytes = Buffer.allocUnsafeSlow(parts.reduce((sum, part) => sum + part.length, 0))
    this.position = 0
    let filled = 0
    for (const part of parts) {
      this.bytes.set(part, filled)
      filled += part.length
    }
  }
}
