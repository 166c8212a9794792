import { createHash } from 'node:crypto'
import { closeSync, constants, openSync, readSync } from 'node:fs'

export const MAX_COMPARED_BYTES = 256 * 1024
/** A file may have been swapped for a link or a pipe since it was listed. */
export const READ_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK

const leftBytes = Buffer.allocUnsafe(MAX_COMPARED_BYTES + 1)
const rightBytes = Buffer.allocUnsafe(MAX_COMPARED_BYTES + 1)

/**
 * Says of each pair of small local files whether they are equal; with `hashes`, by giving their MD5.
 * It gives nothing for a pair that is larger or cannot be read, which is left to a reader that explains.
 */
export function compareBatch(pairs: [string, string][], hashes: boolean): (boolean | string | undefined)[] {
  return pairs.map(([left, right]) => {
    const length = readSmall(left, leftBytes)
    const otherLength = length === undefined ? undefined : readSmall(right, rightBytes)
    if (length === undefined || otherLength === undefined) return undefined
    if (leftBytes.compare(rightBytes, 0, otherLength, 0, length) !== 0) return false
    return hashes ? createHash('md5').update(leftBytes.subarray(0, length)).digest('hex') : true
  })
}

/** Reads until the file ends or `bytes` is full, and says how much that was. */
export function fill(file: number, bytes: Buffer): number {
  let filled = 0
  for (let count = -1; count !== 0 && filled < bytes.length; filled += count)
    count = readSync(file, bytes, filled, bytes.length - filled, null)
  return filled
}

function readSmall(path: string, bytes: Buffer): number | undefined {
  let file: number | undefined
  try {
    const length = fill((file = openSync(path, READ_FLAGS)), bytes)
    return length > MAX_COMPARED_BYTES ? undefined : length
  } catch {
    return undefined
  } finally {
    if (file !== undefined) closeSync(file)
  }
}
