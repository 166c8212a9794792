import { randomBytes } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { openFakeDrive } from '../storage/backends/google/testing/open-fake'
import { openStorage } from '../storage/locations'
import { hasOpenSsh, startOpenSsh } from '../storage/testing/servers'
import { tempFolder } from '../testing/temp'
import { beginRaw, digest, fetchAnswer, sendRaw, withTrailer } from './testing/raw-client'
import { testServer } from './testing/test-server'

const LARGE = randomBytes(2_000_000)
const temporaryFiles = (folder: string) => readdirSync(folder).filter((name) => name.startsWith('.wharf-tmp'))

async function serveSftp() {
  const ssh = await startOpenSsh()
  const location = await openStorage('sftp', ssh.settings)
  onTestFinished(() => location.close().finally(ssh.stop))
  return testServer({ location })
}

describe.each([
  ['a folder', () => testServer(), true],
  ['memory', () => testServer({ location: undefined }), true],
  ['SFTP, which has no conditions of its own', serveSftp, hasOpenSsh()],
  [
    'Drive, which queues writes itself',
    async () => testServer({ location: (await openFakeDrive()).storage }),
    true,
  ],
])('racing writes on %s', (_, serve, isAvailable) => {
  it.skipIf(!isAvailable)('have exactly one winner', async () => {
    const { send, textAt } = await serve()
    const race = async (letters: string, size: number, headers: Record<string, string>) => {
      // Small and large bodies take different paths, so both are in each race.
      const bodies = [...letters].map((letter, index) => letter.repeat(index % 2 ? size : size + 300_000))
      const answers = await Promise.all(bodies.map((body) => send('PUT', 'new/key', { body, headers })))
      const winner = answers.findIndex(({ outcome }) => outcome === '200')
      const others = answers.filter((__, index) => index !== winner).map(({ outcome }) => outcome)
      expect(others).toEqual(Array(letters.length - 1).fill('412 PreconditionFailed'))
      expect(digest('md5', await textAt('new/key'))).toBe(digest('md5', bodies[winner]!))
      return answers[winner]!.headers.etag!
    }
    const etag = await race('abcd', 10, { 'if-none-match': '*' })
    // SFTP's times are whole seconds, so only another length is sure to give another ETag.
    await race('efgh', 11, { 'if-match': etag })
  })
})

describe('a served folder', () => {
  it('keeps the old object, and nothing else, when a client hangs up', async () => {
    const { server, root, put, textAt, log } = await testServer()
    await put('a')
    for (const key of ['a', 'new/folder/b']) {
      const headers = { 'content-length': String(LARGE.length) }
      const { outgoing, answer } = beginRaw(server, 'PUT', `box/${key}`, { headers })
      outgoing.write(LARGE.subarray(0, 1_000_000))
      await vi.waitFor(() => expect(temporaryFiles(join(root, 'box', key, '..'))).toHaveLength(1), 20_000)
      outgoing.destroy()
      await expect(answer).rejects.toThrow()
      await vi.waitFor(() => expect(log.at(-1)).toMatchObject({ key, status: 0 }), 20_000)
    }
    expect(await textAt('a')).toBe('a')
    expect(readdirSync(join(root, 'box')).sort()).toEqual(['.wharf-meta', 'a'])
  })

  it('keeps the old object when a large body is wrong, cut short or without its trailer', async () => {
    const { put, outcome, textAt } = await testServer()
    await put('a')
    const headers = { 'x-amz-checksum-crc32c': 'AAAAAA==' }
    expect(await outcome('PUT', 'a', { body: LARGE, headers })).toBe('400 BadDigest')
    const chunked = withTrailer('x'.repeat(500_000), '')
    expect(await outcome('PUT', 'a', chunked)).toBe('400 MalformedTrailerError')
    expect(await outcome('PUT', 'a', { ...chunked, body: chunked.body!.slice(0, 400_000) })).toBe(
      '400 IncompleteBody',
    )
    expect(await outcome('PUT', 'a', { ...chunked, body: 'not chunks\r\n' })).toBe('400 InvalidRequest')
    expect(await textAt('a')).toBe('a')
  })

  it('lets an upload finish in a folder whose last object is deleted meanwhile', async () => {
    const { server, root, put, outcome, keys } = await testServer()
    await put('folder/old')
    const headers = { 'content-length': String(LARGE.length) }
    const { outgoing, answer } = beginRaw(server, 'PUT', 'box/folder/new', { headers })
    outgoing.write(LARGE.subarray(0, 10))
    await vi.waitFor(() => expect(temporaryFiles(join(root, 'box/folder'))).toHaveLength(1), 20_000)
    expect(await outcome('DELETE', 'folder/old')).toBe('204')
    expect(await keys()).toEqual([])
    outgoing.end(LARGE.subarray(10))
    expect([(await answer).outcome, await keys()]).toEqual(['200', ['folder/new']])
  })

  it('always gives a reader one whole version while the object is being replaced', async () => {
    const { send } = await testServer()
    const write = (turn: number) => send('PUT', 'a', { body: String(turn % 10).repeat(300_000 + turn) })
    await write(0)
    const turns = Array.from({ length: 20 }, (_, turn) => Promise.all([send('GET', 'a'), write(turn)]))
    for (const [{ outcome, headers, text }] of await Promise.all(turns)) {
      expect([outcome, headers.etag]).toEqual(['200', `"${digest('md5', text)}"`])
    }
  })

  it('can delete a bucket that looks empty, after another program has removed its files', async () => {
    const { root, put, outcome, keys } = await testServer()
    await put('a')
    rmSync(join(root, 'box/a'))
    expect([await keys(), await outcome('DELETE', '')]).toEqual([[], '204'])
  })

  it('lets no key reach outside the root, or into what Wharf keeps beside the files', async () => {
    const outside = tempFolder()
    const root = join(outside, 'root')
    mkdirSync(root)
    writeFileSync(join(outside, 'secret'), 'secret')
    const { server, s3, put, send, outcome, keys } = await testServer({ location: root })
    await put('a')
    symlinkSync(outside, join(root, 'box/folder-link'))
    symlinkSync(outside, join(root, 'bucket-link'))
    symlinkSync(join(outside, 'secret'), join(root, 'box/file-link'))
    const paths = [
      '/../secret',
      '/box/../../secret',
      '/box/%2e%2e%2f%2e%2e%2fsecret',
      '/..%2f/secret',
      '/box/a%00',
    ]
    paths.push(
      `/box/${outside}/secret`,
      '/box/folder-link/secret',
      '/bucket-link/secret',
      '/box/.wharf-meta/a',
    )
    for (const rawPath of paths) {
      expect((await sendRaw(server, 'GET', '', { rawPath })).outcome, rawPath).toMatch(/^40/)
      expect((await sendRaw(server, 'PUT', '', { rawPath, body: 'x' })).outcome, rawPath).toMatch(/^40/)
      expect(await outcome('PUT', 'copy', { headers: { 'x-amz-copy-source': rawPath } }), rawPath).toMatch(
        /^40/,
      )
      await sendRaw(server, 'DELETE', '', { rawPath })
    }
    const escapes = ['../../secret', 'folder-link/secret', 'file-link']
    await s3.deleteObjects({ Bucket: 'box', Delete: { Objects: escapes.map((Key) => ({ Key })) } })
    for (const prefix of ['../', '../../', 'folder-link/', '.wharf-meta/'])
      expect((await send('GET', '', { query: { prefix } })).text, prefix).not.toContain('<Contents>')
    expect(await outcome('POST', '../../secret', { query: { uploads: '' } })).toMatch(/^40/)
    const inHost = await sendRaw(server, 'GET', 'secret', { headers: { host: '...localhost' } })
    expect(inHost.outcome).toBe('404 NoSuchBucket')
    expect(await outcome('GET', 'file-link')).toBe('404 NoSuchKey')
    expect(await keys()).toEqual(['a'])
    expect(readdirSync(outside).sort()).toEqual(['root', 'secret'])
    expect(readFileSync(join(outside, 'secret'), 'utf8')).toBe('secret')
  })
})

describe('what the server says', () => {
  it('holds no secret key, signature or token, in its log or in a refusal', async () => {
    const { server, log, put, send } = await testServer()
    await put('a')
    const link = server.signedLink('box/a')
    const signature = new URL(link).searchParams.get('X-Amz-Signature')!
    const answers = [
      await fetchAnswer(link),
      await fetchAnswer(link.replace('/a?', '/b?')),
      await fetchAnswer(link, { method: 'POST' }),
      await fetchAnswer(`${server.endpoint}/box/a`, { headers: { authorization: 'Bearer ZQXJKV' } }),
      await send('PUT', 'a', { headers: { 'x-amz-server-side-encryption-customer-key': 'ZQXJKV' } }),
      await send('GET', 'a', { query: { token: 'ZQXJKV' }, headers: { 'x-amz-security-token': 'ZQXJKV' } }),
    ]
    expect(answers.map(({ outcome }) => outcome.slice(0, 3))).toEqual([
      '200',
      '403',
      '403',
      '403',
      '501',
      '501',
    ])
    await vi.waitFor(() => expect(log).toHaveLength(7))
    for (const secret of [server.secretKey, signature, 'ZQXJKV'])
      expect(JSON.stringify([log, answers])).not.toContain(secret)
  })

  it('keeps markup and line breaks in a name as text, and does not say where its files lie', async () => {
    const { root, put, send, keys } = await testServer()
    const key = '<script>&amp;"\r\nSet-Cookie: a=1'
    expect((await send('GET', key)).text).toContain('<Key>&lt;script&gt;&amp;amp;&quot;&#13;&#10;')
    await put(key)
    expect(await keys()).toEqual([key])
    const { headers } = await send('GET', key, { query: { 'response-content-disposition': key } })
    expect([headers['set-cookie'], headers['x-content-type-options']]).toEqual([undefined, 'nosniff'])
    for (const impossible of [`${key}/below`, 'x'.repeat(300)]) {
      const { outcome, text } = await send('PUT', impossible, { body: 'x' })
      expect([outcome.slice(0, 3), text.includes(root)]).toEqual(['400', false])
    }
  })
})
