import { randomBytes } from 'node:crypto'
import * as fs from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished, vi } from 'vitest'
import type { View } from '../../../shared/calls/storage'
import type { Backend } from '../../storage/backend'
import { MemoryBackend } from '../../storage/backends/memory/memory-backend'
import { collect } from '../../storage/content'
import { compress } from '../../storage/layers/compression'
import { registerBackend, unregisterBackend } from '../../storage/registry'
import { Storage } from '../../storage/storage'
import { filesOf } from '../../storage/testing/conformance'
import { contentOf, foldingDisk } from '../../storage/testing/folders'
import { testEngine } from '../../testing/engine'
import { folderWith, tempFolder } from '../../testing/temp'

type Engine = ReturnType<typeof testEngine>

const eventually = <Result>(check: () => Promise<Result>) =>
  vi.waitFor(check, { timeout: 30_000, interval: 10 })

/** A storage at `test://` whose methods a test can replace. */
function testBackend(backend: Backend = new MemoryBackend()) {
  registerBackend({
    type: 'test',
    label: 'Test',
    description: '',
    scheme: 'test',
    fields: [],
    open: () => backend,
  })
  onTestFinished(() => void unregisterBackend('test'))
  return backend
}

function listed({ call }: Engine, folder: string, changes: Partial<View> = {}) {
  const view = {
    id: 'pane',
    folder,
    filter: '',
    deep: false,
    showHidden: false,
    sort: { by: 'name', descending: false } as const,
  }
  return eventually(async () => {
    const page = await call('storage:rows', { ...view, ...changes, offset: 0, limit: 100 })
    expect(page.isLoading).toBe(false)
    return { ...page, keys: page.rows.map(({ key }) => key) }
  })
}

function settled({ call }: Engine) {
  return eventually(async () => {
    const transfers = await call('transfers:list')
    expect(transfers.filter(({ state }) => state === 'waiting' || state === 'running')).toEqual([])
    return transfers
  })
}

it('sorts as people do, filters, searches, and notices changes made outside', async () => {
  const engine = testEngine()
  const root = folderWith({
    'b10.txt': '1',
    'B2.txt': '123',
    'Élan.md': '12',
    'z/in/elan.txt': '',
    '.hidden': '',
  })
  const keys = async (changes?: Partial<View>) => (await listed(engine, root, changes)).keys
  expect(await keys()).toEqual(['z/', 'B2.txt', 'b10.txt', 'Élan.md'])
  expect(await keys({ sort: { by: 'size', descending: true } })).toEqual([
    'z/',
    'B2.txt',
    'Élan.md',
    'b10.txt',
  ])
  expect(await keys({ filter: 'b*0*.txt' })).toEqual(['b10.txt'])
  expect(await keys({ filter: 'elan', deep: true })).toEqual(['Élan.md', 'z/in/elan.txt'])
  expect(await keys({ filter: 'hid', showHidden: true })).toEqual(['.hidden'])
  fs.rmSync(join(root, 'z'), { recursive: true })
  await eventually(async () => expect(await keys()).not.toContain('z/'))
})

it('gives the rows of a listing that broke off together with its error', async () => {
  testBackend().list = async function* () {
    yield [{ key: 'a', kind: 'file', size: 0, modifiedAt: 0 }]
    throw new Error('broke off')
  }
  const engine = testEngine()
  expect(await listed(engine, 'test://')).toMatchObject({
    keys: ['a'],
    error: { message: expect.stringContaining('broke off') },
  })
  expect((await listed(engine, join(tempFolder(), 'absent'))).error?.kind).toBe('not-found')
})

it('previews the start of a large compressed file without fetching the rest', async () => {
  const backend = testBackend()
  const entries = Array.from({ length: 30_000 }, () => ({ id: randomBytes(20).toString('hex') }))
  const packed = await collect(compress(JSON.stringify({ log: { entries } }), 'zstd'))
  await new Storage(backend).write('capture', packed)
  const read = vi.spyOn(backend, 'read')
  const preview = await testEngine().call('storage:preview', {
    folder: 'test://',
    key: 'capture',
    bytes: 100,
  })
  expect(preview).toMatchObject({
    codec: 'zstd',
    opensInWharf: true,
    content: { as: 'json', isPartial: true },
  })
  expect(preview.content).toHaveProperty('text', expect.stringContaining('{\n  "log": {\n    "entries": [\n'))
  expect(read.mock.calls.map(([, { end }]) => end! < packed.length / 3)).toEqual([true])
})

it('tells text, specs, images and other data apart by content', async () => {
  const files = {
    utf16: Buffer.from('\ufeffopenapi: 3.1.0\r\ninfo: é', 'utf16le'),
    log: '[2025-01-01] started',
    svg: '<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg"/>',
    binary: Buffer.from([0, 0, 1, 2, 65]),
    damaged: Buffer.from('1f8b0800000000000003ffffffff', 'hex'),
  }
  const [{ call }, folder] = [testEngine(), folderWith(files)]
  const previews = await Promise.all(
    Object.keys(files).map((key) => call('storage:preview', { folder, key, bytes: 999 })),
  )
  expect(previews.map(({ content }) => content.as)).toEqual(['text', 'text', 'image', 'hex', 'nothing'])
  expect(previews.map(({ opensInWharf }) => opensInWharf)).toEqual([true, false, false, false, false])
})

it('queues nothing until clashes are decided, and then does as it was told', async () => {
  const engine = testEngine()
  const source = folderWith({ 'a.tar.gz': 'new', b: 'new', c: 'new', 'd/same': 'new', 'd/only': 'new' })
  const destination = folderWith({ 'a.tar.gz': 'old', b: 'old', c: 'old', 'd/same': 'old' })
  const request = { source, destination, keys: ['a.tar.gz', 'b', 'c', 'd/', 'd/only'], move: true }
  expect(await engine.call('transfers:add', request)).toMatchObject({ clashCount: 4 })
  expect(await engine.call('transfers:list')).toEqual([])

  await engine.call('transfers:add', {
    ...request,
    onClash: 'skip',
    choices: [
      ['a.tar.gz', 'keep-both'],
      ['b', 'replace'],
    ],
  })
  expect((await settled(engine)).map(({ state, skipCount }) => `${state} ${skipCount}`)).toEqual([
    'done 0',
    'done 0',
    'done 1',
  ])
  expect(contentOf(destination)).toEqual({
    'a.tar.gz': 'old',
    'a 2.tar.gz': 'new',
    b: 'new',
    c: 'old',
    'd/same': 'old',
    'd/only': 'new',
  })
  expect(contentOf(source)).toEqual({ c: 'new', 'd/same': 'new' })
  await expect(
    engine.call('transfers:add', { ...request, keys: ['d/'], destination: join(source, 'd') }),
  ).rejects.toThrow('inside itself')
})

it.skipIf(process.platform !== 'linux')(
  'keeps both of two files that would replace the same one',
  async () => {
    const [source, root] = [
      folderWith({ 'A.txt': 'upper', 'a.txt': 'lower' }),
      folderWith({ 'a.txt': 'old' }),
    ]
    testBackend(foldingDisk(root).backend)
    const engine = testEngine()
    const request = { source, destination: 'test://', keys: ['A.txt', 'a.txt'], move: true }
    await engine.call('transfers:add', { ...request, onClash: 'replace' })
    await settled(engine)
    expect(contentOf(root)).toEqual({ 'a.txt': 'upper', 'a 2.txt': 'lower' })
  },
)

it('makes one transfer of many files, and duplicates in place', async () => {
  const engine = testEngine()
  const keys = Array.from({ length: 120 }, (_, index) => `f${index}`)
  const source = folderWith(Object.fromEntries(keys.map((key) => [key, key])))
  await engine.call('transfers:add', { source, destination: source, keys, move: false })
  expect(await settled(engine)).toMatchObject([{ name: '120 items', state: 'done', done: { files: 120 } }])
  expect(contentOf(source)['f7 2']).toBe('f7')
})

it('takes an interrupted folder up after a restart, without copying again what had arrived', async () => {
  const backend = testBackend()
  const write = backend.write.bind(backend)
  const written: string[] = []
  let isStuck = true
  backend.write = async (key, content, options) => {
    if (isStuck && key.endsWith('slow')) {
      await new Promise((resolve) => options.signal!.addEventListener('abort', resolve))
    }
    const entry = await write(key, content, options)
    written.push(key)
    return entry
  }
  const first = testEngine()
  const source = folderWith({ 'd/quick': '1', 'd/slow': '2' })
  await first.call('transfers:add', { source, keys: ['d/'], destination: 'test://', move: false })
  await eventually(async () => expect(written).toEqual(['d/quick']))
  expect(first.busyWith()).toEqual([expect.stringContaining('1 transfer')])
  await first.close()

  isStuck = false
  expect(await settled(testEngine(first.home))).toMatchObject([
    { state: 'done', done: { files: 2 }, skipCount: 0 },
  ])
  expect(written).toEqual(['d/quick', 'd/slow'])
})

it('does not replace, on a retry, a file that was edited after it had arrived', async () => {
  const engine = testEngine()
  const source = folderWith({ 'd/edited': 'first', 'd/blocked': 'second' })
  const destination = folderWith({ 'd/edited': 'old', 'd/blocked/in': '' })
  await engine.call('transfers:add', { source, destination, keys: ['d/'], move: false, onClash: 'replace' })
  const [failed] = await settled(engine)
  fs.writeFileSync(join(destination, 'd/edited'), 'my own work')
  fs.utimesSync(join(destination, 'd/edited'), new Date(), new Date(Date.now() + 1000))
  fs.rmSync(join(destination, 'd/blocked'), { recursive: true })
  await engine.call('transfers:retry', { ids: [failed!.id] })
  expect(await settled(engine)).toMatchObject([{ state: 'done', skipCount: 1 }])
  expect(contentOf(destination)).toEqual({ 'd/edited': 'my own work', 'd/blocked': 'second' })
})

it('renames a prefix, changes only case, and never replaces by renaming', async () => {
  const storage = new Storage(testBackend())
  for (const key of ['old/a', 'old/in/b']) await storage.write(key, key)
  const { runJob } = testEngine()
  expect(await runJob('storage:rename', { folder: 'test://', key: 'old/', name: 'new' })).toBe('new/')
  expect(await filesOf(storage)).toEqual(['new/a', 'new/in/b'])

  const folder = folderWith({ readme: '1', other: '2' })
  await runJob('storage:rename', { folder, key: 'readme', name: 'README' })
  await expect(runJob('storage:rename', { folder, key: 'other', name: 'README' })).rejects.toThrow('already')
  await expect(runJob('storage:rename', { folder, key: 'other', name: '../out' })).rejects.toThrow('"/"')
  expect(contentOf(folder)).toEqual({ README: '1', other: '2' })
})

it("sends local deletions to the desktop's trash", async () => {
  const moveToTrash = vi.fn(async () => {})
  const folder = folderWith({ 'd/a': '', b: '' })
  const { runJob } = testEngine(tempFolder(), { moveToTrash })
  await runJob('storage:delete', { folder, keys: ['d/'], forGood: false })
  await runJob('storage:delete', { folder, keys: ['b'], forGood: true })
  expect([moveToTrash.mock.calls, contentOf(folder)]).toEqual([[[join(folder, 'd')]], { 'd/a': '' }])
})

it.skipIf(process.platform !== 'linux')('finds the trash without a desktop', async () => {
  const home = tempFolder()
  vi.stubEnv('HOME', home).stubEnv('XDG_DATA_HOME', home)
  onTestFinished(() => void vi.unstubAllEnvs())
  const folder = folderWith({ '*': 'binned', kept: 'kept' })
  await testEngine().runJob('storage:delete', { folder, keys: ['*'], forGood: false })
  expect([contentOf(folder), Object.values(contentOf(join(home, 'Trash/files')))]).toEqual([
    { kept: 'kept' },
    ['binned'],
  ])
})

it('keeps a secret through an edit, and gives it to nobody', async () => {
  const { call, runJob, events } = testEngine()
  const settings = { host: '127.0.0.1', user: 'me' }
  await runJob('connections:save', {
    name: 'a',
    type: 'sftp',
    settings: { ...settings, password: 'hunter2' },
  })
  await runJob('connections:save', { name: 'b', type: 'sftp', settings, editOf: 'a' })
  const list = await call('connections:list')
  expect(list).toEqual([{ name: 'b', type: 'sftp', settings, secretKeys: ['password'] }])
  expect(JSON.stringify(events)).not.toContain('hunter2')
})
