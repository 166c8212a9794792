import { mkdirSync, statSync, symlinkSync, utimesSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { tempFolder } from '../testing/temp'
import { runSync } from './run'
import { LONG_AGO, numbered, pair, syncedPair } from './testing/trees'

describe('memory', () => {
  test('creations, edits, deletions and renames go both ways, and a repeated run does nothing', async () => {
    const { a, b, run } = await syncedPair({
      e1: '1',
      e2: '2',
      d1: '3',
      d2: '4',
      r1: 'five',
      'dir/r2': 'six',
    })
    a.write({ n1: 'new a', e1: 'edit a' })
    b.write({ 'deep/n2': 'new b', e2: 'edit b' })
    a.remove('d1')
    b.remove('d2')
    a.rename('r1', 'moved/r1')
    b.rename('dir', 'other')
    expect(await run()).toMatchObject({
      ok: true,
      created: 2,
      updated: 2,
      deleted: 2,
      renamed: 2,
      conflicts: [],
    })
    const expected = {
      n1: 'new a',
      'deep/n2': 'new b',
      e1: 'edit a',
      e2: 'edit b',
      'moved/r1': 'five',
      'other/r2': 'six',
    }
    expect([a.files(), b.files(), a.has('dir')]).toEqual([expected, expected, false])
    expect([await a.kept(), await b.kept()]).toEqual([
      ['d2: 4', 'e2: 2'],
      ['d1: 3', 'e1: 1'],
    ])
    expect(await run()).toMatchObject({ changes: [], unchanged: 6 })
  })

  test('an older timestamp is still a change', async () => {
    const { a, b, run } = await syncedPair({ f: 'now' })
    a.write({ f: 'old' }, LONG_AGO - 86_400)
    await run()
    expect(b.files()).toEqual({ f: 'old' })
  })

  test('an edit that keeps size and time is noticed, and a mere touch is not an edit', async () => {
    const { a, b, run } = await syncedPair({ f: 'aaa', touched: 'same' })
    utimesSync(a.path('touched'), new Date(), new Date())
    b.remove('touched')
    // The time of change moves in steps of the kernel's clock.
    const { ctimeMs } = statSync(a.path('f'))
    while (statSync(a.path('f')).ctimeMs === ctimeMs) a.write({ f: 'bbb' }, LONG_AGO)
    expect((await run()).conflicts).toEqual([])
    expect([a.files(), b.files()]).toEqual([{ f: 'bbb' }, { f: 'bbb' }])
  })

  test('the sides may be given in either order', async () => {
    const { a, b, home } = await syncedPair({ f: '1', g: '2' })
    a.remove('f')
    expect(await runSync(b.root, a.root, { mode: 'two-way', home })).toMatchObject({
      deleted: 1,
      unchanged: 1,
    })
  })

  test('a first run is a union, in which files that differ are conflicts', async () => {
    const { a, b, run } = pair({ a: '1', same: 's', differs: 'aaa' }, { b: '2', same: 's', differs: 'bbb' })
    expect(await run({ conflict: 'skip' })).toMatchObject({
      ok: true,
      created: 2,
      conflicts: [{ path: 'differs' }],
    })
    expect([a.files().differs, b.files().differs, a.files().b, b.files().a]).toEqual(['aaa', 'bbb', '2', '1'])
  })

  test('with a lost baseline nothing is deleted', async () => {
    const { a, run } = await syncedPair({ f: '1', g: '2' })
    a.remove('f')
    expect(await run({ home: tempFolder() })).toMatchObject({ deleted: 0, created: 1 })
  })

  test('empty folders come and go, and one that is emptied stays', async () => {
    const { a, b, run } = await syncedPair({ f: '1', 'emptied/g': '2' })
    mkdirSync(a.path('x/y'), { recursive: true })
    a.remove('emptied/g')
    await run()
    expect([b.has('x/y'), b.has('emptied'), b.has('emptied/g')]).toEqual([true, true, false])
    b.remove('x')
    await run()
    expect([a.has('x'), (await run()).changes]).toEqual([false, []])
  })

  test('a file that became a link is skipped visibly, and is no deletion', async () => {
    const { a, b, run } = await syncedPair({ f: '1', 'dir/g': '2', h: '3' })
    a.remove('f', 'dir')
    for (const name of ['f', 'dir']) symlinkSync('h', a.path(name))
    const { warnings, changes } = await run()
    expect([warnings.map(({ path }) => path).sort(), changes]).toEqual([['dir', 'f'], []])
    expect(b.files()).toEqual({ f: '1', 'dir/g': '2', h: '3' })
  })
})

describe('both changed', () => {
  async function contested() {
    const made = await syncedPair({ 'f.txt': 'base', other: 'x' })
    made.a.write({ 'f.txt': 'older but larger', other: 'y' }, LONG_AGO + 10)
    made.b.write({ 'f.txt': 'newer' }, LONG_AGO + 20)
    return made
  }

  test('equal content is no conflict', async () => {
    const { a, b, run } = await syncedPair({ f: 'base' })
    a.write({ f: 'both' }, LONG_AGO + 1)
    b.write({ f: 'both' }, LONG_AGO + 2)
    expect(await run({ conflict: 'error' })).toMatchObject({ ok: true, conflicts: [], changes: [] })
  })

  test.each([
    [undefined, 'newer', 'older but larger'],
    ['larger', 'older but larger', 'newer'],
    ['source', 'older but larger', 'newer'],
    ['dest', 'newer', 'older but larger'],
  ] as const)('strategy %s keeps "%s", and the loser can be restored', async (conflict, winner, loser) => {
    const { a, b, run } = await contested()
    expect((await run({ conflict })).ok).toBe(true)
    expect([a.files()['f.txt'], b.files()['f.txt']]).toEqual([winner, winner])
    expect([...(await a.kept()), ...(await b.kept())]).toContain(`f.txt: ${loser}`)
  })

  test.each([
    ['skip', true],
    ['error', false],
  ] as const)('%s touches neither, carries on with other files, and asks again', async (conflict, ok) => {
    const { a, b, run } = await contested()
    expect((await run({ conflict })).ok).toBe(ok)
    expect([a.files()['f.txt'], b.files()]).toEqual(['older but larger', { 'f.txt': 'newer', other: 'y' }])
    expect((await run({ conflict })).conflicts).toHaveLength(1)
  })

  test('conflict copies get unique names, and keep their extension', async () => {
    const { a, b, run } = await contested()
    await run({ conflict: 'keep-both' })
    a.write({ 'f.txt': 'third' })
    b.write({ 'f.txt': 'fourth' })
    await run({ conflict: 'keep-both' })
    expect(a.files()).toEqual(b.files())
    expect(Object.values(a.files()).sort()).toEqual(['fourth', 'older but larger', 'third', 'y'])
    expect(Object.keys(a.files()).filter((name) => /^f\.conflict-[\d-]+\.txt$/.test(name))).toHaveLength(2)
    expect((await run()).changes).toEqual([])
  })

  test('long names that differ only at their ends get copies of their own', async () => {
    const named = (content: string) => ({
      [`${'n'.repeat(220)}1`]: content,
      [`${'n'.repeat(220)}2`]: content,
    })
    const { a, run } = pair(named('aaa'), named('bbb'))
    expect([(await run({ conflict: 'keep-both' })).ok, Object.keys(a.files()).length]).toEqual([true, 4])
  })

  test('a tie keeps both, even under a name of the greatest length', async () => {
    const name = `${'é'.repeat(125)}.txt`
    const { a, run } = pair({ [name]: 'aaa' }, { [name]: 'bbb' })
    expect(await run()).toMatchObject({ ok: true, conflicts: [{ outcome: 'both' }] })
    expect(Object.values(a.files()).sort()).toEqual(['aaa', 'bbb'])
  })
})

describe('edit against delete', () => {
  test.each(['newer', 'larger', 'source', 'dest', 'keep-both'] as const)(
    'under %s the edit survives, even inside a deleted folder',
    async (conflict) => {
      const { a, b, run } = await syncedPair({ 'dir/edited': '1', 'dir/idle': '2', keep: '3' })
      a.remove('dir')
      b.write({ 'dir/edited': 'edit', 'dir/new': 'new' }, LONG_AGO - 5)
      await run({ conflict })
      const expected = { 'dir/edited': 'edit', 'dir/new': 'new', keep: '3' }
      expect([a.files(), b.files()]).toEqual([expected, expected])
    },
  )
})

describe('file against folder', () => {
  test('is a conflict, and both are kept', async () => {
    const { a, b, run } = pair({ x: 'file' }, { 'x/in/y': 'inner' })
    expect(await run({ conflict: 'error' })).toMatchObject({
      ok: false,
      changes: [],
      conflicts: [{ kind: 'file-and-folder' }],
    })
    expect((await run()).ok).toBe(true)
    expect(a.files()).toEqual(b.files())
    expect(Object.entries(a.files()).sort()).toEqual([
      [expect.stringMatching(/^x\.conflict-/), 'file'],
      ['x/in/y', 'inner'],
    ])
  })

  test.each([
    ['source', { x: 'file' }],
    ['dest', { 'x/y': 'inner' }],
  ] as const)('%s wins it', async (conflict, expected) => {
    const { a, b, run } = pair({ x: 'file' }, { 'x/y': 'inner' })
    await run({ conflict })
    expect([a.files(), b.files()]).toEqual([expected, expected])
    expect([...(await a.kept()), ...(await b.kept())]).toHaveLength(1)
  })

  test('one side alone may swap them', async () => {
    const { a, b, run } = await syncedPair({ x: 'file', 'y/z': 'inner' })
    a.remove('x', 'y')
    a.write({ 'x/new': '1', y: '2' })
    expect(await run({ conflict: 'error' })).toMatchObject({ ok: true, conflicts: [] })
    expect(b.files()).toEqual({ 'x/new': '1', y: '2' })
  })
})

describe('stop and ask', () => {
  const files = numbered(12)

  test('a missing root is not made again, until the files are asked back', async () => {
    const { a, b, run } = await syncedPair(files)
    b.remove('')
    expect(await run()).toMatchObject({ ok: false, stop: { reason: 'missing', side: 'right' } })
    expect([a.files(), b.has('')]).toEqual([files, false])
    expect((await run({ copyBack: true })).ok).toBe(true)
    expect(b.files()).toEqual(files)
  })

  test.each([
    ['emptied', 12],
    ['mostly-deleted', 7],
  ])('a side that is %s stops the run until it is confirmed', async (reason, count) => {
    const { a, b, run } = await syncedPair(files)
    a.remove(...Object.keys(files).slice(0, count))
    expect(await run()).toMatchObject({ ok: false, stop: { reason, side: 'left' }, changes: [] })
    expect(b.files()).toEqual(files)
    expect(await run({ force: true })).toMatchObject({ ok: true, deleted: count })
    expect(await b.kept()).toHaveLength(count)
  })

  test('so does a side on which everything changed, unless only its times did', async () => {
    const { a, run } = await syncedPair(files)
    a.write(files, LONG_AGO + 3600)
    expect(await run()).toMatchObject({ ok: true, changes: [] })
    a.write(numbered(12, 'scrambled'))
    expect((await run()).stop?.reason).toBe('all-changed')
  })

  test('renames do not count as deletions', async () => {
    const { a, b, run } = await syncedPair(numbered(12, 'file', 'old/'))
    a.rename('old', 'new')
    expect(await run()).toMatchObject({ ok: true, renamed: 12, deleted: 0, bytes: 0 })
    expect(b.files()).toEqual(a.files())
  })
})

describe('filters', () => {
  test.each([{ exclude: ['*.log'] }, { include: ['*.txt'] }, { maxSize: 3 }])(
    'files that %j newly excludes are left alone',
    async (filters) => {
      const { a, b, run } = await syncedPair({
        'a.txt': '1',
        'x.log': 'long',
        'y.log': 'long',
        'z.log': 'long',
      })
      a.remove('x.log')
      a.write({ 'y.log': 'longer' })
      expect(await run({ filters })).toMatchObject({ ok: true, changes: [] })
      expect(Object.keys(b.files())).toHaveLength(4)
      expect(await run()).toMatchObject({ deleted: 1, updated: 1, conflicts: [] })
    },
  )

  test('a file that outgrows the limit is not taken for deleted', async () => {
    const { a, b, run } = await syncedPair({ f: '1', g: '2' })
    a.write({ f: 'far too long' })
    await run({ filters: { maxSize: 3 } })
    expect(b.files().f).toBe('1')
  })
})

describe('names', () => {
  const [composed, decomposed] = ['caf\u00e9', 'cafe\u0301']

  test('match across Unicode normalisation, and each side keeps its spelling', async () => {
    const { a, b, run } = pair({ [`${composed}/${composed}`]: '1' }, { [`${decomposed}/${decomposed}`]: '1' })
    expect((await run()).changes).toEqual([])
    a.write({ [`${composed}/${composed}`]: 'edit', [`${composed}/new ${decomposed}`]: '2' })
    await run()
    expect(b.files()).toEqual({
      [`${decomposed}/${decomposed}`]: 'edit',
      [`${decomposed}/new ${decomposed}`]: '2',
    })
  })

  test('two spellings on one side are a conflict, and a rule keeps both', async () => {
    const { a, b, run } = pair({ [composed]: '1', [decomposed]: '2' }, { [composed]: '1' })
    expect(await run({ conflict: 'error' })).toMatchObject({ ok: false, conflicts: [{ areTwins: true }] })
    expect(b.files()).toEqual({ [composed]: '1' })
    expect(await run()).toMatchObject({ ok: true, conflicts: [{ path: composed, outcome: 'both' }] })
    expect(Object.values(b.files()).sort()).toEqual(['1', '2'])
    expect(a.files()).toEqual(b.files())
  })

  test('case collisions and names illegal on Windows are reported', async () => {
    const { a, b, run } = pair({ 'Read.me': '1', 'what?': '2', 'aux/f': '3' }, { 'read.me': '4' })
    const messages = (await run()).warnings.map(({ message }) => message).join('\n')
    expect(messages).toMatch(/Read\.me: it differs from read\.me only in case/)
    for (const name of ['aux/', 'what?']) expect(messages).toContain(`${name}: Windows does not allow`)
    expect(a.files()).toEqual(b.files())
  })

  test("Wharf's own files and data folder are never synced", async () => {
    const { a, b, run } = pair({ '.wharfrc': '0', '.wharf-x': '1', 'dir/.wharf-trash/y': '2', f: '3' })
    const { warnings } = await run({ home: a.path('data') })
    expect(warnings.map(({ path }) => path).sort()).toEqual(['.wharfrc', 'data/'])
    expect([b.has('.wharf-x'), b.has('dir'), b.has('data'), b.has('f')]).toEqual([false, false, false, true])
  })
})
