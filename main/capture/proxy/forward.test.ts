import { execFile } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { connect as connectHttp2 } from 'node:http2'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { connect as connectTls } from 'node:tls'
import { promisify } from 'node:util'
import { expect, onTestFinished, test } from 'vitest'
import { forwardProxySetup } from '../../../shared/client-setup'
import { isInstalled } from '../../storage/testing/servers'
import { tempFolder } from '../../testing/temp'
import { memoryWriter } from '../../traffic'
import { openAuthority, startForwardProxy } from '..'
import type { ApiOptions } from '../testing/api-server'
import { curl, eventually, hasCurl, send, testApi } from '../testing/clients'

const withCurl = test.skipIf(!hasCurl())

/** The proxy lets nothing through but the test's own API. */
async function setUp(apiOptions: ApiOptions, options: (host: string) => object = () => ({})) {
  const api = await testApi(apiOptions)
  const authority = await openAuthority(join(tempFolder(), "it's home"))
  const writer = memoryWriter()
  const proxy = await startForwardProxy(writer, {
    authority,
    upstreamCa: api.ca,
    include: [api.host],
    blockOthers: true,
    filterHeaders: [],
    keepSecrets: true,
    ...options(api.host),
  })
  onTestFinished(proxy.close)
  const through = (...args: string[]) =>
    curl('--proxy', proxy.url, '--cacert', authority.certificateFile, ...args)
  const recorded = async (count = 1) => {
    await eventually(() => expect(writer.records).toHaveLength(count))
    return writer.records.at(-1)!
  }
  const http2Session = async () => {
    const [, socket] = await once(request(proxy.url, { method: 'CONNECT', path: api.host }).end(), 'connect')
    const ca = readFileSync(authority.certificateFile)
    const session = connectHttp2(api.url, {
      maxSessionMemory: 100,
      createConnection: () => connectTls({ socket, ca, host: '127.0.0.1', ALPNProtocols: ['h2'] }),
    })
    onTestFinished(() => session.destroy())
    return session
  }
  return { api, authority, proxy, through, http2Session, recorded, records: writer.records }
}

withCurl('plain HTTP is recorded, asked for directly or through a tunnel', async () => {
  const { api, through, recorded } = await setUp({})
  for (const [index, flags] of [[], ['--proxytunnel']].entries()) {
    const seen = JSON.parse((await through(...flags, `${api.url}/echo?a=1`)).stdout)
    expect(seen.url).toBe('/echo?a=1')
    expect(seen.rawHeaders.join()).not.toMatch(/proxy-/i)
    expect((await recorded(index + 1)).request).toMatchObject({
      scheme: 'http',
      host: api.host,
      path: '/echo',
    })
  }
})

withCurl.each([
  ['--http1.1', 'h2', '1.1', '1.1'],
  ['--http2', 'h2', '2.0', '2.0'],
  ['--http2', 'http/1.1', '2.0', '1.1'],
] as const)(
  'HTTPS from curl %s to an upstream that offers %s',
  async (flag, tls, clientVersion, upstreamVersion) => {
    const { api, through, recorded } = await setUp({ tls })
    const { stdout, stderr } = await through(flag, '-b', 'a=1; b=2', '--json', '{"n":1}', `${api.url}/echo`)
    expect(stderr).toBe('')
    expect(JSON.parse(stdout)).toMatchObject({
      httpVersion: upstreamVersion,
      text: '{"n":1}',
      rawHeaders: expect.arrayContaining(['a=1; b=2']),
    })
    expect(await recorded()).toMatchObject({
      httpVersion: `HTTP/${clientVersion}`,
      error: undefined,
      request: { scheme: 'https', host: api.host, body: { text: '{"n":1}' } },
      response: { status: 200, body: { text: stdout } },
    })
  },
)

test('HTTP/2 keeps repeated cookies, trailers and a response of headers alone, and passes on a broken stream', async () => {
  const { http2Session, recorded } = await setUp({
    tls: 'h2',
    routes: {
      '/call': (_request, response) => {
        response.setHeader('set-cookie', ['a=1', 'b=2'])
        response.addTrailers({ 'grpc-status': '0' })
        response.end('reply')
      },
      '/bare': ({ stream }) => stream.respond({ ':status': 200, 'grpc-status': '5' }, { endStream: true }),
    },
  })
  const session = await http2Session()

  const call = session.request({ ':path': '/call', te: 'trailers' })
  const [[headers], [trailers], body] = await Promise.all([
    once(call, 'response'),
    once(call, 'trailers'),
    buffer(call),
  ])
  expect([headers['set-cookie'], trailers['grpc-status'], `${body}`]).toEqual([['a=1', 'b=2'], '0', 'reply'])
  const [bare, flags] = await once(session.request({ ':path': '/bare' }).resume(), 'response')
  expect([bare['grpc-status'], flags & 1]).toEqual(['5', 1])
  expect((await recorded(2)).error).toBeUndefined()
  await expect(buffer(session.request({ ':path': '/cut' }))).rejects.toThrow('NGHTTP2_INTERNAL_ERROR')
  expect((await recorded(3)).error).toContain('in the middle of its response')
})

test('over HTTP/2, a large body passes whole, and one that is cut off never looks whole to the other side', async () => {
  const upstreams: any[] = []
  const { http2Session, recorded } = await setUp({
    tls: 'h2',
    routes: {
      '/mirror': (request, response) => request.pipe(response),
      '/partial': (request, response) => upstreams.push(request.stream) && response.write('start'),
    },
  })
  const session = await http2Session()
  const bytes = randomBytes(15_000_000)
  expect(
    (await buffer(session.request({ ':path': '/mirror', ':method': 'PUT' }).end(bytes))).equals(bytes),
  ).toBe(true)

  const upload = session.request({ ':path': '/partial', ':method': 'PUT' }).on('error', () => {})
  upload.write('half')
  await once(upload, 'data')
  upload.destroy(new Error('gave up'))
  expect(await recorded(2)).toMatchObject({
    error: expect.stringContaining('hung up'),
    request: { body: { truncated: true } },
  })

  const download = session.request({ ':path': '/partial' })
  await once(download, 'data')
  upstreams[1].session.destroy()
  await expect(buffer(download)).rejects.toThrow('NGHTTP2_INTERNAL_ERROR')
  expect((await recorded(3)).error).toContain('in the middle of its response')
})

withCurl('a host that is passed through shows its own certificate and is not recorded', async () => {
  const { api, proxy, through, records } = await setUp({ tls: 'h2' }, (host) => ({ passThrough: [host] }))
  const ownCa = join(tempFolder(), 'ca.pem')
  writeFileSync(ownCa, api.ca!)
  expect((await through(`${api.url}/users/1`)).code).toBe(60)
  expect((await curl('--proxy', proxy.url, '--cacert', ownCa, `${api.url}/users/1`)).stdout).toContain(
    'User 1',
  )
  await proxy.close()
  expect(records).toEqual([])
})

withCurl('other hosts are refused when that is asked for, and never reached', async () => {
  const { proxy, through } = await setUp({})
  const other = await testApi()
  expect((await through(`${other.url}/users/1`)).stdout).toContain('is not one of the hosts')
  expect((await through('--proxytunnel', `${other.url}/users/1`)).stderr).toContain('403')
  expect(other.requests).toEqual([])
  expect((await send(proxy.url)).text).toContain('This is a forward proxy')
})

withCurl.each(['--http1.1', '--http2'])('an upstream certificate is verified, for curl %s', async (flag) => {
  const { api, through, recorded } = await setUp({ tls: 'h2' }, () => ({ upstreamCa: undefined }))
  expect((await through(flag, `${api.url}/users/1`)).stdout).toContain('was not accepted')
  expect((await recorded()).error).toContain(`The certificate of ${api.host}`)
  expect(api.requests).toEqual([])
})

withCurl('a client that does not trust the authority leaves a row that says so', async () => {
  const { api, proxy, recorded } = await setUp({ tls: 'h2' })
  expect((await curl('--proxy', proxy.url, `${api.url}/users/1`)).code).toBe(60)
  expect(await recorded()).toMatchObject({
    request: { method: 'CONNECT', host: api.host },
    error: expect.stringContaining('may not trust'),
  })
})

test.skipIf(process.platform === 'win32' || !isInstalled(['curl', 'python3'], 'curl python3'))(
  'the set-up for curl and Python works as it is pasted',
  async () => {
    const { api, proxy, authority, recorded } = await setUp({ tls: 'h2' })
    const cwd = tempFolder()
    writeFileSync(
      join(cwd, 'app.py'),
      `import urllib.request\nprint(urllib.request.urlopen("${api.url}/users/2").read())`,
    )
    const [forCurl, , forPython] = forwardProxySetup({ ...authority, url: proxy.url, isWindows: false })
    const paste = async (text: string) => (await promisify(execFile)('sh', ['-c', text], { cwd })).stdout
    expect(await paste(forCurl!.text.replace('https://api.example.com/', `${api.url}/users/1`))).toContain(
      'User 1',
    )
    expect(await paste(forPython!.text)).toContain('User 2')
    await recorded(2)
  },
)

test('the authority is made once, its key is for the user alone, and a damaged one says what to do', async () => {
  const home = tempFolder()
  const [one, other] = await Promise.all([openAuthority(home), openAuthority(home)])
  expect(one.keyHash).toBe(other.keyHash)
  expect((await openAuthority(tempFolder())).keyHash).not.toBe(one.keyHash)
  const key = join(home, 'certificates', 'authority.key')
  if (process.platform !== 'win32') expect(statSync(key).mode & 0o777).toBe(0o600)
  writeFileSync(key, 'nonsense')
  await expect(openAuthority(home)).rejects.toThrow('Delete that folder')
})
