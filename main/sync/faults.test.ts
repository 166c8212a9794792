import { renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { MemoryBackend } from '../storage/backends/memory/memory-backend'
import { tempFolder } from '../testing/temp'
import type { SyncEvent } from './options'
import { before, deny, intercepted, numbered, pair, syncedPair, type Interceptor } from './testing/trees'

/** Runs `effect` once both sides have been listed, so that the plan is stale. */
const afterListing = (effect: () => void) => ({
  onEvent: (event: SyncEvent) => event.event === 'listed' && event.side === 'right' && effect(),
})

describe('a failed or partial listing', () => {
  test.each(['before', 'after'])(
    'of a folder (%s its first entry) is an error, and deletes nothing',
    async (when) => {
      const { a, b, run } = await syncedPair({ 'dir/1': '1', 'dir/2': '2', moved: 'm' })
      a.rename('moved', 'dir/moved')
      a.write({ other: 'new' })
      const left = a.storage((call) =>
        call.method === 'list' && call.key === 'dir/' && call.when === when ? deny() : undefined,
      )
      expect(await run({}, { left })).toMatchObject({ ok: false, deleted: 0, failures: [{ path: 'dir/' }] })
      expect(b.files()).toEqual({ 'dir/1': '1', 'dir/2': '2', moved: 'm', other: 'new' })
    },
  )

  test('of a bucket fails the run, however much of it has arrived', async () => {
    const { a, run } = pair(numbered(3))
    const bucket = new MemoryBackend()
    await run({}, { right: intercepted(bucket) })
    const right = intercepted(bucket, ({ method, when }) =>
      method === 'list' && when === 'after' ? deny() : undefined,
    )
    await expect(run({ force: true }, { right })).rejects.toThrow('permission denied')
    expect(a.files()).toEqual(numbered(3))
  })

  test('of the root fails the run', async () => {
    const { a, b, run } = await syncedPair({ f: '1' })
    await expect(run({ force: true }, { left: a.storage(before('list', '', deny)) })).rejects.toThrow(
      'permission denied',
    )
    expect(b.files()).toEqual({ f: '1' })
  })
})

describe('a stale plan', () => {
  test('replaces, creates and deletes nothing that has changed since', async () => {
    const { a, b, run } = await syncedPair({ replaced: '1', deleted: '2', back: '3', ...numbered(3) })
    a.write({ replaced: 'from a' })
    a.remove('deleted', 'back')
    const late = { replaced: 'late b', deleted: 'late b too' }
    const report = await run(afterListing(() => [b.write(late), a.write({ back: 'again' })]))
    expect(report.failures.map(({ path }) => path).sort()).toEqual(['back', 'deleted', 'replaced'])
    expect(b.files()).toMatchObject({ ...late, back: '3' })
    a.write({ created: 'from a' })
    await run({ conflict: 'skip', ...afterListing(() => b.write({ created: 'late' })) })
    expect(b.files().created).toBe('late')
  })

  test('names the source when that is what has changed', async () => {
    const { a, run } = pair({ f: '1' })
    const { failures } = await run(afterListing(() => a.write({ f: 'later' })))
    expect(failures).toMatchObject([{ message: expect.stringContaining(`${a.path('f')}: it has changed`) }])
  })

  test('a choice holds only for the versions that it was made on', async () => {
    const { a, b, run } = pair({ f: 'left' }, { f: 'right' })
    const [{ fingerprint }] = (await run({ conflict: 'skip' })).conflicts
    b.write({ f: 'right again' })
    const report = await run({ decisions: new Map([['f', { fingerprint, outcome: 'left' }]]) })
    expect(report).toMatchObject({ changes: [], conflicts: [{ outcome: undefined }] })
    expect([a.files().f, b.files().f]).toEqual(['left', 'right again'])
  })
})

describe('a locked or vanished file', () => {
  test('fails alone, leaves nothing in the trash, and is tried again', async () => {
    const { a, b, run } = await syncedPair({ locked: '1', other: '2', gone: '3' })
    a.write({ locked: 'new', other: 'new' })
    a.remove('gone')
    const report = await run({}, { right: b.storage(before('copy', 'locked', deny)) })
    expect(report).toMatchObject({ ok: false, updated: 1, deleted: 1, failures: [{ path: 'locked' }] })
    expect(await b.kept()).toEqual(['gone: 3', 'other: 2'])
    expect(await run()).toMatchObject({ ok: true, updated: 1 })
  })

  test('that may be a renamed one holds the deletion back if it cannot be read', async () => {
    const { a, b, run } = await syncedPair({ old: '1', keep: '2' })
    a.rename('old', 'new')
    expect(await run({}, { left: a.storage(before('hash', 'new', deny)) })).toMatchObject({
      ok: false,
      changes: [],
    })
    expect(b.has('old')).toBe(true)
  })

  test('holds deletions back if it was new, since it may be where a deleted file went', async () => {
    const { a, b, run } = await syncedPair({ old: '1', keep: '2' })
    a.remove('old')
    a.write({ vanishes: 'edited', fine: 'other' })
    const report = await run(afterListing(() => a.remove('vanishes')))
    expect(report).toMatchObject({
      created: 1,
      failures: [{ path: 'vanishes' }],
      warnings: [{ message: expect.stringContaining('1 deletion') }],
    })
    expect(b.has('old')).toBe(true)
  })
})

describe('an interrupted run', () => {
  test('when cancelled, records what it finished', async () => {
    const { a, b, run } = pair(numbered(8))
    const controller = new AbortController()
    const right = b.storage(before('copy', '4.txt', () => controller.abort()))
    const report = await run({ transfers: 1, signal: controller.signal }, { right })
    expect(report).toMatchObject({ ok: false, interruption: 'cancelled', created: 4, failures: [] })
    a.remove('0.txt')
    expect(await run()).toMatchObject({ ok: true, created: 4, deleted: 1 })
  })

  test('when a token expires, leaves old or new content everywhere', async () => {
    const { a, b, run } = await syncedPair(numbered(6))
    a.write(numbered(6, 'edited'))
    let calls = 0
    const right = b.storage(({ method }) => (method !== 'list' && ++calls > 14 ? deny() : undefined))
    await run({ transfers: 1 }, { right }).catch(() => {})
    expect(Object.values(b.files()).sort().join()).toMatch(/^(edited \d,)+(file \d,?)+$/)
    expect(await run()).toMatchObject({ ok: true, conflicts: [] })
    expect(b.files()).toEqual(a.files())
  })

  test('when a drive goes, takes nothing that was written to its empty mount point for synced', async () => {
    const { a, b, run } = await syncedPair(numbered(6))
    a.write({ new1: '1', new2: '2', new3: '3' })
    const away = join(tempFolder(), 'drive')
    const right = b.storage(before('copy', 'new2', () => renameSync(b.root, away)))
    const report = await run({ transfers: 1 }, { right })
    expect(report).toMatchObject({
      ok: false,
      failures: [{ message: expect.stringContaining('disconnected') }],
    })
    expect(b.files()).toEqual({ new2: '2' })
    rmSync(b.root, { recursive: true })
    renameSync(away, b.root)
    expect(await run()).toMatchObject({ ok: true, created: 2, deleted: 0 })
  })

  test('records no path whose data has not been flushed', async () => {
    const { a, b, run } = await syncedPair({ keep: '1' })
    a.write({ f: 'precious' })
    const failFlush: Interceptor = ({ method }) => (method === 'flush' && b.has('f') ? deny() : undefined)
    await expect(run({}, { right: b.storage(failFlush) })).rejects.toThrow('permission denied')
    // As after a power cut.
    b.remove('f')
    expect(await run()).toMatchObject({ created: 1, deleted: 0 })
  })
})
