import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { PutObjectCommand, S3 } from '@aws-sdk/client-s3'
import { getSignedUrl } from '@aws-sdk/s3-request-presigner'
import fc from 'fast-check'
import { expect, it, onTestFinished, vi } from 'vitest'
import { MemoryBackend } from '../storage/backends/memory/memory-backend'
import { compareKeys } from '../storage/keys'
import { openFolder } from '../storage/locations'
import { Storage } from '../storage/storage'
import { tempFolder } from '../testing/temp'
import { startS3Server } from './index'
import { linkThroughServer } from './links'
import { beginRaw, digest, fetchAnswer, sendRaw } from './testing/raw-client'
import { outcomeOf, testServer } from './testing/test-server'

it('embeds with no options: in memory, on loopback, with random keys', async () => {
  const [server, other] = [await startS3Server({ buckets: ['box'] }), await startS3Server()]
  const s3 = new S3(server.clientConfig)
  await server.storage.write('box/seeded', 'from the test')
  expect(await (await s3.getObject({ Bucket: 'box', Key: 'seeded' })).Body!.transformToString()).toBe(
    'from the test',
  )
  expect((await fetchAnswer(server.signedLink('box/seeded'))).text).toBe('from the test')
  expect(server.endpoint).toBe(`http://127.0.0.1:${server.port}`)
  expect(server.secretKey).not.toBe(other.secretKey)
  s3.destroy()
  await Promise.all([server.close(), server.close(), other.close()])
  await expect(fetch(server.endpoint)).rejects.toThrow()
})

it('says why it cannot start', async () => {
  const { server, root } = await testServer()
  await expect(startS3Server({ port: server.port })).rejects.toThrow('the port is already in use')
  await expect(startS3Server({ location: join(root, 'typo') })).rejects.toThrow(
    'typo: no such file or folder',
  )
  await expect(startS3Server({ accessKey: 'a/b' })).rejects.toMatchObject({ kind: 'usage' })
  await expect(startS3Server({ buckets: ['No'] })).rejects.toThrow('No: A bucket name is')
})

it.each([3, 400_000])('names a download of %i bytes in UTF-8', async (size) => {
  const { s3, server } = await testServer()
  await server.storage.write('box/file', Buffer.alloc(size))
  const disposition = 'attachment; filename="é中.txt"'
  const { ContentDisposition, Body } = await s3.getObject({
    Bucket: 'box',
    Key: 'file',
    ResponseContentDisposition: disposition,
  })
  expect(await Body!.transformToByteArray()).toHaveLength(size)
  expect(Buffer.from(ContentDisposition!, 'latin1').toString()).toBe(disposition)
})

it('gives a content type back in UTF-8, whoever wrote it', async () => {
  const { s3, server } = await testServer()
  const type = 'text/plain; name="é中.txt"'
  const bytes = Buffer.from(type).toString('latin1')
  await server.storage.write('box/by-library', 'a', { contentType: type })
  const link = await getSignedUrl(s3, new PutObjectCommand({ Bucket: 'box', Key: 'by-client' }))
  await fetch(link, { method: 'PUT', headers: { 'content-type': bytes }, body: 'a' })
  for (const Key of ['by-library', 'by-client'])
    expect((await s3.headObject({ Bucket: 'box', Key })).ContentType).toBe(bytes)
})

it('serves ordinary files, and leaves ordinary files', async () => {
  const { s3, root, put, send, outcome } = await testServer()
  await put('deep/a.txt')
  expect(readFileSync(join(root, 'box/deep/a.txt'), 'utf8')).toBe('deep/a.txt')
  writeFileSync(join(root, 'box/deep/a.txt'), 'edited by hand')
  const { text, headers } = await send('GET', 'deep/a.txt')
  expect([text, headers['content-type']]).toEqual(['edited by hand', 'text/plain'])
  expect(headers.etag).toMatch(/-1"$/)
  expect((await s3.listObjectsV2({ Bucket: 'box' })).Contents![0]!.ETag).toBe(headers.etag)
  await outcome('DELETE', 'deep/a.txt')
  expect(readdirSync(join(root, 'box'))).toEqual([])

  mkdirSync(join(root, 'box/mine'))
  await outcome('DELETE', 'mine/absent')
  expect(readdirSync(join(root, 'box'))).toEqual(['mine'])

  mkdirSync(join(root, 'My Photos'))
  writeFileSync(join(root, 'loose'), '')
  expect((await s3.listBuckets()).Buckets!.map(({ Name }) => Name)).toEqual(['My Photos', 'box'])
  expect(await s3.listBuckets({ MaxBuckets: 1 })).toMatchObject({ ContinuationToken: 'My Photos' })
  expect((await s3.listBuckets({ ContinuationToken: 'My Photos' })).Buckets).toMatchObject([{ Name: 'box' }])
  expect(await outcomeOf(s3.createBucket({ Bucket: 'loose' }))).toBe('409 BucketAlreadyExists')
})

it('explains keys that a folder cannot hold, which memory can', async () => {
  const [folder, memory] = [await testServer(), await testServer({ location: undefined })]
  await Promise.all([folder.put('a', 'b/c'), memory.put('a', 'b/c')])
  const refusals = {
    'a/x': 'InvalidRequest',
    b: 'InvalidRequest',
    'c//d': 'InvalidArgument',
    ['n'.repeat(300)]: 'InvalidArgument',
  }
  for (const [key, code] of Object.entries(refusals)) {
    expect(await folder.outcome('PUT', key, { body: 'x' })).toBe(`400 ${code}`)
    expect(await folder.outcome('GET', key)).toBe('404 NoSuchKey')
    expect(await memory.outcome('PUT', key, { body: 'x' })).toBe('200')
  }
})

it('answers 501 to what it cannot do, rather than leaving it undone', async () => {
  const { put, outcome, textAt } = await testServer()
  await put('a')
  for (const name of ['acl', 'tagging', 'retention', 'versionId']) {
    expect(await outcome('PUT', 'a', { query: { [name]: '' }, body: 'x' })).toBe('501 NotImplemented')
  }
  for (const name of ['tagging', 'server-side-encryption', 'object-lock-mode', 'checksum-unknown']) {
    expect(await outcome('PUT', 'a', { headers: { [`x-amz-${name}`]: 'x' }, body: 'x' })).toBe(
      '501 NotImplemented',
    )
  }
  expect(await outcome('DELETE', '', { query: { policy: '' } })).toBe('501 NotImplemented')
  expect(await outcome('PATCH', 'a')).toBe('501 NotImplemented')
  expect(await textAt('a')).toBe('a')
})

it('refuses an upload before its client sends the body', async () => {
  const { server } = await testServer()
  const headers = { expect: '100-continue', 'content-length': String(6 * 1024 ** 3) }
  const { outgoing, answer } = beginRaw(server, 'PUT', 'box/a', { headers })
  const onContinue = vi.fn()
  outgoing.on('continue', onContinue)
  expect((await answer).outcome).toBe('400 EntityTooLarge')
  expect(onContinue).not.toHaveBeenCalled()
})

it('takes the bucket from a name under localhost', async () => {
  const { server, put } = await testServer()
  await put('a')
  expect(
    (await sendRaw(server, 'GET', 'a', { headers: { host: `box.localhost:${server.port}` } })).text,
  ).toBe('a')
})

it("keeps a large stream's trailing checksum, and checks the one that completes an upload", async () => {
  const { s3, Bucket } = await testServer()
  const Body = Readable.from([Buffer.alloc(500_000)])
  const { ChecksumCRC32 } = await s3.putObject({ Bucket, Key: 'a', Body, ContentLength: 500_000 })
  expect(await s3.headObject({ Bucket, Key: 'a', ChecksumMode: 'ENABLED' })).toMatchObject({ ChecksumCRC32 })

  const whole = digest('sha256', 'part', 'base64')
  for (const right of [whole, `${digest('sha256', Buffer.from(whole, 'base64'), 'base64')}-1`]) {
    const upload = {
      Bucket,
      Key: 'b',
      UploadId: (await s3.createMultipartUpload({ Bucket, Key: 'b' })).UploadId,
    }
    const { ETag } = await s3.uploadPart({ ...upload, PartNumber: 1, Body: 'part', ChecksumSHA256: whole })
    const complete = (ChecksumSHA256: string) =>
      outcomeOf(
        s3.completeMultipartUpload({
          ...upload,
          ChecksumSHA256,
          MultipartUpload: { Parts: [{ PartNumber: 1, ETag }] },
        }),
      )
    expect(await complete(digest('sha256', 'other', 'base64'))).toBe('400 BadDigest')
    expect(await complete(right)).toBe('200')
  }
})

it('keeps a client waiting through a slow copy, and then tells it the result', async () => {
  class SlowBackend extends MemoryBackend {
    override async write(...request: Parameters<MemoryBackend['write']>) {
      if (request[0].includes('slow')) await vi.advanceTimersByTimeAsync(25_000).then(() => sleep(5))
      return super.write(...request)
    }
  }
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] })
  onTestFinished(() => void vi.useRealTimers())
  const { put, send, s3, Bucket } = await testServer({ location: new Storage(new SlowBackend()) })
  await put('a')
  const { text } = await send('PUT', 'slow', { headers: { 'x-amz-copy-source': 'box/a' } })
  expect(text).toMatch(/^<\?xml.*\n +<CopyObjectResult/)
  const { CopyObjectResult } = await s3.copyObject({ Bucket, Key: 'slow', CopySource: 'box/a' })
  expect(CopyObjectResult!.ETag).toBe(`"${digest('md5', 'a')}"`)
})

it('signs links to local files for other processes, while it runs', async () => {
  const home = tempFolder()
  const { server, root, put } = await testServer({ home })
  await put('in/a b')
  const folder = await openFolder(join(root, 'box/in'))
  expect((await fetchAnswer(await linkThroughServer(folder, 'a b', { home }))).text).toBe('in/a b')
  await fetch(await linkThroughServer(folder, 'sent', { home, method: 'PUT' }), { method: 'PUT', body: 'x' })
  expect(existsSync(join(root, 'box/in/sent'))).toBe(true)

  const [workspace] = readdirSync(join(home, 's3-server'))
  const notice = readFileSync(join(home, 's3-server', workspace!, 'server.json'), 'utf8')
  expect(notice).not.toContain(server.secretKey)
  expect((await sendRaw({ ...server, ...JSON.parse(notice).linkKeys }, 'GET', 'box')).outcome).toBe(
    '403 AccessDenied',
  )
  await expect(linkThroughServer(await openFolder(root), 'loose', { home })).rejects.toThrow(
    'needs a running S3 server',
  )
  await server.close()
  await expect(linkThroughServer(folder, 'a b', { home })).rejects.toMatchObject({ kind: 'unsupported' })
})

it('lists any tree in any pages as a sorted set of keys would be listed', async () => {
  const { s3, server } = await testServer()
  const text = (maxLength: number) =>
    fc.string({ unit: fc.constantFrom('a', 'b', '-', '/', '😀', '\uff5e'), maxLength })
  const key = text(5).map((path) => `${path.replace(/^\/+|(?<=\/)\/+/g, '')}.`.replace(/(^|\/)\.$/, '$1x.'))
  const request = fc.record({
    Prefix: text(2),
    Delimiter: fc.constantFrom('', '/', '-', 'a/'),
    MaxKeys: fc.integer({ min: 1, max: 4 }),
  })
  let run = 0
  const property = fc.asyncProperty(fc.uniqueArray(key, { maxLength: 10 }), request, async (keys, asked) => {
    const Bucket = `run-${run++}`
    await server.storage.mkdir(Bucket)
    await Promise.all(keys.map((each) => server.storage.write(`${Bucket}/${each}`, '')))
    const grouped = keys
      .filter((each) => each.startsWith(asked.Prefix))
      .map((each) => {
        const at = asked.Delimiter ? each.indexOf(asked.Delimiter, asked.Prefix.length) : -1
        return at < 0 ? each : each.slice(0, at + asked.Delimiter.length)
      })
    const listed: string[] = []
    let ContinuationToken: string | undefined
    do {
      const page = await s3.listObjectsV2({ Bucket, ...asked, ContinuationToken })
      const items: any[] = [...(page.Contents ?? []), ...(page.CommonPrefixes ?? [])]
      listed.push(...items.map(({ Key, Prefix }) => Key ?? Prefix).sort(compareKeys))
      ContinuationToken = page.NextContinuationToken
    } while (ContinuationToken)
    expect(listed).toEqual([...new Set(grouped)].sort(compareKeys))
  })
  await fc.assert(property, { seed: 9, numRuns: 60 })
})
