import { createHash } from 'node:crypto'
import type { Identity } from '../auth/authenticate'
import { isSameSignature } from '../auth/signature'
import { S3Error } from '../errors'
import { splitOnce } from '../request'

const LONGEST_LINE = 1024
const MAX_TRAILER_LINES = 16
const CHUNK_HEAD = /^([\da-f]{1,12})(?:;chunk-signature=([\da-f]{64}))?$/i
const TRAILER_SIGNATURE = 'x-amz-trailer-signature'
const LINE_FEED = 10

/**
 * The content of an `aws-chunked` body. With a `chain`, every chunk's signature is checked.
 * What follows the last chunk is put in `trailers`.
 */
export async function* decodeAwsChunked(
  source: AsyncIterable<Buffer>,
  chain: Identity['chain'],
  trailers: Map<string, string>,
): AsyncGenerator<Buffer> {
  const reader = new FrameReader(source[Symbol.asyncIterator]())
  let previous = chain?.seed ?? ''
  const checkSignature = (given: string = '', expected: string): void => {
    if (!isSameSignature(given, expected)) throw new S3Error('SignatureDoesNotMatch', 'A chunk is missigned.')
    previous = given
  }
  try {
    for (;;) {
      const [, hexLength, signature] = CHUNK_HEAD.exec((await reader.line()) ?? truncated()) ?? malformed()
      const length = Number.parseInt(hexLength!, 16)
      const hash = chain && createHash('sha256')
      for (let left = length; left > 0;) {
        const piece = (await reader.upTo(left)) ?? truncated()
        hash?.update(piece)
        left -= piece.length
        yield piece
      }
      if (chain) checkSignature(signature, chain.signer.signChunk(previous, hash!.digest('hex')))
      if (length === 0) break
      if (((await reader.line()) ?? truncated()) !== '') malformed()
    }
    const signature = await readTrailers(reader, trailers)
    if (chain && trailers.size > 0) {
      const text = [...trailers].map(([name, value]) => `${name}:${value}\n`).join('')
      checkSignature(signature, chain.signer.signTrailer(previous, text))
    }
  } finally {
    await reader.close()
  }
}

/** Gives the trailers' signature, if they have one. */
async function readTrailers(reader: FrameReader, trailers: Map<string, string>): Promise<string | undefined> {
  let signature: string | undefined
  for (let count = 0; count < MAX_TRAILER_LINES; count++) {
    const line = await reader.line()
    if (line === undefined) return signature
    const [name, value] = splitOnce(line, ':')
    if (name === TRAILER_SIGNATURE) signature = value.trim()
    else if (line !== '') trailers.set(name.toLowerCase(), value.trim())
  }
  throw new S3Error('MalformedTrailerError')
}

/** Reads lines and runs of bytes in turn, without copying the bytes. Both give nothing at the end. */
class FrameReader {
  readonly #source: AsyncIterator<Buffer>
  #rest: Buffer = Buffer.alloc(0)

  constructor(source: AsyncIterator<Buffer>) {
    this.#source = source
  }

  async upTo(length: number): Promise<Buffer | undefined> {
    return (await this.#hasMore()) ? this.#take(length) : undefined
  }

  async line(): Promise<string | undefined> {
    let line = ''
    while (!line.endsWith('\n') && (await this.#hasMore())) {
      line += this.#take(this.#rest.indexOf(LINE_FEED) + 1 || this.#rest.length).toString('latin1')
      if (line.length > LONGEST_LINE) malformed()
    }
    return line === '' ? undefined : line.replace(/\r?\n$/, '')
  }

  async close(): Promise<void> {
    await this.#source.return?.()
  }

  async #hasMore(): Promise<boolean> {
    while (this.#rest.length === 0) {
      const { done, value } = await this.#source.next()
      if (done) return false
      this.#rest = value
    }
    return true
  }

  #take(length: number): Buffer {
    const taken = this.#rest.subarray(0, length)
    this.#rest = this.#rest.subarray(taken.length)
    return taken
  }
}

function truncated(): never {
  throw new S3Error('IncompleteBody', 'The body ends before its last chunk.')
}

function malformed(): never {
  throw new S3Error('InvalidRequest', 'The body is not in the aws-chunked encoding that it claims.')
}
