import type { Chunks } from '../../backend'
import { eachChunk } from '../../content'

const MEBIBYTE = 1024 * 1024
const SMALLEST_PART_BYTES = 8 * MEBIBYTE
const MAX_PARTS = 10_000
/** Content of unknown length keeps equal parts, which some servers insist on, for its first 40 GiB. */
const EQUAL_PARTS = 5120
const PARTS_PER_DOUBLING = 600

export interface Part {
  number: number
  bytes: Buffer
  isLast: boolean
  /** Lets the memory be used for a later part. */
  release(): void
}

/** The length of part `number`, counted from 1, such that 10,000 parts hold the largest object. */
export function partBytes(number: number, size: number | undefined): number {
  if (size !== undefined)
    return Math.max(SMALLEST_PART_BYTES, Math.ceil(size / MAX_PARTS / MEBIBYTE) * MEBIBYTE)
  return SMALLEST_PART_BYTES * 2 ** Math.max(0, Math.ceil((number - EQUAL_PARTS) / PARTS_PER_DOUBLING))
}

/** Cuts content into parts. The last is given only once the content has ended without a fault. */
export async function* partsOf(content: Chunks, promisedSize: number | undefined): AsyncGenerator<Part> {
  const size = content instanceof Uint8Array ? content.length : promisedSize
  const spare: Buffer[] = []
  const allocate = (number: number): Buffer => {
    const length = partBytes(number, size)
    const used = spare.pop()
    if (used?.length === length) return used
    // A small file needs no whole part.
    return Buffer.allocUnsafeSlow(number === 1 && size ? Math.min(length, size) : length)
  }
  const toPart = (number: number, whole: Buffer, length: number, isLast: boolean): Part => ({
    number,
    bytes: whole.subarray(0, length),
    isLast,
    release: () => void spare.push(whole),
  })
  let number = 1
  let buffer = allocate(number)
  let filled = 0
  for await (const chunk of eachChunk(content)) {
    for (let taken = 0; taken < chunk.length;) {
      if (filled === buffer.length) {
        yield toPart(number, buffer, filled, false)
        buffer = allocate(++number)
        filled = 0
      }
      const piece = chunk.subarray(taken, taken + buffer.length - filled)
      buffer.set(piece, filled)
      filled += piece.length
      taken += piece.length
    }
  }
  yield toPart(number, buffer, filled, true)
}
