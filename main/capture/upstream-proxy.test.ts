import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { connect, type Socket } from 'node:net'
import { join } from 'node:path'
import { afterEach, expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket } from 'ws'
import { listen } from '../base/listen'
import { freePort } from '../storage/testing/servers'
import { tempFolder } from '../testing/temp'
import { memoryWriter } from '../traffic'
import { openAuthority, startForwardProxy, startReverseProxy } from '.'
import { withoutOwnProxy } from './upstream-proxy'
import { joinSockets } from './proxy/join-sockets'
import type { ApiOptions } from './testing/api-server'
import { curl, hasCurl, send, testApi } from './testing/clients'

const SIGNED_IN = `Basic ${btoa('me:hush')}`

afterEach(() => void vi.unstubAllEnvs())

function nameProxy(address: string) {
  for (const name of ['http_proxy', 'https_proxy']) vi.stubEnv(name, address)
  for (const name of ['no_proxy', 'NO_PROXY']) vi.stubEnv(name, '')
}

/** An API named `api.test`, behind a company proxy that takes every name to mean that API. */
async function behindProxy(tls?: ApiOptions['tls']) {
  const api = await testApi({ tls, hostname: 'api.test' })
  const asked: string[] = []
  const company = createServer((incoming, response) => {
    const { method, url, headers } = incoming
    const { 'proxy-authorization': credentials, ...rest } = headers
    asked.push(`${method} ${url}`)
    if (credentials !== SIGNED_IN) return response.writeHead(407).end()
    const onward = request(api.url + new URL(url!).pathname, { method, headers: rest, agent: false })
    return incoming.pipe(onward.on('response', (answer) => answer.pipe(response)))
  })
  company.on('connect', ({ url, headers }, client: Socket) => {
    asked.push(`CONNECT ${url}`)
    if (headers['proxy-authorization'] !== SIGNED_IN) return client.end('HTTP/1.1 407 No\r\n\r\n')
    client.write('HTTP/1.1 200 OK\r\n\r\n')
    return joinSockets(client, connect(api.port, '127.0.0.1'))
  })
  const host = `127.0.0.1:${await listen(company, 0)}`
  onTestFinished(() => void company.close())
  nameProxy(`http://me:hush@${host}`)
  return { api, asked, host, target: `${tls ? 'https' : 'http'}://api.test` }
}

async function reverse(target: string, upstreamCa?: string) {
  const writer = memoryWriter()
  const proxy = await startReverseProxy(writer, { target, upstreamCa, filterHeaders: [], keepSecrets: true })
  onTestFinished(proxy.close)
  return { ...proxy, records: writer.records }
}

test.each([
  [undefined, ['GET http://api.test/users/1', 'CONNECT api.test:80']],
  ['http/1.1', ['CONNECT api.test:443', 'CONNECT api.test:443']],
] as const)(
  'requests and WebSockets go by way of the proxy of the environment (TLS: %s)',
  async (tls, expected) => {
    const { api, asked, target } = await behindProxy(tls)
    const { url, close, records } = await reverse(target, api.ca)
    expect((await send(`${url}/users/1`)).json()).toMatchObject({ id: 1 })
    const socket = new WebSocket(`${url}/socket`)
    await once(socket, 'open')
    socket.send('hi')
    expect(`${(await once(socket, 'message'))[0]}`).toBe('echo: hi')
    socket.close()
    await close()
    expect([asked, records.length]).toEqual([expected, 2])
    expect(JSON.stringify(records)).not.toMatch(/proxy-authorization/i)
  },
)

test.each([undefined, 'http/1.1'] as const)(
  'a proxy that refuses or is down is named, without its password (TLS: %s)',
  async (tls) => {
    const { api, host, target } = await behindProxy(tls)
    for (const at of [host, `127.0.0.1:${await freePort()}`]) {
      nameProxy(`http://me:wrongword@${at}`)
      const { status, text } = await send((await reverse(target, api.ca)).url)
      expect([status, text]).toEqual([502, expect.stringContaining(`proxy ${at}`)])
      expect(text).not.toContain('wrongword')
    }
  },
)

test.skipIf(!hasCurl())('HTTP/2 and hosts that are passed through go by way of it too', async () => {
  const { api, asked } = await behindProxy('h2')
  const authority = await openAuthority(tempFolder())
  const caFile = join(tempFolder(), 'both.pem')
  writeFileSync(caFile, api.ca + readFileSync(authority.certificateFile, 'utf8'))
  const writer = memoryWriter()
  const proxy = await startForwardProxy(writer, {
    authority,
    upstreamCa: api.ca,
    passThrough: ['api.test:444'],
  })
  onTestFinished(proxy.close)
  for (const port of [443, 444]) {
    const { stdout } = await curl(
      '--proxy',
      proxy.url,
      '--cacert',
      caFile,
      '--http2',
      `https://api.test:${port}/echo`,
    )
    expect(JSON.parse(stdout).httpVersion).toBe('2.0')
  }
  await proxy.close()
  expect([asked, writer.records.length]).toEqual([['CONNECT api.test:443', 'CONNECT api.test:444'], 1])
})

test('a further authority is trusted beside those of NODE_EXTRA_CA_CERTS, not in their place', async () => {
  const [api, other] = [await testApi({ tls: 'h2' }), await testApi({ tls: 'h2' })]
  const extra = join(tempFolder(), 'company.pem')
  writeFileSync(extra, api.ca!)
  vi.stubEnv('NODE_EXTRA_CA_CERTS', extra)
  expect((await send(`${(await reverse(api.url, other.ca)).url}/users/1`)).status).toBe(200)
})

test('a capture never takes itself for the proxy to go through', () => {
  const others = { HTTP_PROXY: 'http://127.0.0.1:3128', HTTPS_PROXY: 'http://company.test:8080' }
  expect(withoutOwnProxy(others, 8080)).toEqual(others)
  for (const own of ['http://127.0.0.1:8080/', 'localhost:8080', 'http://me:pw@[::1]:8080'])
    expect(withoutOwnProxy({ https_proxy: own }, 8080)).toEqual({})
})
