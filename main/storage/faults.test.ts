import { randomBytes } from 'node:crypto'
import * as fs from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { ListMultipartUploadsCommand, S3Client } from '@aws-sdk/client-s3'
import { afterAll, describe, expect, it, onTestFinished } from 'vitest'
import { listen } from '../base/listen'
import { tempFolder } from '../testing/temp'
import { openFolder, openStorage } from './locations'
import { filesOf, keysOf, textAt } from './testing/conformance'
import { faultyProxy, type Fault } from './testing/faulty-proxy'
import { freePort, hasCeph, hasOpenSsh, sharedCeph, startOpenSsh, type OpenSsh } from './testing/servers'
import { transfer } from './transfer'

const retry = { attempts: 3, firstDelayMs: 1 }
const CONTENT = randomBytes(3_000_000)

let ssh: Promise<OpenSsh> | undefined
afterAll(async () => (await ssh)?.stop())

async function s3Settings() {
  const ceph = await sharedCeph()
  const settings = { ...ceph.settings, bucket: await ceph.newBucket() }
  const at = (port: number) => ({ ...settings, endpoint: `http://127.0.0.1:${port}` })
  return { port: Number(new URL(settings.endpoint).port), at }
}

async function sftpSettings() {
  const { settings } = await (ssh ??= startOpenSsh())
  const root = fs.mkdtempSync(join(settings.root, 'test-'))
  return { port: Number(settings.port), at: (port: number) => ({ ...settings, root, port: String(port) }) }
}

async function opened(type: string, settings: Record<string, string>) {
  const storage = await openStorage(type, settings, { retry })
  onTestFinished(() => storage.close())
  return storage
}

describe.for([
  { type: 's3', isThere: hasCeph(), prepare: s3Settings },
  { type: 'sftp', isThere: hasOpenSsh(), prepare: sftpSettings },
])('$type', ({ type, isThere, prepare }) => {
  async function behind(fault: Fault) {
    const { port, at } = await prepare()
    const proxy = await faultyProxy(port, fault)
    const timeout = fault.action === 'stall' ? '1' : '60'
    const [direct, faulty] = [
      await opened(type, at(port)),
      await opened(type, { ...at(proxy.port), timeout }),
    ]
    await direct.write('file', CONTENT)
    return { direct, faulty, proxy }
  }
  const test = it.skipIf(!isThere)

  test('reports a server that is down, and never an empty folder', async () => {
    const storage = await opened(type, (await prepare()).at(await freePort()))
    await expect(storage.list()).rejects.toThrow(/the connection was refused \(127.0.0.1:\d+\)/)
  })

  test('loses nothing when a file is moved onto itself under another address', async () => {
    const { direct, faulty } = await behind({ direction: 'up', afterBytes: 0, action: 'cut', times: 0 })
    await direct.move('file', 'file', { to: faulty })
    expect([await filesOf(direct), (await direct.readBytes('file')).equals(CONTENT)]).toEqual([
      ['file'],
      true,
    ])
  })

  test('gives up on a server that stalls', async () => {
    const { faulty } = await behind({ direction: 'down', afterBytes: 0, action: 'stall', times: Infinity })
    await expect(faulty.list()).rejects.toThrow('did not answer for 1 second')
  })

  test('goes on with a download from where it was cut', async () => {
    const { faulty, proxy } = await behind({
      direction: 'down',
      afterBytes: 900_000,
      action: 'cut',
      times: 2,
    })
    expect((await faulty.readBytes('file')).equals(CONTENT)).toBe(true)
    expect(proxy.strikes).toBe(2)
  })

  test('does not join the halves of two versions', async () => {
    const { direct, faulty } = await behind({
      direction: 'down',
      afterBytes: 900_000,
      action: 'cut',
      times: 1,
    })
    const stream = await faulty.read('file')
    await direct.write('file', randomBytes(2_000_000))
    await expect(stream.toArray()).rejects.toMatchObject({ kind: 'conflict' })
  })

  test('leaves no partial file when a download is cut for good', async () => {
    const { faulty } = await behind({
      direction: 'down',
      afterBytes: 900_000,
      action: 'cut',
      times: 1,
      thenRefuse: true,
    })
    const folder = tempFolder()
    await expect(faulty.copy('file', 'copy', { to: await openFolder(folder) })).rejects.toMatchObject({
      kind: 'unavailable',
      location: faulty.locationOf('file'),
    })
    expect(fs.readdirSync(folder)).toEqual([])
  })

  test('retries an upload that was cut once', async () => {
    const { direct, faulty, proxy } = await behind({
      direction: 'up',
      afterBytes: 900_000,
      action: 'cut',
      times: 1,
    })
    await faulty.write('new', CONTENT)
    expect([proxy.strikes, (await direct.readBytes('new')).equals(CONTENT)]).toEqual([1, true])
  })

  test('keeps the old file when an upload is cut every time', async () => {
    const { direct, faulty } = await behind({
      direction: 'up',
      afterBytes: 900_000,
      action: 'cut',
      times: Infinity,
    })
    await direct.write('file', 'old')
    await expect(faulty.write('file', CONTENT)).rejects.toMatchObject({ kind: 'unavailable' })
    expect([await textAt(direct, 'file'), await filesOf(direct)]).toEqual(['old', ['file']])
  })
})

describe.skipIf(!hasCeph())('S3', () => {
  it('names a wrong key, a wrong secret and a missing bucket', async () => {
    const { port, at } = await s3Settings()
    const listWith = async (wrong: object) => (await opened('s3', { ...at(port), ...wrong })).list()
    await expect(listWith({ access_key_id: 'other' })).rejects.toThrow('does not know this access key ID')
    await expect(listWith({ secret_access_key: 'other' })).rejects.toThrow('the secret access key is wrong')
    await expect(listWith({ bucket: 'absent' })).rejects.toThrow('the bucket does not exist')
  })

  it('gives the time of upload where the stored one is no date', async () => {
    const ceph = await sharedCeph()
    const storage = await opened('s3', { ...ceph.settings, bucket: await ceph.newBucket() })
    await storage.write('a', 'a', { metadata: { mtime: '1700000000000000000' } })
    expect((await storage.stat('a')).modifiedAt).toBe(
      Math.floor((await storage.list()).entries[0]!.modifiedAt / 1000) * 1000,
    )
  })

  it('says that the name of a bucket is empty', async () => {
    const server = await opened('s3', (await sharedCeph()).settings)
    await expect(server.stat('/a')).rejects.toThrow("the bucket's name is empty")
    await expect(server.list({ prefix: '/' })).rejects.toThrow("the bucket's name is empty")
  })

  it('aborts a multipart upload that fails', async () => {
    const { port, at } = await s3Settings()
    const { endpoint, region, bucket, access_key_id, secret_access_key } = at(port)
    function* breaking() {
      yield Buffer.alloc(9_000_000)
      throw new Error('broke')
    }
    await expect((await opened('s3', at(port))).write('big', breaking())).rejects.toThrow('broke')
    const credentials = { accessKeyId: access_key_id, secretAccessKey: secret_access_key }
    const client = new S3Client({ endpoint, region, credentials, forcePathStyle: true })
    expect((await client.send(new ListMultipartUploadsCommand({ Bucket: bucket }))).Uploads ?? []).toEqual([])
  })

  it('moves a folder without losing the content of a key that ends in "/"', async () => {
    const { port, at } = await s3Settings()
    const storage = await opened('s3', at(port))
    for (const key of ['site/', 'site/about/', 'site/about/logo'])
      await storage.backend.write(key, CONTENT.subarray(0, 9), {})
    const failures: unknown[] = []
    const request = { move: true, onSkip() {}, onFailure: (error) => failures.push(error.location) }
    await transfer({ storage, key: 'site' }, { storage, key: 'moved' }, request)
    expect(failures).toEqual([storage.locationOf('site/'), storage.locationOf('site/about/')])
    expect(await keysOf(storage, { recursive: true })).toEqual(['moved/about/logo', 'site/', 'site/about/'])
  })

  it('keeps a file, a folder and an empty name of the same spelling apart', async () => {
    const { port, at } = await s3Settings()
    const storage = await opened('s3', at(port))
    for (const key of ['a', 'a/b', 'a//b']) await storage.write(key, key)
    await storage.mkdir('a')
    expect(await keysOf(storage, { recursive: true })).toEqual(['a', 'a/', 'a//b', 'a/b'])
    expect(await keysOf(storage, { prefix: 'a/' })).toEqual(['a//', 'a/b'])
    await storage.removeAll('a')
    await storage.backend.write('b/../a', Buffer.alloc(0), {})
    await storage.removeAll('b')
    expect([await keysOf(storage), await textAt(storage, 'a')]).toEqual([['a'], 'a'])
  })
})

describe('an endpoint that is not what it should be', () => {
  async function answering(...answers: [status: number, body: string][]) {
    const server = createServer((request, response) => {
      const [status, body] = answers.length > 1 ? answers.shift()! : answers[0]!
      request.resume().on('end', () => response.writeHead(status).end(body))
    })
    onTestFinished(() => void server.close())
    const endpoint = `http://127.0.0.1:${await listen(server, 0)}`
    return opened('s3', { endpoint, bucket: 'bucket', access_key_id: 'key', secret_access_key: 'secret' })
  }

  it.for(['<html><body>Welcome</body></html>', '{"ok":true}', ''])(
    'is no empty bucket when it says %j',
    async (body) => {
      const storage = await answering([200, body])
      for (const attempt of [
        storage.list(),
        storage.write('a', 'a'),
        storage.stat('a'),
        storage.stat('a/'),
        storage.read('a'),
      ].map((each) => each.catch(String))) {
        expect(await attempt).toContain('did not answer as an S3 server does')
      }
    },
  )

  it('is asked again while it is busy, and not when it is full', async () => {
    const listing =
      '<ListBucketResult><IsTruncated>false</IsTruncated><Contents><Key>a</Key></Contents></ListBucketResult>'
    const busy = await answering(
      [503, '<Error><Code>SlowDown</Code></Error>'],
      [502, '<h1>Bad gateway'],
      [200, listing],
    )
    expect(await keysOf(busy)).toEqual(['a'])
    const full = await answering([507, ''], [200, ''])
    await expect(full.write('a', 'a')).rejects.toMatchObject({ kind: 'no-space' })
  })
})
