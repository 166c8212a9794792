import { toWharfError, WharfError } from '../../../shared/errors'
import { formatBytes } from '../../../shared/format'
import { TruncatedError } from '../../storage/layers/byte-reader'
import { codecOfContent, decompress } from '../../storage/layers/compression'
import { FREE_EXPANSION_BYTES, MAX_EXPANSION } from '../limits'
import { ByteWindow } from './byte-window'

const SIGNATURE_BYTES = 10
/** A download of a `.gz` file is sometimes compressed once more on its way. */
const MAX_LAYERS = 2

/** Takes off any compression, which is known by its first bytes. */
export async function unpack(
  packed: ByteWindow,
  file: string,
  onWarning: (message: string) => void,
  ofArchive?: ExpansionGuard,
): Promise<ByteWindow> {
  const expansion = ofArchive ?? new ExpansionGuard(file)
  let window = packed
  for (let layer = 0; layer < MAX_LAYERS && codecOfContent(await window.ahead(SIGNATURE_BYTES)); layer++) {
    const input = layer === 0 && !ofArchive ? expansion.countPacked(window.rest()) : window.rest()
    window = new ByteWindow(expansion.limitUnpacked(unpackLayer(input, file, onWarning)))
  }
  return window
}

/** Refuses decompression bombs. */
export class ExpansionGuard {
  #unpacked = 0

  constructor(
    private readonly file: string,
    private packedBytes: number = 0,
  ) {}

  async *countPacked(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.packedBytes += chunk.length
      yield chunk
    }
  }

  async *limitUnpacked(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    for await (const chunk of chunks) {
      this.#unpacked += chunk.length
      if (this.#unpacked > Math.max(FREE_EXPANSION_BYTES, this.packedBytes * MAX_EXPANSION)) {
        throw new WharfError(
          'limit',
          `${this.file} unpacks to more than ${formatBytes(FREE_EXPANSION_BYTES)} and ${MAX_EXPANSION} times ` +
            'its size, which is past the limit. If you trust it, unpack it first.',
        )
      }
      yield chunk
    }
  }
}

async function* unpackLayer(
  chunks: AsyncIterable<Uint8Array>,
  file: string,
  onWarning: (message: string) => void,
): AsyncGenerator<Uint8Array> {
  try {
    yield* decompress(chunks)
  } catch (thrown) {
    const { kind, message } = toWharfError(thrown)
    if (thrown instanceof TruncatedError) onWarning(`${file} is cut off: ${message}.`)
    else
      throw kind === 'limit' || message.startsWith(file)
        ? thrown
        : new WharfError(kind, `${file}: ${message}`, { cause: thrown })
  }
}
