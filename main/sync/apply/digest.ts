import { createHash } from 'node:crypto'
import type { Chunks } from '../../storage/backend'
import { isText, MAX_TEXT_BYTES } from '../text-files'

export interface Digested {
  md5: string
  /** The content, if it is a small text. */
  text?: Uint8Array
}

export function digestOf(content: Uint8Array): Digested {
  const isKept = content.length <= MAX_TEXT_BYTES && isText(content)
  return {
    md5: createHash('md5').update(content).digest('hex'),
    text: isKept ? new Uint8Array(content) : undefined,
  }
}

/** Computes a file's MD5 while it is transferred, and keeps its content if it is a small text. */
export class Digest {
  readonly #keepsText: boolean
  #hash = createHash('md5')
  #chunks: Uint8Array[] = []
  #length = 0

  constructor(keepsText: boolean) {
    this.#keepsText = keepsText
  }

  /** Starts afresh each time, since a transfer may be tried again. */
  watch(content: Chunks): Chunks {
    this.#hash = createHash('md5')
    this.#chunks = []
    this.#length = 0
    return content instanceof Uint8Array ? this.#add(content) : this.#watchStream(content)
  }

  finish(): Digested {
    const isKept = this.#keepsText && this.#length <= MAX_TEXT_BYTES
    const content = isKept ? Buffer.concat(this.#chunks) : undefined
    return { md5: this.#hash.digest('hex'), text: content && isText(content) ? content : undefined }
  }

  async *#watchStream(content: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of content) yield this.#add(chunk)
  }

  #add(chunk: Uint8Array): Uint8Array {
    this.#hash.update(chunk)
    this.#length += chunk.length
    if (this.#keepsText && this.#length <= MAX_TEXT_BYTES) this.#chunks.push(chunk)
    return chunk
  }
}
