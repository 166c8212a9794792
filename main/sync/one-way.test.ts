import { chmodSync, mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { openStorage } from '../storage/locations'
import { check, copy, listKeptFiles, move, purgeTrash, restoreFile, type SyncEvent } from './index'
import { before, deny, LONG_AGO, numbered, pair, underAlias } from './testing/trees'

const DAY_MS = 86_400_000

describe('copy and mirror', () => {
  test('copy keeps times and modes, deletes nothing, and does nothing the second time', async () => {
    const { a, b, run } = pair({ 'bin/run': '#!', changed: 'new text' }, { changed: 'old', extra: 'x' })
    chmodSync(a.path('bin/run'), 0o700)
    expect(await run({ mode: 'copy' })).toMatchObject({ ok: true, created: 1, updated: 1, bytes: 10 })
    expect(b.files()).toEqual({ ...a.files(), extra: 'x' })
    expect(statSync(b.path('bin/run'))).toMatchObject({ mtimeMs: LONG_AGO * 1000, mode: 0o100700 })
    expect((await run({ mode: 'copy' })).changes).toEqual([])
  })

  test('a mirror deletes last, renames what moved, and swaps files and folders', async () => {
    const { a, b, run } = pair(
      { 'z/new': '1', moved: 'same', x: 'file', 'y/in': 'inner' },
      { 'a/extra': '22', old: 'same', 'x/in': '3', y: '4' },
    )
    const { changes } = await run({ mode: 'mirror' })
    expect(b.files()).toEqual(a.files())
    expect(changes.slice(-2).map(({ kind, path }) => `${kind} ${path}`)).toEqual([
      'delete a/extra',
      'remove-folder a/',
    ])
    expect(changes).toContainEqual(expect.objectContaining({ kind: 'rename', otherPath: 'old' }))
    expect(await b.kept()).toEqual(['a/extra: 22', 'x/in: 3', 'y: 4'])
  })

  test('a mirror removes a folder whose files had metadata', async () => {
    const { b, run } = pair({ f: '1' })
    await b.storage().write('dir/g', '22', { metadata: { owner: 'me' } })
    await run({ mode: 'mirror' })
    expect(b.has('dir')).toBe(false)
  })

  test('without deleting, a file against a folder fails alone', async () => {
    const { b, run } = pair({ x: 'file', y: '1' }, { 'x/in': '3' })
    expect(await run({ mode: 'copy' })).toMatchObject({ ok: false, failures: [{ path: 'x' }] })
    expect(b.files()).toEqual({ 'x/in': '3', y: '1' })
  })

  test('a missing source is an error, and an empty one stops a mirror', async () => {
    const { a, b, run } = pair({}, { f: '1' })
    expect((await run({ mode: 'mirror' })).stop?.reason).toBe('emptied')
    a.remove('')
    await expect(run({ mode: 'mirror', force: true })).rejects.toMatchObject({ kind: 'not-found' })
    expect(b.files()).toEqual({ f: '1' })
  })

  test('one file is copied into a folder, or to a name', async () => {
    const { a, b, home } = pair({ f: '1', g: '2' })
    await copy(a.path('f'), b.root, { home })
    await copy(a.path('f'), b.path('sub/renamed'), { home })
    await copy(a.path('g'), b.path('f'), { home })
    expect([b.files(), await b.kept()]).toEqual([{ f: '2', 'sub/renamed': '1' }, ['f: 1']])
  })

  test('overlapping roots are refused, also through a link', async () => {
    const { a, b, home } = pair({ 'sub/f': '1', 'sub2/g': '2' })
    symlinkSync(a.path('sub'), b.path('link'))
    for (const other of [a.root, a.path('sub'), a.path('new/deep'), b.path('link')]) {
      await expect(copy(a.root, other, { home })).rejects.toThrow(/same place|must not overlap/)
    }
    expect((await copy(a.path('sub'), a.path('sub2'), { home })).ok).toBe(true)
  })

  test.each(['copy', 'mirror', 'move', 'two-way'] as const)(
    'a dry run of %s writes nothing at all',
    async (mode) => {
      const { a, b, home, run } = pair({ f: '1' })
      b.remove('')
      expect(await run({ mode, dryRun: true })).toMatchObject({
        created: 1,
        changes: [{ kind: 'create', path: 'f' }],
      })
      expect([readdirSync(a.root), b.has(''), readdirSync(home)]).toEqual([['f'], false, []])
    },
  )

  test.each(['copy', 'two-way'] as const)(
    '%s of many small files keeps content, times, modes and metadata',
    async (mode) => {
      const { a, b, run } = pair({ ...numbered(300, 'one', 'x/'), ...numbered(300, 'two', 'y/z/') })
      chmodSync(a.path('x/1.txt'), 0o700)
      await a.storage().write('meta/f', 'text', { metadata: { owner: 'me' } })
      const onEvent = ({ event }: SyncEvent) => event === 'listed' && b.write({ 'x/2.txt': 'came first' })
      expect(await run({ mode, onEvent })).toMatchObject({ created: 600, failures: [{ path: 'x/2.txt' }] })
      expect(b.files()).toEqual({ ...a.files(), 'x/2.txt': 'came first' })
      expect(readdirSync(b.path('x'))).toHaveLength(300)
      expect(statSync(b.path('x/1.txt'))).toMatchObject({ mtimeMs: LONG_AGO * 1000, mode: 0o100700 })
      expect((await b.storage().stat('meta/f')).metadata).toEqual({ owner: 'me' })
      a.remove('x/3.txt')
      expect(await run({ mode })).toMatchObject({ unchanged: 599, deleted: mode === 'copy' ? 0 : 1 })
    },
  )
})

describe('comparing', () => {
  test.each([
    [{}, ['size', 'time']],
    [{ compare: 'size' }, ['size']],
    [{ compare: 'checksum' }, ['hidden', 'size', 'time']],
    [{ ignoreExisting: true }, []],
    [{ skipNewer: true }, ['size']],
  ] as const)('with %j', async (options, updated) => {
    const { b, run } = pair(
      { size: 'long', time: 'aaa', hidden: 'aaa', touched: 'aaa' },
      { size: 's', hidden: 'bbb' },
    )
    b.write({ time: 'bbb', touched: 'aaa' }, LONG_AGO + 9)
    const { changes } = await run({ mode: 'copy', ...options })
    expect(changes.map(({ path }) => path).sort()).toEqual(updated)
  })

  test.each([
    [{ include: ['*.{jpg,png}'] }, ['a.jpg', 'dir/b.png']],
    [{ exclude: ['dir'] }, ['.hidden', 'a.jpg', 'big.bin', 'fresh']],
    [{ exclude: ['/a.jpg', 'cache/**', '.*', 'fresh/'] }, ['big.bin', 'dir/b.png', 'fresh']],
    [{ include: ['dir/'], exclude: ['*.png'] }, ['dir/cache/c']],
    [{ minSize: 5 }, ['big.bin']],
    [{ maxAgeMs: DAY_MS }, ['fresh']],
    [{ minAgeMs: DAY_MS, maxSize: 1, exclude: ['dir'] }, ['.hidden', 'a.jpg']],
  ])('the filter %j', async (filters, copied) => {
    const { a, b, run } = pair({
      'a.jpg': '1',
      'dir/b.png': '2',
      'dir/cache/c': '3',
      'big.bin': '123456',
      '.hidden': '4',
    })
    a.write({ fresh: '5' })
    await run({ mode: 'copy', filters })
    expect(Object.keys(b.files()).sort()).toEqual(copied)
  })

  test.each([
    ['Program Files (x86)', 'Program Files (x86)/f', 'Program Files x86/f'],
    ['* (1).txt', 'dir/report (1).txt', 'dir/report 1.txt'],
    ['/app/(auth)/', 'app/(auth)/f', 'app/auth/f'],
    ['[...slug].tsx', 'dir/[...slug].tsx', 'dir/slug.tsx'],
    ['*.(jpg|png)', 'a.png', 'a.gif'],
    ['a\\(1\\)', 'a(1)', 'a1'],
  ])('a mirror that excludes %s spares %s', async (glob, spared, other) => {
    const { b, run } = pair({ f: '1' }, { [spared]: '2', [other]: '3' })
    await run({ mode: 'mirror', filters: { exclude: [glob] } })
    expect(b.files()).toEqual({ f: '1', [spared]: '2' })
  })

  test('a mirror leaves what is excluded, and the copy of a file that is too large', async () => {
    const { b, run } = pair({ f: '1', grown: 'too large' }, { 'dir/x.log': '2', grown: '3' })
    await run({ mode: 'mirror', filters: { exclude: ['*.log'], maxSize: 3 } })
    expect(b.files()).toEqual({ f: '1', 'dir/x.log': '2', grown: '3' })
  })
})

describe('move', () => {
  test('removes a source only once the destination holds its content', async () => {
    const { a, b, run } = pair(
      { 'dir/new': '1', same: 's', lookalike: 'aaa', stuck: 'x' },
      { same: 's', lookalike: 'bbb' },
    )
    mkdirSync(a.path('empty'))
    await run({ mode: 'move' }, { right: b.storage(before('move', 'stuck', deny)) })
    expect([readdirSync(a.root), b.has('empty')]).toEqual([['stuck'], true])
    expect([b.files(), await b.kept()]).toEqual([
      { 'dir/new': '1', same: 's', lookalike: 'aaa' },
      ['lookalike: bbb'],
    ])
  })

  test('refuses two addresses of one place', async () => {
    const { a, run } = pair({ 'dir/f': 'only copy' })
    await expect(run({ mode: 'move' }, { right: underAlias(a.root) })).rejects.toThrow('same place')
    expect(readdirSync(a.path('dir'))).toEqual(['f'])
  })

  test('fails for what a link at the destination keeps out', async () => {
    const { a, b, run } = pair({ 'sub/f': '1', g: '2' })
    for (const name of ['sub', 'harmless']) symlinkSync('elsewhere', b.path(name))
    expect(await run({ mode: 'move' })).toMatchObject({
      ok: false,
      failures: [{ path: 'sub' }],
      warnings: [{ path: 'harmless' }],
    })
    expect(a.files()).toEqual({ 'sub/f': '1' })
  })

  test('refuses a link to a file, which a copy follows under its own name', async () => {
    const { a, b, home } = pair({ real: '1' })
    symlinkSync('real', a.path('link'))
    await expect(move(a.path('link'), b.root, { home })).rejects.toThrow('it is a link')
    await copy(a.path('link'), b.root, { home })
    expect(b.files()).toEqual({ link: '1' })
  })

  test('leaves a source whose name is taken, when told to ignore existing files', async () => {
    const { a, run } = pair({ f: 'mine' }, { f: 'theirs' })
    await run({ mode: 'move', ignoreExisting: true })
    expect(a.files()).toEqual({ f: 'mine' })
  })
})

describe('what cannot be carried', () => {
  test.runIf(process.platform === 'linux').each(['copy', 'mirror', 'move'] as const)(
    'fails a %s, and a check',
    async (mode) => {
      const { a, b, home, run } = pair({ fine: '1', 'caf\u00e9': '2', 'cafe\u0301': '3' })
      writeFileSync(Buffer.from(a.path('latin \xe9'), 'latin1'), '4')
      const report = await run({ mode })
      expect([report.ok, report.failures.length, b.files()]).toEqual([false, 2, { fine: '1' }])
      expect((await check(a.root, b.root, { home })).failures).toHaveLength(2)
    },
  )

  test('a link is a warning for a copy, and a failure for a move', async () => {
    const { a, run } = pair({ f: '1' })
    symlinkSync('f', a.path('link'))
    expect(await run({ mode: 'copy' })).toMatchObject({ ok: true, warnings: [{ path: 'link' }] })
    expect(await run({ mode: 'move' })).toMatchObject({ ok: false, failures: [{ path: 'link' }] })
  })

  test('a mirror deletes nothing that may have moved behind a link', async () => {
    const { b, run } = pair({ 'sub/f': '1', g: '2' }, { f: '1', g: '2' })
    symlinkSync('elsewhere', b.path('sub'))
    expect(await run({ mode: 'mirror' })).toMatchObject({ ok: false, deleted: 0 })
  })

  test("Wharf's data folder may be copied, but not changed", async () => {
    const { a, b, run } = pair({ f: '1' }, { 'secrets.json': '2' })
    await expect(run({ mode: 'mirror', home: b.root })).rejects.toThrow('own data folder')
    await expect(run({ mode: 'move', home: a.root })).rejects.toThrow('own data folder')
    expect((await run({ mode: 'copy', home: a.root })).ok).toBe(true)
  })
})

describe('one side inside the other, under another address', () => {
  const files = { 'in/f': '1', 'in/deep/g': '22', h: '333' }

  test.each(['copy', 'mirror', 'move', 'two-way'] as const)('%s refuses in both directions', async (mode) => {
    const { a, run } = pair(files)
    const [outer, inner] = [a.storage(), underAlias(a.path('in'))]
    for (const sides of [
      { left: outer, right: inner },
      { left: inner, right: outer },
    ])
      await expect(run({ mode, keepDays: 0 }, sides)).rejects.toThrow('must not overlap')
    expect([a.files(), readdirSync(a.root), readdirSync(a.path('in'))]).toEqual([
      files,
      ['h', 'in'],
      ['deep', 'f'],
    ])
  })

  test('a mere copy of one side inside the other is no obstacle', async () => {
    const { b, run } = pair({ f: '1' }, { 'snapshot/f': '1' })
    expect((await run({ mode: 'copy' })).ok).toBe(true)
    expect(readdirSync(b.path('snapshot'))).toEqual(['f'])
  })
})

describe('check', () => {
  const large = 'x'.repeat(2 * 1024 * 1024)

  test('says what it has not verified, and content settles it', async () => {
    const same = { same: 's', empty: '', large }
    const { a, b, home } = pair(
      { ...same, hidden: `${large}a`, longer: large, mine: '1' },
      { ...same, hidden: `${large}b`, longer: `${large}+`, 'd/theirs': '2' },
    )
    expect(await check(a.root, b.root, { home })).toMatchObject({ differ: ['longer'], unverified: 3 })
    expect(await check(a.root, b.root, { home, compare: 'checksum' })).toMatchObject({
      ok: false,
      match: ['empty', 'large', 'same'],
      differ: ['hidden', 'longer'],
      sourceOnly: ['mine'],
      destinationOnly: ['d/theirs'],
      unverified: 0,
    })
  })

  test('among many files, those that differ are found', async () => {
    const files = Object.assign({}, ...Array.from({ length: 40 }, (_, at) => numbered(10, 'x', `${at}/`)))
    const { a, b, home, run } = pair(files, { ...files, '39/7.txt': 'y 7', '20/0.txt': 'x 0 and more' })
    const report = await check(a.root, b.root, { home, compare: 'checksum' })
    expect([report.match.length, report.differ]).toEqual([398, ['20/0.txt', '39/7.txt']])
    expect(await run({ dryRun: true })).toMatchObject({ unchanged: 398, conflicts: { length: 2 } })
  })

  test('a file that cannot be hashed is not equal', async () => {
    const { a, home } = pair({ f: '1' })
    const memory = await openStorage('memory')
    await memory.write('f', '1')
    const report = await check(a.storage(before('hash', 'f', deny)), memory, { home, compare: 'checksum' })
    expect(report).toMatchObject({ ok: false, match: [], differ: [], failures: [{ path: 'f' }] })
  })
})

describe('limits', () => {
  test('the bandwidth limit holds for all transfers together', async () => {
    const { run } = pair(numbered(4, 'x'.repeat(10_000)))
    expect((await run({ mode: 'copy', bytesPerSecond: 100_000 })).durationMs).toBeGreaterThan(300)
  })

  test('no more files are in flight than asked for', async () => {
    const { b, run } = pair(numbered(12))
    const flight = { now: 0, most: 0 }
    const right = b.storage(({ method, when }) => {
      if (method === 'copy') flight.most = Math.max(flight.most, (flight.now += when === 'before' ? 1 : -1))
    })
    await run({ mode: 'copy', transfers: 3 }, { right })
    expect(flight.most).toBe(3)
  })

  test.each([
    [0, 1],
    [3, 3],
  ])('an error limit of %i ends the run after %i', async (maxErrors, count) => {
    const { b, run } = pair(numbered(9))
    const right = b.storage(({ method }) => (method === 'copy' ? deny() : undefined))
    const { failures, interruption } = await run({ mode: 'copy', transfers: 1, maxErrors }, { right })
    expect([failures.length, interruption]).toEqual([count, 'too-many-errors'])
  })
})

describe('trash', () => {
  test('a restored file displaces nothing for good, and kept files expire', async () => {
    const { b, run } = pair({ f: 'second' }, { f: 'first' })
    await run({ mode: 'copy', keepDays: 7 })
    const [kept] = await listKeptFiles(b.storage())
    expect(kept.expiresAt - kept.keptAt).toBe(7 * DAY_MS)
    await purgeTrash(b.storage(), Date.now() + 6 * DAY_MS)
    await restoreFile(b.storage(), kept)
    expect([b.files(), await b.kept()]).toEqual([{ f: 'first' }, ['f: second']])
    await purgeTrash(b.storage(), Date.now() + 31 * DAY_MS)
    expect(readdirSync(b.root)).toEqual(['f'])
  })

  test('a run clears what has expired, and keeps nothing when told so', async () => {
    const { b, run } = pair(
      { f: 'second' },
      { f: 'first', '.wharf-trash/20200101-000000-000abcd-30d/old': 'x' },
    )
    await run({ mode: 'copy', keepDays: 0 })
    expect(readdirSync(b.root)).toEqual(['f'])
  })
})
