// What goes wrong when several machines share a store, one case at a time. The model test mixes them.
import * as fs from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'
import type { Outcome } from '../../shared/sync'
import { MemoryBackend } from '../storage/backends/memory/memory-backend'
import { tempFolder } from '../testing/temp'
import type { RunOptions } from './options'
import { runSync } from './run'
import { CarelessBucket } from './testing/team'
import {
  before,
  deny,
  filesIn,
  intercepted,
  keptIn,
  LONG_AGO,
  pair,
  Tree,
  type Files,
  type Interceptor,
} from './testing/trees'
import { listKeptFiles, restoreFile } from './trash/restore'

const DAY_MS = 86_400_000

function machineOn(store: MemoryBackend, files: Files = {}) {
  const [tree, home] = [new Tree(files), tempFolder()]
  const run = (options: Partial<RunOptions> = {}, intercept?: Interceptor) =>
    runSync(tree.root, intercepted(store, intercept), { mode: 'two-way', home, force: true, ...options })
  return { tree, run }
}

async function bucketWith(files: Files, store = new MemoryBackend()) {
  for (const [key, content] of Object.entries(files)) await intercepted(store).write(key, content)
  return store
}

test.each([
  ['deletes on a condition', MemoryBackend, 'delete'],
  ['ignores the condition', CarelessBucket, 'delete'],
  ['ignores the condition', CarelessBucket, 'rename'],
])('on a store that %s, an edit outlives a simultaneous removal', async (_, Store, how) => {
  const store = await bucketWith({ doc: 'v1' }, new Store())
  const [a, b] = [machineOn(store), machineOn(store)]
  await Promise.all([a.run(), b.run()])
  if (how === 'delete') a.tree.remove('doc')
  else a.tree.rename('doc', 'moved')
  b.tree.write({ doc: 'edited' })
  const upload = async () => void (await b.run())
  await a.run({}, before(store.move ? 'move' : 'remove', 'doc', upload))
  for (const machine of [b, a, b]) await machine.run()
  expect([a.tree.files().doc, b.tree.files().doc]).toEqual(['edited', 'edited'])

  a.tree.remove('doc')
  for (const machine of [a, b]) await machine.run()
  expect(b.tree.has('doc')).toBe(false)
})

test('the winner of a conflict outlives a deletion that was meant for the loser', async () => {
  const store = await bucketWith({ doc: 'theirs' }, new CarelessBucket())
  const [a, b] = [machineOn(store), machineOn(store, { doc: 'mine' })]
  await a.run()
  a.tree.remove('doc')
  await a.run(
    {},
    before('remove', 'doc', async () => void (await b.run({ conflict: 'source' }))),
  )
  for (const machine of [b, a]) await machine.run()
  expect([a.tree.files(), b.tree.files()]).toEqual([{ doc: 'mine' }, { doc: 'mine' }])
})

test('a removal that finds its version gone spares a file that is made just then', async () => {
  const store = new CarelessBucket()
  const bucket = intercepted(store, async ({ method, when }) => {
    if (method === 'stat' && when === 'after') await bucketWith({ doc: 'new' }, store)
  })
  await bucket.remove('doc', { ifVersion: '0' })
  expect(await filesIn(intercepted(store))).toEqual({ doc: 'new' })
})

test.each<[string, Files, Outcome, string[]]>([
  ['file', { notes: 'file' }, 'left', ['file']],
  ['file', { notes: 'file' }, 'right', ['inner']],
  ['folder', { 'notes/1': 'inner' }, 'left', ['inner']],
  ['folder', { 'notes/1': 'inner' }, 'right', ['file']],
  ['folder', { 'notes/1': 'inner' }, 'both', ['file', 'inner']],
])(
  'a bucket with a file and a folder of one name is settled where the %s is (%#)',
  async (_, own, outcome, left) => {
    const store = new MemoryBackend()
    const { tree, run } = machineOn(store, own)
    await run()
    await bucketWith('notes' in own ? { 'notes/1': 'inner' } : { notes: 'file' }, store)
    const { ok, conflicts } = await run({ conflict: 'error' })
    expect([ok, conflicts.map(({ kind }) => kind)]).toEqual([false, ['file-and-folder']])

    const decisions = new Map([['notes', { fingerprint: conflicts[0].fingerprint, outcome } as never]])
    expect(await run({ conflict: 'skip', decisions })).toMatchObject({ ok: true, conflicts: [{ outcome }] })
    expect(Object.values(tree.files()).sort()).toEqual(left)
    expect(await filesIn(intercepted(store))).toEqual(tree.files())
  },
)

test('a machine that has neither asks about both, or keeps both whatever its rule', async () => {
  const store = await bucketWith({ notes: 'file', 'notes/1': 'inner' })
  expect((await machineOn(store).run({ conflict: 'skip' })).conflicts).toMatchObject([{ path: 'notes' }])
  const { tree, run } = machineOn(store)
  await run({ conflict: 'source' })
  expect(Object.values(tree.files()).sort()).toEqual(['file', 'inner'])
})

test('a file that can never be synced fails the run, and holds back nothing else', async () => {
  const store = await bucketWith({ 'a//b': 'odd', old: '1' })
  const { tree, run } = machineOn(store)
  await run()
  tree.remove('old')
  expect(await run()).toMatchObject({ ok: false, deleted: 1, failures: [{ path: 'a//b' }] })
})

test.each([
  ['ahead', 0, 40],
  ['behind', -40, 0],
])('a clock that is %s takes nothing from the trash early', async (_, ...skews) => {
  const { a, b, run } = pair({ doc: 'v1' })
  await run()
  a.write({ doc: 'later' })
  const realNow = Date.now
  onTestFinished(() => void vi.restoreAllMocks())
  for (const days of skews) {
    vi.spyOn(Date, 'now').mockImplementation(() => realNow() + days * DAY_MS)
    await run()
  }
  expect(await b.kept()).toEqual(['doc: v1'])
  expect((await listKeptFiles(b.storage()))[0].expiresAt).toBeGreaterThan(realNow() + 29 * DAY_MS)
  expect(fs.readFileSync(b.path('.wharf-trash/.gitignore'), 'utf8')).toBe('*\n')
})

test('a run that has nothing to do writes nothing, while tombstones wait for their time', async () => {
  const { tree, run } = machineOn(await bucketWith({ doc: '1', other: '2' }, new CarelessBucket()))
  await run()
  tree.remove('doc')
  await run({ keepDays: 0 })
  const methods = new Set<string>()
  await run({}, ({ method }) => void methods.add(method))
  expect([...methods].filter((method) => method !== 'flush')).toEqual(['list'])
})

test('a store that refuses the name .gitignore keeps what is replaced, and lets it expire', async () => {
  const store = await bucketWith({ doc: '1' })
  const { tree, run } = machineOn(store)
  const refuse = before('write', '.wharf-trash/.gitignore', deny)
  await run()
  tree.write({ doc: '22' })
  expect(await run({}, refuse)).toMatchObject({ ok: true, updated: 1 })
  expect(await keptIn(intercepted(store))).toEqual(['doc: 1'])
  onTestFinished(() => void vi.restoreAllMocks())
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 31 * DAY_MS)
  expect((await run({}, refuse)).warnings).toEqual([])
  expect(await intercepted(store).exists('.wharf-trash/')).toBe(false)
})

test.each(['', 'text'])(
  'hard links to %j are all removed by a move that finds their copies',
  async (content) => {
    const tree = new Tree({ a: content })
    fs.linkSync(tree.path('a'), tree.path('b'))
    const bucket = await bucketWith({ a: content, b: content })
    // The change time moves in steps.
    const { ctimeMs } = fs.statSync(tree.path('a'))
    const clock = new Tree({ tick: '' })
    while (fs.statSync(clock.path('tick')).ctimeMs <= ctimeMs) clock.write({ tick: '1' })
    const report = await runSync(tree.root, intercepted(bucket), {
      mode: 'move',
      home: tempFolder(),
      transfers: 1,
    })
    expect([report.failures, tree.files()]).toEqual([[], {}])
  },
)

test('a key near the longest that a bucket allows can be updated, and restored', async () => {
  const key = `${'d'.repeat(249)}/`.repeat(4) + 'file'
  const store = new MemoryBackend()
  const { tree, run } = machineOn(store, { [key]: '1' })
  const tooLong: Interceptor = (call) => expect(call.key.length).toBeLessThanOrEqual(1024)
  await run()
  tree.write({ [key]: '22' })
  expect(await run({}, tooLong)).toMatchObject({ ok: true, updated: 1 })
  const bucket = intercepted(store, tooLong)
  await restoreFile(bucket, (await listKeptFiles(bucket))[0])
  expect([await filesIn(bucket), await keptIn(bucket)]).toEqual([{ [key]: '1' }, [`${key}: 22`]])
})

test.each(['move', 'two-way'] as const)('an edit that keeps size and time outlives a %s', async (mode) => {
  const store = new MemoryBackend()
  const { tree, run } = machineOn(store, { doc: 'old' })
  if (mode === 'two-way') await run().then(() => intercepted(store).remove('doc'))
  const edit: Interceptor = async ({ method, when }) => {
    if (when !== 'after' || method !== (mode === 'move' ? 'write' : 'stat') || tree.files().doc !== 'old')
      return
    // The change time moves in steps.
    const { ctimeMs } = fs.statSync(tree.path('doc'))
    while (fs.statSync(tree.path('doc')).ctimeMs === ctimeMs) tree.write({ doc: 'new' }, LONG_AGO)
  }
  const report = await run({ mode }, (call) => (call.key === 'doc' ? edit(call) : undefined))
  expect([report.ok, tree.files()]).toEqual([false, { doc: 'new' }])
})

test('a large file that is edited as it is read, keeping size and time, is not copied torn', async () => {
  const tree = new Tree({ big: 'A'.repeat(4e6) })
  const chunks = (await tree.storage().read('big'))[Symbol.asyncIterator]()
  await chunks.next()
  const { ctimeMs } = fs.statSync(tree.path('big'))
  while (fs.statSync(tree.path('big')).ctimeMs === ctimeMs) tree.write({ big: 'B'.repeat(4e6) }, LONG_AGO)
  await expect(async () => {
    while (!(await chunks.next()).done);
  }).rejects.toThrow('has changed')
})

test("an address in scp's form is not taken for a local folder", async () => {
  await expect(runSync(new Tree({ a: '1' }).root, 'ann@files.test:/srv', { mode: 'copy' })).rejects.toThrow(
    /SSH server.*\.\/ann@files\.test:\/srv/,
  )
})

test('a twin does not pass for an edit of a file that was deleted and then returns', async () => {
  const store = new MemoryBackend()
  const { tree, run } = machineOn(store, { 'caf\u00e9': 'theirs', other: '0' })
  await run()
  tree.write({ 'cafe\u0301': 'mine' })
  await intercepted(store).remove('caf\u00e9')
  await run({ conflict: 'skip' })
  await bucketWith({ 'caf\u00e9': 'theirs' }, store)
  await run({ conflict: 'skip' })
  expect(Object.values(await filesIn(intercepted(store))).sort()).toEqual(['0', 'mine', 'theirs'])
})
