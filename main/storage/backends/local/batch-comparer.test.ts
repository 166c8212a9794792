import { createHash } from 'node:crypto'
import { expect, onTestFinished, test, vi } from 'vitest'
import { Tree } from '../../../sync/testing/trees'
import { BatchComparer } from './batch-comparer'
import * as batches from './compare-batch'

test('another thread takes over, and gives the answers that this one would', async () => {
  const large = 'x'.repeat(batches.MAX_COMPARED_BYTES + 1)
  const tree = new Tree({ a: 'same', b: 'same', c: 'sane', longer: 'same+', large })
  const pairs = ['a b', 'a c', 'a longer', 'longer a', 'large large', 'a missing'].map(
    (names) => names.split(' ').map((name) => tree.path(name)) as [string, string],
  )
  const expected = [createHash('md5').update('same').digest('hex'), false, false, false, undefined, undefined]
  const comparer = new BatchComparer(100_000)
  onTestFinished(() => comparer.close())
  expect(await comparer.compare(pairs, true)).toEqual(expected)

  const here = vi.spyOn(batches, 'compareBatch')
  const onAnotherThread = async () => {
    here.mockClear()
    const answers = await comparer.compare(pairs, true)
    expect(here).not.toHaveBeenCalled()
    return answers
  }
  expect(await vi.waitFor(onAnotherThread, { timeout: 30_000 })).toEqual(expected)
})
