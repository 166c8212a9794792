import * as fs from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import fc from 'fast-check'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { WharfError } from '../../shared/errors'
import { folderWith, tempFolder } from '../testing/temp'
import { LocalBackend } from './backends/local/local-backend'
import { MemoryBackend } from './backends/memory/memory-backend'
import { findItem, openFolder, openItem, openStorage } from './locations'
import { Storage } from './storage'
import { filesOf, textAt } from './testing/conformance'
import { contentOf, foldingDisk, latin1Path } from './testing/folders'
import { hasOpenSsh, startOpenSsh } from './testing/servers'
import { transfer, type TransferRequest } from './transfer'

async function send(from: Storage, to: Storage, request: Partial<TransferRequest>, keys = ['', '']) {
  const notes = { skips: [] as string[], failures: [] as string[] }
  await transfer(
    { storage: from, key: keys[0]! },
    { storage: to, key: keys[1]! },
    {
      onSkip: (message) => notes.skips.push(message),
      onFailure: ({ message }) => notes.failures.push(message),
      ...request,
    },
  )
  return notes
}

async function bucketWith(files: Record<string, string>) {
  const storage = new Storage(new MemoryBackend(), { location: 'bucket:' })
  for (const [key, text] of Object.entries(files)) await storage.write(key, text)
  return storage
}

describe('names that a disk cannot tell apart', () => {
  it('do not replace each other there, and are all moved to a disk that can', async () => {
    const files = { 'A.txt': 'upper', 'a.txt': 'lower', 'e\u0301': 'apart', é: 'joined' }
    const [bucket, folding, exact] = [await bucketWith(files), tempFolder(), folderWith({ 'a.txt': 'old' })]
    expect((await send(bucket, foldingDisk(folding), { move: true })).failures).toEqual([
      'bucket:a.txt: the destination cannot tell its name from that of bucket:A.txt',
      expect.stringContaining('bucket:é: '),
    ])
    expect([contentOf(folding), await filesOf(bucket)]).toEqual([
      { 'a.txt': 'upper', é: 'apart' },
      ['a.txt', 'é'],
    ])

    await send(await bucketWith(files), await openFolder(exact), { move: true })
    if (process.platform === 'linux') expect(contentOf(exact)).toEqual(files)
  })

  it('never cost a move any content', async () => {
    const key = fc
      .array(fc.constantFrom('a', 'A', 'b'), { minLength: 1, maxLength: 2 })
      .map((names) => names.join('/'))
    const property = fc.asyncProperty(fc.uniqueArray(key, { minLength: 1, maxLength: 6 }), async (keys) => {
      const [bucket, root] = [
        await bucketWith(Object.fromEntries(keys.map((each) => [each, each]))),
        tempFolder(),
      ]
      await send(bucket, foldingDisk(root), { move: true })
      expect([...Object.values(contentOf(root)), ...(await filesOf(bucket))].sort()).toEqual(keys.sort())
    })
    await fc.assert(property, { seed: 4, numRuns: 25 })
  })
})

describe('a move by copying onto a file of the same size', () => {
  it('keeps a file that one disk shows in two places', async () => {
    const root = folderWith({ 'real/file': 'content' })
    const backend = new LocalBackend(root)
    const localPath = backend.localPath.bind(backend)
    backend.localPath = (key) => localPath(key.replace('mounted/', 'real/'))
    // No rename crosses from one mount to another.
    vi.spyOn(backend, 'move').mockResolvedValueOnce(undefined)
    await new Storage(backend).move('real/file', 'mounted/file')
    expect(contentOf(root)).toEqual({ 'real/file': 'content' })
  })

  it('leaves nothing behind when the source cannot be removed', async () => {
    const [from, to] = [await bucketWith({ a: 'new' }), await bucketWith({ a: 'old' })]
    from.backend.remove = () => Promise.reject(new WharfError('denied', 'read only'))
    await expect(from.move('a', 'a', { to })).rejects.toThrow('read only')
    expect([await filesOf(to), await textAt(from, 'a')]).toEqual([['a'], 'new'])
  })

  it.each(['read', 'remove'])('keeps what is written at the destination during its %s', async (step) => {
    const [from, to] = [await bucketWith({ a: 'new' }), await bucketWith({ a: 'old' })]
    const [{ version }, original] = [await to.stat('a'), from.backend[step].bind(from.backend)]
    from.backend[step] = (...args) => to.write('a', 'theirs').then(() => original(...args))
    await expect(from.move('a', 'a', { to, ifVersion: version })).rejects.toMatchObject({ kind: 'conflict' })
    expect(await textAt(to, 'a')).toBe('theirs')
    expect([...(await filesOf(from)), ...(await filesOf(to))]).toHaveLength(2)
  })

  it('says where the file is when its last step fails, even if the source is taken again', async () => {
    const [from, to] = [await bucketWith({ a: 'new' }), await bucketWith({ a: 'old' })]
    to.backend.move = () =>
      from.write('a', 'another').then(() => Promise.reject(new WharfError('no-space', 'full')))
    const { message } = await from.move('a', 'a', { to }).catch((thrown) => thrown)
    expect(await textAt(to, /safe at bucket:(.+)/.exec(message)![1]!)).toBe('new')
  })
})

it('finishes a move onto a hard link of the same file', async () => {
  const root = folderWith({ a: 'content' })
  fs.linkSync(join(root, 'a'), join(root, 'b'))
  await (await openFolder(root)).move('a', 'b')
  expect(contentOf(root)).toEqual({ b: 'content' })
})

it.skipIf(process.platform !== 'linux')(
  'fails for what a move leaves, and for files that a copy cannot reach',
  async () => {
    const root = folderWith({ plain: '' })
    fs.symlinkSync('plain', join(root, 'link'))
    fs.writeFileSync(latin1Path(root, 'café'), '')
    const disk = await openFolder(root)
    expect(await send(disk, await bucketWith({}), {})).toEqual({
      skips: [`${root}/link was skipped: it is a link`],
      failures: [`${root}/caf\ufffd: it was not copied, because its name is not UTF-8`],
    })
    expect((await send(disk, await bucketWith({}), { move: true })).failures).toContain(
      `${root}/link: it was not moved, because it is a link`,
    )
  },
)

it('moves the folders of a backend that gives them a size', async () => {
  const [root, bucket] = [folderWith({ 'in/a': 'a' }), await bucketWith({})]
  const backend = new LocalBackend(root)
  const list = backend.list.bind(backend)
  backend.list = async function* (options) {
    for await (const batch of list(options))
      yield batch.map((entry) => (entry.kind === 'folder' ? { ...entry, size: 4096 } : entry))
  }
  expect(await send(new Storage(backend), bucket, { move: true })).toEqual({ skips: [], failures: [] })
  expect([await filesOf(bucket), fs.readdirSync(root)]).toEqual([['in/a'], []])
})

it('does not move a file to a name that would be cleared away as a leftover', async () => {
  const bucket = await bucketWith({ '.wharf-tmp-notes': 'mine' })
  expect((await send(bucket, await openFolder(tempFolder()), { move: true })).failures).toHaveLength(1)
  expect(await filesOf(bucket)).toEqual(['.wharf-tmp-notes'])
})

it('keeps the source of a large move that is damaged on its way', async () => {
  const [from, root] = [await bucketWith({}), tempFolder()]
  const [to, content] = [await openFolder(root), Buffer.alloc(70_000_000, 'seven b')]
  const entry = await from.write('big', content)
  const damaged = [content.subarray(1), Buffer.from('!')]
  vi.spyOn(from.backend, 'read').mockResolvedValueOnce({ entry, stream: Readable.from(damaged) })
  await expect(from.move('big', 'big', { to })).rejects.toThrow(
    'bucket:big: the content does not match its MD5',
  )
  expect(fs.readdirSync(root)).toEqual([])
  expect(await from.move('big', 'big', { to })).toMatchObject({ size: content.length })
})

describe('removing a folder', () => {
  it.skipIf(process.platform !== 'linux')('takes names that are not UTF-8 along', async () => {
    const root = folderWith({ 'old/in/a': '' })
    fs.writeFileSync(latin1Path(join(root, 'old/in'), 'café'), '')
    fs.mkdirSync(latin1Path(join(root, 'old'), 'été/noël'), { recursive: true })
    await expect(findItem(await openItem(join(root, 'old/in/caf\ufffd')), {})).rejects.toThrow('not UTF-8')
    await (await openFolder(root)).removeAll('old')
    expect(fs.readdirSync(root)).toEqual([])
  })

  it('names the file that cannot be removed, and asks for no key that leads outside', async () => {
    const bucket = await bucketWith({ 'old/a': '', 'locked/in/b': '' })
    await bucket.backend.write('old/../kept', Buffer.alloc(0), {})
    const remove = vi.spyOn(bucket.backend, 'remove')
    await expect(bucket.removeAll('old')).rejects.toThrow(
      'bucket:old/../kept: it cannot be removed: its name',
    )
    expect(remove.mock.calls.map(([key]) => key)).toEqual(['old/a'])
    remove.mockRejectedValue(new WharfError('denied', 'locked'))
    await expect(bucket.removeAll('locked')).rejects.toThrow('bucket:locked/in/b: locked')
  })
})

it('follows a link before the ".." after it, as the shell does', async () => {
  const root = folderWith({ x: 'wrong', 'far/x': 'right', 'far/in/y': '' })
  fs.symlinkSync('far/in', join(root, 'link'))
  const { storage, key } = await openItem(`${root}/link/../x`)
  expect(await textAt(storage, key)).toBe('right')
})

it.skipIf(!hasOpenSsh())(
  'over SFTP, neither takes a link for its folder nor a file for another',
  async () => {
    const ssh = await startOpenSsh()
    const storage = await openStorage('sftp', ssh.settings)
    onTestFinished(() => storage.close().finally(ssh.stop))
    await storage.write('real/a', 'content')
    fs.symlinkSync('real', join(ssh.root, 'link'))
    await expect(findItem({ storage, key: 'link/' }, {})).rejects.toThrow('it is a link')
    await expect(storage.move('link/a', 'real/a')).rejects.toThrow('the same file')
    expect(await textAt(storage, 'real/a')).toBe('content')
  },
)
