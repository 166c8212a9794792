import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { LONG_AGO, numbered, pair, syncedPair } from '../../sync/testing/trees'
import { startWharf, wharf } from '../../testing/cli'

test('sync --delete previews, logs, and can be undone', async () => {
  const { a, b, home } = pair({ f: 'new' }, { f: 'older', extra: 'x' })
  const run = (...args: string[]) => wharf(args, { home })
  expect((await run('sync', a.root, b.root, '--delete', '--dry-run')).stdout).toMatch(
    /^delete +extra\nupdate +f\nDry run/,
  )
  expect(await run('check', a.root, b.root)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('differs: f'),
  })

  const log = join(home, 'log')
  expect(await run('sync', a.root, b.root, '--delete', '--log', log)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('30 days'),
  })
  const events = readFileSync(log, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).event)
  expect(events).toEqual(['start', 'listed', 'listed', 'change', 'change', 'end'])
  expect((await run('check', a.root, b.root, '--checksum')).code).toBe(0)

  const [{ runId }] = JSON.parse((await run('trash', 'list', b.root, '--json')).stdout)
  expect((await run('trash', 'restore', b.root, b.path('extra'))).stdout).toBe('Restored 1 file.\n')
  await run('trash', 'restore', b.root, '--run', runId)
  expect(b.files()).toEqual({ f: 'older', extra: 'x' })
})

test('bisync exits with 1 on a conflict under "error", and on a stop', async () => {
  const { a, b, home } = await syncedPair({ f: 'base' })
  a.write({ f: 'left' }, LONG_AGO + 1)
  b.write({ f: 'right' }, LONG_AGO + 2)
  const run = (...flags: string[]) => wharf(['bisync', a.root, b.root, ...flags], { home })
  expect(await run('--conflict', 'error')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('conflict: f: edited on both sides'),
  })
  expect([(await run()).code, a.files().f]).toEqual([0, 'right'])
  a.remove('f')
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringContaining('--force') })
  expect([(await run('--force')).code, b.files()]).toEqual([0, {}])
})

test.each([
  ['--bwlimit', 'fast'],
  ['--bwlimit', '0'],
  ['--max-age', '7'],
  ['--log', 'far:log'],
  ['--size-only', '--checksum'],
])('%s %s is wrong usage', async (...flags) => {
  const { a, b } = pair()
  expect((await wharf(['copy', a.root, b.root, ...flags])).code).toBe(2)
})

test('kill -9 in mid-run leaves no torn file, and the next run finishes without repair', async () => {
  const [old, edited] = ['o', 'n'].map((letter) => numbered(8, letter.repeat(300_000)))
  const { a, b, home } = await syncedPair(old)
  a.write({ ...edited, added: 'new' })
  const run = startWharf(['bisync', a.root, b.root, '--verbose', '--bwlimit', '300k', '--transfers', '2'], {
    home,
  })
  await run.waitFor(/update/)
  run.child.kill('SIGKILL')
  await run.ended
  const states = Object.keys(old).map((name) => [old[name], edited[name]].indexOf(b.files()[name]))
  expect(new Set(states)).toEqual(new Set([0, 1]))

  const { code, stdout } = await wharf(['bisync', a.root, b.root, '--conflict', 'error', '--json'], { home })
  expect([code, JSON.parse(stdout).conflicts]).toEqual([0, []])
  expect(b.files()).toEqual({ ...edited, added: 'new' })
})
