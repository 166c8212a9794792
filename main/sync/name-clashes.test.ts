// Settling a clash of names takes a second pass, which must not get round the user or the guards.
import { expect, test } from 'vitest'
import type { Change } from '../../shared/sync'
import { LocalBackend } from '../storage/backends/local/local-backend'
import { MemoryBackend } from '../storage/backends/memory/memory-backend'
import { tempFolder } from '../testing/temp'
import type { RunOptions } from './options'
import { runSync } from './run'
import { before, deny, filesIn, intercepted, numbered, Tree, type Files } from './testing/trees'

const NOTES = numbered(8, 'note', 'notes/')

/** A folder and a bucket that agree on `own`. Another machine has then added `arrived` to the bucket. */
async function clashing(own: Files, arrived: Files) {
  const [tree, bucket, home] = [new Tree(own), intercepted(new MemoryBackend()), tempFolder()]
  const run = (options: Partial<RunOptions> = {}, left = tree.storage()) =>
    runSync(left, bucket, { mode: 'two-way', home, ...options })
  await run()
  for (const [key, content] of Object.entries(arrived)) await bucket.write(key, content)
  return { tree, run, keys: async () => Object.keys(await filesIn(bucket)) }
}

test('a deletion that the user has declined is not made up for', async () => {
  const { tree, run, keys } = await clashing({ ...NOTES, other: '1' }, { notes: 'file' })
  tree.remove('notes')
  await run({ force: true, approve: ({ path }: Change) => path === 'notes/0.txt' })
  expect((await keys()).filter((key) => key.startsWith('notes/'))).toHaveLength(7)
})

test('a folder that has been emptied stops the run, also where its files are in a clash', async () => {
  const { tree, run, keys } = await clashing(NOTES, { notes: 'file' })
  tree.remove('notes')
  expect((await run()).stop?.reason).toBe('emptied')
  expect(await keys()).toHaveLength(9)
})

test('deletions that a clash has hidden wait for a run that shows and counts them', async () => {
  const { tree, run, keys } = await clashing(NOTES, { notes: 'file' })
  tree.remove(...Object.keys(NOTES).slice(1))
  expect(await run()).toMatchObject({
    deleted: 0,
    warnings: [{ message: expect.stringMatching(/7 deletions/) }],
  })
  expect(await keys()).toHaveLength(9)
  expect((await run()).stop?.reason).toBe('mostly-deleted')
})

test('a file that a filter leaves out is neither deleted nor fetched to end a clash', async () => {
  const own = { 'notes/big': 'x'.repeat(100), 'notes/small': '1', other: '1' }
  const filters = { maxSize: 50 }
  const { tree, run, keys } = await clashing(own, { notes: 'file' })
  tree.remove('notes')
  await run({ filters })
  expect(await keys()).toContain('notes/big')

  const fresh = await clashing({}, { ...own, notes: 'file' })
  await fresh.run({ filters, conflict: 'skip' })
  expect(fresh.tree.has('notes/big')).toBe(false)
})

test('a file that cannot be seen is not taken for deleted, in favour of its other spelling', async () => {
  const { tree, run, keys } = await clashing({ 'in/caf\u00e9': 'mine' }, { 'in/cafe\u0301': 'theirs' })
  await run({}, intercepted(new LocalBackend(tree.root), before('list', 'in/', deny)))
  expect(await keys()).toHaveLength(2)
})

test('a clash within a folder waits for the conflict between that folder and a file', async () => {
  const { tree, run } = await clashing({ other: '1' }, { 'a/x': 'file', 'a/x/y': 'inner' })
  tree.write({ a: 'mine' })
  expect(await run({ conflict: 'skip' })).toMatchObject({ failures: [], conflicts: [{ path: 'a' }] })
})
