// Two syncs of one pair at the same time.
import { readdirSync, symlinkSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { Connections } from '../../storage/connections/connections'
import { runSync } from '../../sync/run'
import { before, numbered, pair, syncedPair, underAlias } from '../../sync/testing/trees'
import { startWharf } from '../../testing/cli'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'

const WAITING = /Waiting for another run between these folders to end/
/** So slow that the run holds its lock until it is ended. */
const CRAWL = 10

/** A run in this process that stops in the middle of its work until it is let go. */
async function runHeldUp() {
  const made = pair(numbered(3))
  let letGo!: () => void
  let first!: ReturnType<typeof made.run>
  await new Promise<void>((isHeld) => {
    const hold = () => new Promise<void>((resolve) => [(letGo = resolve), isHeld()])
    first = made.run({}, { right: made.b.storage(before('copy', '1.txt', hold)) })
  })
  return { ...made, first, letGo }
}

test('commands wait their turn and say so, however they spell the pair', async () => {
  const { a, b, home, first, letGo } = await runHeldUp()
  const link = join(tempFolder(), 'link')
  symlinkSync(b.root, link)
  await new Connections(home).save({ name: 'saved', type: 'local', settings: { root: dirname(a.root) } })
  const commands = [
    ['bisync', b.root, a.root],
    ['bisync', `saved:${basename(a.root)}`, `${link}/`],
    ['sync', '--delete', '.', `${b.root}/../${basename(b.root)}`],
  ].map((args) => startWharf([...args, '--json'], { home, cwd: a.root }))
  for (const command of commands) await command.waitFor(WAITING, 'stderr')
  letGo()
  expect(await first).toMatchObject({ ok: true, created: 3 })
  for (const { ended } of commands)
    expect(JSON.parse((await ended).stdout)).toMatchObject({ ok: true, changes: [], unchanged: 3 })
})

test('a command that is cancelled while it waits exits with 1, and the first run goes on', async () => {
  const { a, b, home, first, letGo } = await runHeldUp()
  const command = startWharf(['move', a.root, b.root], { home })
  await command.waitFor(WAITING, 'stderr')
  command.child.kill('SIGINT')
  expect(await command.ended).toMatchObject({ code: 1, stderr: expect.stringContaining('Cancelled') })
  letGo()
  expect([(await first).ok, a.files(), b.files()]).toEqual([true, numbered(3), numbered(3)])
})

test('the window and a second command wait for a command, and take over when it is killed', async () => {
  const files = numbered(3, 'x'.repeat(5000))
  const { a, b, home } = pair({ ...files, '0-quick': '' })
  const { call, runJob } = testEngine(home)
  const { id: pairId } = await call('sync:savePair', {
    settings: { name: 'Pair', left: a.root, right: b.root, mode: 'two-way' },
  })
  const first = startWharf(['bisync', b.root, a.root, '-v', '--bwlimit', String(CRAWL)], { home })
  await first.waitFor(/0-quick/)
  const second = startWharf(['bisync', a.root, b.root, '--json'], { home })
  const inWindow = runJob('sync:run', { pairId })
  await second.waitFor(WAITING, 'stderr')
  await vi.waitFor(async () => expect((await call('jobs:list'))[0].progress?.detail).toMatch(WAITING))
  await expect(call('sync:run', { pairId })).rejects.toThrow('Pair is busy')

  first.child.kill('SIGKILL')
  const [run, { stdout }] = await Promise.all([inWindow, second.ended])
  expect([run.state, run.created + JSON.parse(stdout).created]).toEqual(['done', 3])
  expect(b.files()).toEqual(a.files())
  a.remove('0.txt')
  expect(await runJob('sync:run', { pairId })).toMatchObject({ deleted: 1, conflictCount: 0 })
})

test('runs that cannot see each other, as under two host names, lose nothing and name what they left', async () => {
  const { a, b, home, run } = await syncedPair({ edited: '1', deleted: '2', keep: '3' })
  const other = () => runSync(a.root, underAlias(b.root), { mode: 'two-way', home })
  await other()
  a.write({ edited: 'edit', created: 'new' })
  a.remove('deleted')
  let overtaking: ReturnType<typeof other> | undefined
  const right = b.storage(async ({ method }) => void (method === 'copy' && (await (overtaking ??= other()))))
  const { ok, failures } = await run({}, { right })
  expect([(await overtaking)!.ok, ok]).toEqual([true, false])
  expect(failures.map(({ path }) => path).sort()).toEqual(['created', 'edited'])

  expect(await run()).toMatchObject({ ok: true, conflicts: [], changes: [] })
  expect([b.files(), await b.kept()]).toEqual([a.files(), ['deleted: 2', 'edited: 1']])
  expect(readdirSync(b.root)).toEqual(['.wharf-trash', 'created', 'edited', 'keep'])
})
