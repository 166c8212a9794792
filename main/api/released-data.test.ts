// Data written by a release must open whole in every later one. Never regenerate a fixture: add the next.
import { execFileSync } from 'node:child_process'
import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { beforeEach, describe, expect, test } from 'vitest'
import { Connections } from '../storage/connections/connections'
import { wharf } from '../testing/cli'
import { testEngine } from '../testing/engine'

const RELEASES = ['0.1.0', '0.2.0']

describe.runIf(process.platform === 'linux').each(RELEASES)('a WHARF_HOME written by %s', (release) => {
  // A pair and its baseline name their folders in full, so the fixture goes back to where it was made.
  const root = `/tmp/wharf-${release}`
  const home = join(root, 'home')

  beforeEach(() => {
    const remove = () => rmSync(root, { recursive: true, force: true })
    remove()
    execFileSync('tar', ['-xzf', join(__dirname, `fixtures/wharf-${release}.tar.gz`), '-C', '/tmp'])
    return remove
  })

  async function openSession(name: string) {
    const { call } = testEngine(home)
    const sessionId = (await call('sessions:list')).find((session) => session.name === name)!.id
    const paths = (await call('endpoints:list', { sessionId })).endpoints.map(({ path }) => path)
    return { call, sessionId, paths }
  }

  test('has its imported traffic, the correction and the edited spec', async () => {
    const { call, sessionId, paths } = await openSession('freight')
    expect((await call('traffic:page', { sessionId, filter: '', offset: 0, limit: 1 })).total).toBe(45)
    expect((await call('traffic:exchange', { sessionId, seq: 6 })).response.body!.text).toContain(
      'Valparaíso',
    )
    expect(paths).toContain('/ports/atlantis')
    const { text } = await call('spec:get', { sessionId })
    expect(text).toContain('  # Agreed with the harbour office.\n  title: Freight API')
    expect(text).toContain('/ports/atlantis')
    const [first] = (await call('spec:versions', { sessionId })).slice(-1)
    expect(await call('spec:versionText', { sessionId, id: first!.id })).toContain('Generated API')
  })

  test.skipIf(release === '0.1.0')('has the report of its import', async () => {
    const { call, sessionId } = await openSession('freight')
    expect(await call('imports:reports', { sessionId })).toMatchObject([{ subject: 'freight.har' }])
  })

  test.each(['schema only', 'with bodies'])('has what the capture "%s" learnt', async (name) => {
    const { call, sessionId, paths } = await openSession(name)
    expect(paths).toEqual(['/users/{userId}'])
    expect((await call('spec:get', { sessionId })).text).toContain('nickname')
    expect(await call('capture:list')).toContainEqual(
      expect.objectContaining({ sessionId, samples: 3, status: 'completed' }),
    )
  })

  test('has its connections, with their secrets', async () => {
    expect((await wharf(['cat', 'archive:same.txt'], { home })).stdout).toBe('same\n')
    expect(await new Connections(home).load('bucket')).toMatchObject({
      type: 's3',
      settings: { bucket: 'specs', access_key_id: 'dummy', secret_access_key: 'dummy-secret' },
    })
  })

  test('has its pair, with the baseline, the history, a replaced file and the waiting conflict', async () => {
    const { call, runJob } = testEngine(home)
    const [{ id: pairId, ...pair }] = await call('sync:pairs')
    expect(pair).toMatchObject({ settings: { name: 'Notes', mode: 'two-way' }, conflictCount: 1 })
    expect(await call('sync:history', { pairId })).toHaveLength(2)
    expect((await call('sync:kept', { pairId })).files).toMatchObject([{ key: 'edited.txt', side: 'right' }])

    // Only a run that has its baseline can tell a deletion from a file that is new on the other side.
    rmSync(join(root, 'laptop/same.txt'))
    expect(await runJob('sync:run', { pairId })).toMatchObject({ conflictCount: 1, failureCount: 0 })
    expect(existsSync(join(root, 'shared/same.txt'))).toBe(false)
    const [{ path, fingerprint }] = (await call('sync:conflicts', { pairId })).conflicts
    expect(await call('sync:conflictContent', { pairId, path, fingerprint })).toMatchObject({
      base: 'one\ntwo\n',
      left: 'one\nlaptop\n',
      right: 'one\nshared one\n',
    })
  })
})
