import { closeSync, fstatSync, openSync } from 'node:fs'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { toWharfError } from '../../../../shared/errors'
import { fill, READ_FLAGS } from './compare-batch'

const CHUNK_BYTES = 1024 * 1024

/** Compares local files of any size byte by byte, one pair at a time. That is several times faster than hashing both. */
export class StreamComparer {
  readonly #leftBytes = Buffer.allocUnsafe(CHUNK_BYTES)
  readonly #rightBytes = Buffer.allocUnsafe(CHUNK_BYTES)
  readonly #signal: AbortSignal | undefined

  constructor(signal?: AbortSignal) {
    this.#signal = signal
  }

  async areEqual(leftPath: string, rightPath: string): Promise<boolean> {
    const left = openSync(leftPath, READ_FLAGS)
    let right: number | undefined
    try {
      right = openSync(rightPath, READ_FLAGS)
      for (;;) {
        const count = fillFrom(left, leftPath, this.#leftBytes)
        if (count !== fillFrom(right, rightPath, this.#rightBytes)) return false
        if (this.#leftBytes.compare(this.#rightBytes, 0, count, 0, count) !== 0) return false
        if (count < CHUNK_BYTES) return true
        if (fstatSync(left).size !== fstatSync(right).size) return false
        await nextTurn()
        this.#signal?.throwIfAborted()
      }
    } finally {
      closeSync(left)
      if (right !== undefined) closeSync(right)
    }
  }
}

function fillFrom(file: number, path: string, bytes: Buffer): number {
  try {
    return fill(file, bytes)
  } catch (thrown) {
    throw toWharfError(thrown, path)
  }
}
