import { readFileSync, writeFileSync } from 'node:fs'
import { expect, test, vi } from 'vitest'
import type { PairSettings } from '../../../shared/sync-pairs'
import { LONG_AGO, pair, Tree, type Files } from '../../sync/testing/trees'
import { wharf } from '../../testing/cli'
import { testEngine } from '../../testing/engine'

const PATIENCE = { timeout: 30_000 }

async function savedPair(left: Files, right: Files = {}, more: Partial<PairSettings> = {}) {
  const { a, b, home } = pair(left, right)
  const engine = testEngine(home)
  const settings: PairSettings = { name: 'Pair', left: a.root, right: b.root, mode: 'two-way', ...more }
  const { id: pairId } = await engine.call('sync:savePair', { settings })
  return { a, b, ...engine, settings, pairId, run: () => engine.runJob('sync:run', { pairId }) }
}

test('a preview is a tree, and applying it does only what was seen and left on', async () => {
  const { a, b, call, runJob, pairId } = await savedPair(
    { 'd/off': '1', 'd/on': '2', stale: '3' },
    { back: '4' },
  )
  await runJob('sync:compare', { pairId })
  await call('sync:switch', { pairId, path: 'd/off', isOn: false })
  const page = (view = {}) => call('sync:preview', { pairId, offset: 0, limit: 9, ...view })
  expect(await page({ collapsed: ['d/'] })).toMatchObject({
    totals: { changes: 3, switchedOff: 1 },
    rows: [{ path: 'back' }, { path: 'd/', count: 2, state: 'mixed' }, { path: 'stale' }],
  })
  expect((await page({ group: 'to-left' }))!.rowCount).toBe(1)
  a.write({ stale: 'changed', unseen: '5' })
  expect(await runJob('sync:applyPreview', { pairId })).toMatchObject({ created: 2, warningCount: 2 })
  expect([b.files(), await page()]).toEqual([{ back: '4', 'd/on': '2' }, null])
})

test('a conflict is announced once, comes with its base, and is merged in its own encoding', async () => {
  const { a, b, call, runJob, run, pairId, events } = await savedPair({})
  const utf16 = (text: string) => Buffer.from(`\ufeff${text}\r\n`, 'utf16le')
  for (const side of [a, b]) writeFileSync(side.path('f'), utf16('base'))
  await run()
  writeFileSync(a.path('f'), utf16('left side'))
  writeFileSync(b.path('f'), utf16('right side'))
  await run()
  await run()
  expect(events.filter(({ name }) => name === 'sync:attention')).toHaveLength(1)

  const [{ path, fingerprint }] = (await call('sync:conflicts', { pairId })).conflicts
  const content: any = await call('sync:conflictContent', { pairId, path, fingerprint })
  expect(content).toMatchObject({ base: 'base\n', left: 'left side\n', right: 'right side\n' })
  a.write({ unrelated: 'waits for a run' })
  const decisions = [{ path, fingerprint, outcome: 'merged' as const, text: 'both\n', form: content.form }]
  expect(await runJob('sync:resolve', { pairId, decisions })).toMatchObject({
    settled: ['f'],
    run: { changeCount: 1 },
  })
  expect([readFileSync(a.path('f')), readFileSync(b.path('f'))]).toEqual([utf16('both'), utf16('both')])
  expect((await call('sync:kept', { pairId })).total).toBe(2)
})

test('mixed line ends come through a merge line by line', async () => {
  const { a, b, call, runJob, run, pairId } = await savedPair({ f: 'one\r\ntwo\nthree\rfour\nfive\r\n' })
  await run()
  a.write({ f: 'ONE\r\ntwo\nthree\rfour\nfive\r\n' })
  b.write({ f: 'one\r\ntwo\nthree\rfour\r\nfive\r\nsix\n' })
  await run()
  const [{ path, fingerprint }] = (await call('sync:conflicts', { pairId })).conflicts
  const { left, form }: any = await call('sync:conflictContent', { pairId, path, fingerprint })
  expect(left).toBe('ONE\ntwo\nthree\nfour\nfive\n')
  const text = 'ONE\ntyped\nthree\nfour\nfive\nsix\nmore\n'
  await runJob('sync:resolve', { pairId, decisions: [{ path, fingerprint, outcome: 'merged', text, form }] })
  expect(b.files().f).toBe('ONE\r\ntyped\nthree\rfour\r\nfive\r\nsix\nmore\n')
})

test('a file that cannot be restored does not keep the others from it', async () => {
  const { a, b, call, runJob, run, pairId } = await savedPair(
    { k: '0' },
    { f: '11', g: '22' },
    { mode: 'mirror' },
  )
  await run()
  b.write({ 'f/in': 'a folder has its name now' })
  const { files } = await call('sync:kept', { pairId })
  await expect(runJob('sync:restore', { pairId, files })).rejects.toThrow('Restored 1 of 2 files')
  expect([b.files().g, a.has('g')]).toEqual(['22', false])
})

test('the user, unlike a rule, may choose the deletion', async () => {
  const { a, b, call, runJob, run, pairId } = await savedPair({ f: 'base' })
  await run()
  a.remove('f')
  b.write({ f: 'edited' })
  await run()
  const [{ path, fingerprint }] = (await call('sync:conflicts', { pairId })).conflicts
  await runJob('sync:resolve', { pairId, decisions: [{ path, fingerprint, outcome: 'left' }] })
  expect([b.files(), await b.kept()]).toEqual([{}, ['f: edited']])
})

test('a command is in the history of its pair, with the sides as the pair has them', async () => {
  const { a, b, home, call, runJob, pairId } = await savedPair({ f: 'left', new: '1' }, { f: 'right' })
  await wharf(['bisync', b.root, a.root, '--conflict', 'skip'], { home })
  await wharf(['copy', a.root, b.root, '--ignore-existing'], { home })
  const [run, ...others] = await call('sync:history', { pairId })
  expect([run, others]).toMatchObject([{ isCommand: true, toRight: 1, conflictCount: 1 }, []])
  expect((await call('sync:runDetails', { runId: run.id })).changes).toMatchObject([{ side: 'right' }])

  const [{ path, fingerprint, left }] = (await call('sync:conflicts', { pairId })).conflicts
  expect(left.item!.size).toBe(4)
  await runJob('sync:resolve', { pairId, decisions: [{ path, fingerprint, outcome: 'left' }] })
  expect(b.files().f).toBe('left')
})

test('a timer starts after the first run, outlives a restart, and does not fill the history', async () => {
  const { a, b, home, run, close, pairId } = await savedPair({ f: '1' }, {}, { everyMinutes: 0.002 })
  await run()
  await close()
  a.write({ g: '2' })
  const { call, events } = testEngine(home)
  await vi.waitFor(
    () => expect(events.filter(({ name }) => name === 'sync:changed').length).toBeGreaterThan(3),
    PATIENCE,
  )
  expect(b.files()).toEqual({ f: '1', g: '2' })
  expect(
    (await call('sync:history', { pairId })).map(({ trigger, created }) => `${trigger} ${created}`),
  ).toEqual(['timer 0', 'timer 1', 'hand 1'])
})

test('a change in a local folder starts a run, and quitting meanwhile is warned of', async () => {
  const { a, b, call, run, busyWith } = await savedPair({ 'd/f': '1' }, {}, { onChange: true })
  await run()
  await vi.waitFor(
    async () => expect((await call('sync:pairs'))[0].lastRun?.trigger).toBe('change'),
    PATIENCE,
  )
  b.write({ 'd/g': '2' })
  await vi.waitFor(() => expect(busyWith()).toContain('Syncing Pair'), PATIENCE)
  await vi.waitFor(() => expect(a.has('d/g')).toBe(true), PATIENCE)
})

test('an update pair spares newer files, and does not fill a destination that has gone', async () => {
  const { b, run } = await savedPair({ f: 'old', g: '1' }, {}, { mode: 'update' })
  b.write({ f: 'newer' }, LONG_AGO + 60)
  expect(await run()).toMatchObject({ created: 1, updated: 0, warningCount: 1 })
  b.remove('')
  expect([(await run()).stop.reason, b.has('')]).toEqual(['missing', false])
})

test('a copy that reaches only some members of a connection is a warning of the run', async () => {
  const { a, b, call, runJob, settings, pairId } = await savedPair({ 'd/f': '1' })
  const blocked = new Tree({ d: 'a file in the way' })
  const targets = [b.root, blocked.root].join()
  await runJob('connections:save', {
    name: 'both',
    type: 'multi',
    settings: { targets, mode: 'best-effort' },
  })
  await call('sync:savePair', { pairId, settings: { ...settings, right: 'both:', mode: 'update' } })
  const run = await runJob('sync:run', { pairId })
  expect([run.state, b.files()]).toEqual(['done', a.files()])
  const { warnings } = await call('sync:runDetails', { runId: run.id })
  expect(warnings).toContainEqual({ path: '', message: expect.stringContaining(blocked.root) })
})

test('a failed run is recorded and announced', async () => {
  const { a, run, events } = await savedPair({}, {}, { mode: 'mirror' })
  a.remove('')
  expect(await run()).toMatchObject({ state: 'failed', problem: expect.stringContaining(a.root) })
  expect(events.map(({ name }) => name)).toContain('sync:attention')
})

test('overlapping and relative sides are not saved, and a removed pair forgets', async () => {
  const { a, call, runJob, run, settings, pairId } = await savedPair({ f: '1', g: '2' })
  await expect(call('sync:savePair', { settings: { ...settings, right: a.path('in') } })).rejects.toThrow(
    'overlap',
  )
  await expect(call('sync:savePair', { settings: { ...settings, right: 'here' } })).rejects.toThrow(
    'full path',
  )
  await run()
  await call('sync:deletePair', { pairId })
  a.remove('f')
  const { id } = await call('sync:savePair', { settings })
  expect(await runJob('sync:run', { pairId: id })).toMatchObject({ created: 1, deleted: 0 })
})
