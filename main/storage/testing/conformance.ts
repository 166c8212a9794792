import { createHash, randomBytes } from 'node:crypto'
import { Readable } from 'node:stream'
import { gzipSync } from 'node:zlib'
import { describe, expect, it, onTestFinished } from 'vitest'
import type { Chunks, ListOptions } from '../backend'
import { collect } from '../content'
import { compareKeys } from '../keys'
import { MemoryBackend } from '../backends/memory/memory-backend'
import { forEachParallel } from '../parallel'
import { Storage } from '../storage'

export const AWKWARD_KEYS = [
  'a b+c%20&é/日本?.txt',
  ' leading and trailing ',
  'quote"\'<tag>#hash;=$@,',
  '.hidden/..dots..',
  'back\\slash*star:colon',
  'line\nbreak',
  'emoji-😀',
  'emoji-\uff5e',
  'decomposed-e\u0301',
]

export interface ConformanceOptions {
  /** The size of the largest file written. It should be past the backend's limit for one request. */
  largeBytes?: number
  /** The length of the longest listing. It should be past the server's page size. */
  manyKeys?: number
  /** Those of `AWKWARD_KEYS` that the service itself cannot hold. */
  impossibleKeys?: string[]
  /** For a service that keeps metadata, but has no place for headers such as `Content-Encoding`. */
  dropsHeaders?: boolean
  skip?: boolean
}

const HEADERS = {
  'cache-control': 'public, max-age=60',
  'content-disposition': 'attachment; filename="a b.txt"',
  'content-encoding': 'gzip',
  'content-language': 'de',
}
const TIME = Date.UTC(2021, 2, 4, 5, 6, 7, 891)
const md5 = (bytes: string | Buffer) => createHash('md5').update(bytes).digest('hex')
const failsWith = (work: Promise<unknown>, kind: string) => expect(work).rejects.toMatchObject({ kind })

export async function textAt(storage: Storage, key: string) {
  return (await storage.readBytes(key)).toString()
}

export async function keysOf(storage: Storage, options: ListOptions = {}) {
  const keys = []
  for await (const { key } of storage.entries(options)) keys.push(key)
  return keys
}

export async function filesOf(storage: Storage) {
  return (await keysOf(storage, { recursive: true })).filter((key) => !key.endsWith('/'))
}

/** What every backend must do. `openEmpty` gives each test an empty storage, which the suite closes. */
export function describeConformance(
  name: string,
  openEmpty: () => Storage | Promise<Storage>,
  {
    largeBytes = 20_000_000,
    manyKeys = 1050,
    impossibleKeys = [],
    dropsHeaders = false,
    skip = false,
  }: ConformanceOptions = {},
) {
  async function open(...keys: string[]) {
    const storage = await openEmpty()
    onTestFinished(() => storage.close())
    await forEachParallel(keys, 8, (key) => storage.write(key, key))
    return storage
  }

  describe.skipIf(skip)(`${name} conforms`, () => {
    it('reads back empty, small and large files, of known and unknown length', async () => {
      const storage = await open()
      for (const size of [0, 11, largeBytes]) {
        const bytes = randomBytes(size)
        const halves = () => Readable.from([bytes.subarray(0, size >> 1), bytes.subarray(size >> 1)])
        const written = await storage.write(`known-${size}`, halves(), { size })
        await storage.write(`unknown-${size}`, halves())
        expect(written).toMatchObject({ key: `known-${size}`, kind: 'file', size })
        expect(md5(await storage.readBytes(`known-${size}`))).toBe(md5(bytes))
        expect(md5(await storage.readBytes(`unknown-${size}`))).toBe(md5(bytes))
        expect(await storage.hash(`unknown-${size}`)).toBe(md5(bytes))
      }
    })

    it('keeps awkward names, and lists them in the order of their bytes', async () => {
      const keys = AWKWARD_KEYS.filter((key) => !impossibleKeys.includes(key))
      const storage = await open(...keys)
      expect(await filesOf(storage)).toEqual([...keys].sort(compareKeys))
      for (const key of keys) {
        await storage.copy(key, `copies/${key}`)
        expect(await textAt(storage, `copies/${key}`)).toBe(key)
      }
      await storage.removeAll('copies')
      expect(await storage.exists('copies')).toBe(false)
    })

    it('reads ranges, cut to the file', async () => {
      const storage = await open('0123456789')
      const range = async (start?: number, end?: number) =>
        (await storage.readBytes('0123456789', { start, end })).toString()
      expect([await range(2, 5), await range(7), await range(undefined, 3)]).toEqual(['234', '789', '012'])
      expect([await range(8, 99), await range(4, 4), await range(10), await range(99)]).toEqual([
        '89',
        '',
        '',
        '',
      ])
      const { entry, stream } = await storage.open('0123456789', { start: 1, end: 2 })
      stream.destroy()
      expect(entry.size).toBe(10)
    })

    it('tells files, folders and absence apart', async () => {
      const storage = await open('a/b.txt')
      expect(await storage.stat('a/b.txt')).toMatchObject({ key: 'a/b.txt', kind: 'file', size: 7 })
      expect(await storage.stat('a')).toMatchObject({ key: 'a/', kind: 'folder' })
      expect(await storage.stat('')).toMatchObject({ key: '', kind: 'folder' })
      expect(await storage.findFile('a')).toBeUndefined()
      for (const key of ['a/b', 'a/b.txt/', 'a/b.txt/c', 'x/y']) expect(await storage.exists(key)).toBe(false)
      await failsWith(storage.stat('nothing'), 'not-found')
      await expect(storage.read('nothing')).rejects.toMatchObject({
        kind: 'not-found',
        message: expect.stringContaining(storage.locationOf('nothing')),
      })
    })

    it('lists flat, recursively, by prefix and from a key', async () => {
      const storage = await open('a-1', 'a/x', 'a/y/z', 'a0', 'b')
      const files = async (options: ListOptions) =>
        (await keysOf(storage, { ...options, recursive: true })).filter((key) => !key.endsWith('/'))
      expect(await keysOf(storage)).toEqual(['a-1', 'a/', 'a0', 'b'])
      expect(await keysOf(storage, { prefix: 'a/' })).toEqual(['a/x', 'a/y/'])
      expect(await keysOf(storage, { prefix: 'a' })).toEqual(['a-1', 'a/', 'a0'])
      expect(await keysOf(storage, { after: 'a/' })).toEqual(['a0', 'b'])
      expect(await files({})).toEqual(['a-1', 'a/x', 'a/y/z', 'a0', 'b'])
      expect(await files({ prefix: 'a/y' })).toEqual(['a/y/z'])
      expect(await files({ after: 'a/x' })).toEqual(['a/y/z', 'a0', 'b'])
      const first = await storage.list({ limit: 2 })
      const second = await storage.list({ limit: 2, after: first.next })
      expect([...first.entries, ...second.entries].map(({ key }) => key)).toEqual(['a-1', 'a/', 'a0', 'b'])
      expect(second.next).toBeUndefined()
    })

    it('lists and removes more than a page of files and folders', async () => {
      const names = Array.from({ length: manyKeys }, (_, index) => `many/${String(index).padStart(5, '0')}`)
      const keys = names.map((each, index) => (index % 50 === 49 ? `${each}/inner` : each))
      const storage = await open(...keys, 'many-more')
      expect(await keysOf(storage, { prefix: 'many/' })).toEqual(keys.map((key) => key.replace('inner', '')))
      expect(await filesOf(storage.sub('many'))).toHaveLength(manyKeys)
      await storage.removeAll('many')
      expect(await keysOf(storage)).toEqual(['many-more'])
    }, 180_000)

    it('keeps time, content type and metadata as its features say', async () => {
      const storage = await open()
      const { timePrecisionMs, listsWrittenTimes, metadata } = storage.features
      const properties = { contentType: 'text/x-test', metadata: { owner: 'me', note: 'naïve 日本' } }
      await storage.write('a', 'content', { ...properties, modifiedAt: TIME })
      await storage.copy('a', 'b')
      const [listed] = (await storage.list()).entries
      for (const entry of [await storage.stat('a'), await storage.stat('b')]) {
        if (timePrecisionMs) expect(Math.abs(entry.modifiedAt - TIME)).toBeLessThan(timePrecisionMs)
        if (metadata !== 'none') expect(entry).toMatchObject(properties)
      }
      if (listsWrittenTimes) expect(listed!.modifiedAt).toBe((await storage.stat('a')).modifiedAt)
      if (metadata === 'none') return failsWith(storage.setProperties('a', { metadata: {} }), 'unsupported')

      await storage.setProperties('a', { metadata: { state: 'done' } })
      const changed = await storage.stat('a')
      expect([changed.metadata, changed.contentType]).toEqual([{ state: 'done' }, 'text/x-test'])
      if (timePrecisionMs) expect(Math.abs(changed.modifiedAt - TIME)).toBeLessThan(timePrecisionMs)
      expect(await textAt(storage, 'a')).toBe('content')
      await storage.write('b', 'plain again')
      expect((await storage.stat('b')).metadata ?? {}).toEqual({})
      await failsWith(storage.setProperties('nothing', {}), 'not-found')
    })

    it('keeps headers through copies, moves and edits, and reads encoded content as stored', async () => {
      const storage = await open()
      const packed = gzipSync('content')
      const { metadata } = storage.features
      const headers = metadata === 'none' || dropsHeaders ? undefined : HEADERS
      await storage.write('a', packed, { headers: HEADERS })
      await storage.copy('a', 'b')
      await storage.move('b', 'c')
      await storage.write('d', 'replaced')
      await storage.copy('c', 'd')
      if (headers)
        await storage.setProperties('d', { contentType: 'text/x-test', metadata: { state: 'done' } })
      expect((await storage.stat('d')).headers).toEqual(headers)
      expect(await storage.readBytes('d')).toEqual(packed)
      expect(await storage.readBytes('d', { start: 2, end: 9 })).toEqual(packed.subarray(2, 9))

      const elsewhere = new Storage(new MemoryBackend())
      await storage.move('d', 'd', { to: elsewhere })
      expect((await elsewhere.stat('d')).headers).toEqual(headers)
      await elsewhere.move('d', 'e', { to: storage })
      expect((await storage.stat('e')).headers).toEqual(metadata === 'native' ? headers : undefined)
      await storage.write('a', 'plain again')
      expect((await storage.stat('a')).headers).toBeUndefined()

      await storage.write('named', '', { headers: { 'content-disposition': 'inline; filename="é日.txt"' } })
      const disposition = (await storage.stat('named')).headers?.['content-disposition']
      if (headers) expect(decodeURIComponent(disposition!)).toBe('inline; filename="é日.txt"')
    })

    it('applies conditions to writes, reads, copies and removals', async () => {
      const storage = await open('other')
      const first = await storage.write('a', 'one', { ifAbsent: true })
      expect((await storage.stat('a')).version).toBe(first.version)
      expect((await storage.list()).entries[0]!.version).toBe(first.version)
      await failsWith(storage.write('a', 'two', { ifAbsent: true }), 'already-exists')
      await failsWith(storage.copy('other', 'a', { ifAbsent: true }), 'already-exists')
      await failsWith(storage.move('other', 'a', { ifAbsent: true }), 'already-exists')
      await storage.write('a', 'three', { ifVersion: first.version })
      const stale = { ifVersion: first.version }
      await failsWith(storage.write('a', 'four', stale), 'conflict')
      await failsWith(storage.write('a', Readable.from([randomBytes(largeBytes)]), stale), 'conflict')
      await failsWith(storage.write('absent', 'four', stale), 'conflict')
      await failsWith(storage.read('a', stale), 'conflict')
      await failsWith(storage.remove('a', stale), 'conflict')
      await failsWith(storage.copy('a', 'b', { ifSourceVersion: first.version }), 'conflict')
      expect(await textAt(storage, 'a')).toBe('three')
      expect(await filesOf(storage)).toEqual(['a', 'other'])
    })

    it('lets one of several racing create-only writes win', async (test) => {
      const storage = await open()
      if (!storage.features.conditionalWrites) return test.skip('conditions are not atomic here')
      const results = await Promise.allSettled(
        ['0', '1', '2', '3'].map((text) => storage.write('a', text, { ifAbsent: true })),
      )
      const winners = results.flatMap(({ status }, index) => (status === 'fulfilled' ? String(index) : []))
      expect(winners).toEqual([await textAt(storage, 'a')])
    })

    it('keeps the old content when a write fails, is cancelled or is not what was promised', async () => {
      const storage = await open('old')
      const controller = new AbortController()
      const broken = new Error('the source broke')
      async function* breaking() {
        yield randomBytes(largeBytes)
        throw broken
      }
      async function* stalling() {
        yield randomBytes(100)
        controller.abort()
        await new Promise(() => {})
      }
      await expect(storage.write('old', breaking())).rejects.toBe(broken)
      await failsWith(storage.write('old', stalling(), { signal: controller.signal }), 'cancelled')
      await failsWith(storage.write('new', Readable.from(['short']), { size: 9 }), 'corrupt')
      await failsWith(storage.write('new', Readable.from(['other']), { md5: md5('promised') }), 'corrupt')
      await failsWith(storage.list({ signal: controller.signal }), 'cancelled')
      expect(await textAt(storage, 'old')).toBe('old')
      expect(await filesOf(storage)).toEqual(['old'])
    })

    it('copies and moves, replacing what is there', async () => {
      const storage = await open('a', 'taken')
      await storage.copy('a', 'deep/er/b')
      expect(await storage.move('deep/er/b', 'taken')).toMatchObject({ key: 'taken', size: 1 })
      await storage.move('a', 'c', { to: storage.sub('new') })
      expect(await filesOf(storage)).toEqual(['new/c', 'taken'])
      await failsWith(storage.copy('nothing', 'x'), 'not-found')
      await failsWith(storage.move('nothing', 'x'), 'not-found')
      await failsWith(storage.move('taken', 'taken'), 'bad-input')
      expect(await textAt(storage, 'taken')).toBe('a')
    })

    it('moves onto a file of the same size, from within and from elsewhere', async () => {
      const storage = await open('a', 'b')
      await storage.move('a', 'b')
      expect([await filesOf(storage), await textAt(storage, 'b')]).toEqual([['b'], 'a'])
      const elsewhere = new Storage(new MemoryBackend())
      await elsewhere.write('c', 'c')
      await elsewhere.move('c', 'b', { to: storage, ifVersion: (await storage.stat('b')).version })
      expect([await filesOf(storage), await textAt(storage, 'b')]).toEqual([['b'], 'c'])
    })

    it('shows a copy to whoever asks, and keeps a linked copy when its source is replaced', async () => {
      const storage = await open('a')
      let seen = ''
      async function* through(content: Chunks) {
        seen = (await collect(content)).toString()
        yield Buffer.from(seen)
      }
      await storage.copy('a', 'watched', { through })
      await storage.copy('a', 'kept/a', { mayLink: true })
      await storage.write('a', 'replaced')
      expect([seen, await textAt(storage, 'watched'), await textAt(storage, 'kept/a')]).toEqual([
        'a',
        'a',
        'a',
      ])
    })

    it('makes and removes folders', async () => {
      const storage = await open('full/file')
      await storage.mkdir('empty/inner')
      await storage.mkdir('empty/inner')
      expect(await keysOf(storage, { prefix: 'empty/' })).toEqual(['empty/inner/'])
      expect(await keysOf(storage, { prefix: 'empty/inner/' })).toEqual([])
      await failsWith(storage.rmdir('full'), 'conflict')
      await storage.rmdir('empty/inner')
      await storage.rmdir('nothing')
      await storage.remove('nothing')
      await storage.removeAll('nothing')
      await storage.remove('full/file')
      expect(await storage.exists('empty/inner')).toBe(false)
      expect(await filesOf(storage)).toEqual([])
    })

    it('keeps a view inside its folder', async () => {
      const storage = await open('secret', 'view/a')
      const view = storage.sub('view')
      await view.write('b', 'b')
      expect(await keysOf(view)).toEqual(['a', 'b'])
      await failsWith(view.read('../secret'), 'bad-input')
      await failsWith(view.write('x/../../secret', ''), 'bad-input')
      await failsWith(view.list({ prefix: '../' }), 'bad-input')
      await failsWith(view.removeAll('..'), 'bad-input')
      expect(await filesOf(storage)).toEqual(['secret', 'view/a', 'view/b'])
    })

    it('signs links that get and put one file', async () => {
      const key = AWKWARD_KEYS[0]!
      const storage = await open(key)
      if (!storage.features.signedLinks) return failsWith(storage.signedLink(key), 'unsupported')
      expect(await (await fetch(await storage.signedLink(key))).text()).toBe(key)
      const link = await storage.signedLink('put', { method: 'PUT' })
      // Azure insists on this header, and the others ignore it.
      const headers = { 'x-ms-blob-type': 'BlockBlob' }
      expect((await fetch(link, { method: 'PUT', body: Buffer.from('sent'), headers })).ok).toBe(true)
      expect(await textAt(storage, 'put')).toBe('sent')
    })
  })
}
