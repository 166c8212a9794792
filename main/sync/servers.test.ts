import { randomBytes } from 'node:crypto'
import { chownSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { PutBucketVersioningCommand, S3Client } from '@aws-sdk/client-s3'
import { describe, expect, onTestFinished, test } from 'vitest'
import { Connections } from '../storage/connections/connections'
import { openFolder } from '../storage/locations'
import { hasCeph, hasOpenSsh, sharedCeph, startOpenSsh } from '../storage/testing/servers.js'
import { wharf } from '../testing/cli'
import { tempFolder } from '../testing/temp'
import { bisync, check, copy, sync } from './index'
import { filesIn, intercepted, keptIn, LONG_AGO, Tree } from './testing/trees'

const REMOTE = 'far:tree'

async function connect(type: string, settings: Record<string, string>) {
  const home = tempFolder()
  await new Connections(home).save({ name: 'far', type, settings })
  const remote = await openFolder(REMOTE, { home })
  onTestFinished(() => remote.close())
  return { home, remote }
}

async function ceph() {
  const server = await sharedCeph()
  return connect('s3', { ...server.settings, bucket: await server.newBucket() })
}

async function openSsh() {
  const server = await startOpenSsh()
  onTestFinished(() => server.stop())
  return { ...(await connect('sftp', server.settings)), root: server.root }
}

describe.each([
  ['Ceph', hasCeph(), ceph],
  ['OpenSSH', hasOpenSsh(), openSsh],
] as const)('a folder against %s', { timeout: 180_000 }, (_, isThere, start) => {
  test.runIf(isThere)('syncs both ways from the command line, and restores', async () => {
    const { home, remote } = await start()
    const local = new Tree({
      'a b/é+&.txt': 'odd',
      edit: 'one',
      gone: 'bye',
      old: 'renamed',
      both: 'base',
      empty: '',
    })
    const run = async (...args: string[]) => JSON.parse((await wharf([...args, '--json'], { home })).stdout)
    expect(await run('bisync', local.root, REMOTE)).toMatchObject({ ok: true, created: 6 })

    await remote.write('edit', 'two')
    await remote.write('both', 'there', { modifiedAt: (LONG_AGO + 10) * 1000 })
    local.write({ both: 'here' }, LONG_AGO + 20)
    local.remove('gone')
    local.rename('old', 'dir/new')
    expect(await run('bisync', local.root, REMOTE)).toMatchObject({
      ok: true,
      updated: 2,
      deleted: 1,
      renamed: 1,
    })
    expect(local.files()).toEqual({
      'a b/é+&.txt': 'odd',
      edit: 'two',
      'dir/new': 'renamed',
      both: 'here',
      empty: '',
    })
    expect(await filesIn(remote)).toEqual(local.files())
    expect(await keptIn(remote)).toEqual(['both: there', 'gone: bye'])
    expect((await bisync(local.root, REMOTE, { home })).changes).toEqual([])
    expect(await check(local.root, REMOTE, { home, compare: 'checksum' })).toMatchObject({
      ok: true,
      unverified: 0,
    })

    expect((await wharf(['trash', 'restore', REMOTE, 'gone'], { home })).code).toBe(0)
    await bisync(local.root, REMOTE, { home })
    expect(local.files().gone).toBe('bye')
  })

  test.runIf(isThere)(
    'copies once, asks nothing about unchanged files, and sees an edit within a second',
    async () => {
      const { home, remote } = await start()
      const local = new Tree({ large: randomBytes(9 * 1024 * 1024).toString('hex') })
      local.write({ f: 'aaa' }, LONG_AGO + 0.25)
      await copy(local.root, REMOTE, { home })
      const calls: string[] = []
      const watched = intercepted(remote.backend, ({ method }) => void calls.push(method)).sub('tree')
      expect(await copy(local.root, watched, { home })).toMatchObject({ changes: [], unchanged: 2 })
      expect(calls.filter((method) => method !== 'list' && method !== 'flush')).toEqual([])
      expect((await copy(local.root, watched, { home: tempFolder() })).changes).toEqual([])

      local.write({ f: 'bbb' }, LONG_AGO + 0.75)
      expect(await copy(local.root, REMOTE, { home })).toMatchObject({ updated: 1 })
    },
  )
})

test.runIf(hasOpenSsh())(
  'an edit on an SFTP server within the second of the last sync is noticed',
  async () => {
    const { home, root } = await openSsh()
    const now = Math.floor(Date.now() / 1000)
    const [local, far] = [new Tree(), new Tree({}, `${root}/tree`)]
    far.write({ f: 'aaa' }, now)
    await bisync(local.root, REMOTE, { home })
    far.write({ f: 'bbb' }, now)
    await bisync(local.root, REMOTE, { home })
    expect(local.files()).toEqual({ f: 'bbb' })
  },
)

test.runIf(hasOpenSsh())('a folder is not mirrored onto its own parent through an SFTP server', async () => {
  const { home, root } = await openSsh()
  const files = { 'in/f': '1', other: '2' }
  const tree = new Tree(files, `${root}/tree`)
  const mirror = sync(tree.path('in'), REMOTE, { home, deleteExtra: true, keepDays: 0 })
  await expect(mirror).rejects.toThrow('must not overlap')
  expect(tree.files()).toEqual(files)
})

test.runIf(hasCeph())(
  'a versioned Ceph bucket takes updates, deletions and a file that returns',
  async () => {
    const server = await sharedCeph()
    const [Bucket, { endpoint, access_key_id, secret_access_key }] = [
      await server.newBucket(),
      server.settings,
    ]
    const credentials = { accessKeyId: access_key_id, secretAccessKey: secret_access_key }
    const client = new S3Client({ endpoint, credentials, region: 'us-east-1', forcePathStyle: true })
    await client.send(
      new PutBucketVersioningCommand({ Bucket, VersioningConfiguration: { Status: 'Enabled' } }),
    )
    const { home, remote } = await connect('s3', { ...server.settings, bucket: Bucket })
    const local = new Tree({ other: '0' })
    for (const content of ['1', '22', undefined, '333']) {
      if (content) local.write({ doc: content })
      else local.remove('doc')
      expect((await bisync(local.root, REMOTE, { home })).failures).toEqual([])
      expect(await filesIn(remote)).toEqual(local.files())
    }
    await expect(remote.write('doc', 'stale', { ifVersion: 'f'.repeat(32) })).rejects.toThrow('has changed')
  },
  180_000,
)

test.runIf(hasOpenSsh() && process.getuid?.() === 0)(
  'a replaced file keeps its owner, over SFTP and on disk',
  async () => {
    const { home, root } = await openSsh()
    const [source, far, near] = [
      new Tree({ doc: 'new' }),
      new Tree({ doc: '1' }, join(root, 'tree')),
      new Tree({ doc: '1' }),
    ]
    for (const [tree, location] of [
      [far, REMOTE],
      [near, near.root],
    ] as const) {
      chownSync(tree.path('doc'), 1234, 2345)
      await copy(source.root, location, { home })
      expect(statSync(tree.path('doc'))).toMatchObject({ uid: 1234, gid: 2345, size: 3 })
    }
  },
)
