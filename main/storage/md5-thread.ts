import { startWorker } from '../base/workers'
import { errorAt, wrongChecksum } from './errors'
import type { Md5Worker } from './md5.worker'

const BLOCK_BYTES = 4 * 1024 * 1024

/** Passes content on, and fails before its end unless it has this MD5. Another thread does the hashing. */
export async function* checkedOnThread(
  content: AsyncIterable<Uint8Array>,
  md5: string,
  location: string,
): AsyncGenerator<Uint8Array> {
  const worker = startWorker<Md5Worker>('md5')
  // One block is filled while the other is hashed.
  let [block, other] = [sharedBlock(), sharedBlock()]
  let filled = 0
  let hashing = Promise.resolve()
  const handOver = async (): Promise<void> => {
    const earlier = hashing
    hashing = worker.call('update', block.subarray(0, filled))
    hashing.catch(() => {})
    ;[block, other, filled] = [other, block, 0]
    await earlier
  }
  try {
    for await (const chunk of content) {
      for (let taken = 0; taken < chunk.length;) {
        const piece = chunk.subarray(taken, taken + BLOCK_BYTES - filled)
        block.set(piece, filled)
        filled += piece.length
        taken += piece.length
        if (filled === BLOCK_BYTES) await handOver()
      }
      yield chunk
    }
    await handOver()
    if ((await worker.call('digest')) !== md5) throw errorAt(location, wrongChecksum())
  } finally {
    await worker.stop()
  }
}

function sharedBlock(): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(BLOCK_BYTES))
}
