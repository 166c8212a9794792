import { createHash, randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { request, type ServerResponse } from 'node:http'
import { connect, createServer } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import { listen } from '../../base/listen'
import { compress } from '../../storage/layers/compression'
import { memoryWriter } from '../../traffic'
import { startReverseProxy } from '..'
import type { ApiOptions } from '../testing/api-server'
import { eventually, open, send, testApi } from '../testing/clients'

async function setUp(apiOptions: ApiOptions = {}, { basePath = '', ...options }: any = {}) {
  const api = await testApi(apiOptions)
  const writer = memoryWriter()
  const proxy = await startReverseProxy(writer, {
    target: api.url + basePath,
    upstreamCa: api.ca,
    filterHeaders: [],
    keepSecrets: true,
    ...options,
  })
  onTestFinished(proxy.close)
  const recorded = async (count = 1) => {
    await eventually(() => expect(writer.records).toHaveLength(count))
    return writer.records.at(-1)!
  }
  return { api, proxy, recorded, records: writer.records }
}

describe('what passes', () => {
  test('a request keeps its method, address, header spelling and body, under the upstream’s Host', async () => {
    const { api, proxy, recorded } = await setUp()
    const headers = [
      'Host',
      'proxy.test',
      'X-Twice',
      'a',
      'x-TWICE',
      'b',
      'Connection',
      'close, X-Hop',
      'X-Hop',
      '1',
      'Content-Length',
      '2',
    ]
    const seen = (
      await send(
        proxy.url,
        { path: '/a%2Fb/../echo?q=%20+&q=2', method: 'DELETE', headers: headers as never },
        '{}',
      )
    ).json()
    expect(seen).toMatchObject({ method: 'DELETE', url: '/a%2Fb/../echo?q=%20+&q=2', text: '{}' })
    expect(seen.rawHeaders).toEqual([
      'Host',
      api.host,
      'X-Twice',
      'a',
      'x-TWICE',
      'b',
      'Content-Length',
      '2',
      'Connection',
      'keep-alive',
    ])
    expect((await recorded()).request).toMatchObject({
      host: api.host,
      path: '/a%2Fb/../echo',
      query: [
        ['q', '  '],
        ['q', '2'],
      ],
      body: { text: '{}' },
    })
  })

  test('redirects and cookies lead back through the proxy, and are recorded as they were sent', async () => {
    const cookies = [
      'a=1; Domain=api.test; Path=/v1/x; Secure; SameSite=None; HttpOnly',
      '__Host-b=2; Secure; Path=/',
    ]
    const { api, proxy, recorded } = await setUp(
      {
        routes: {
          '/v1/go': (request, response) =>
            response
              .writeHead(302, {
                Location: decodeURIComponent(request.url.split('?')[1]),
                'Set-Cookie': cookies,
              })
              .end(),
        },
      },
      { basePath: '/v1/' },
    )
    const go = async (to: string) =>
      (await send(`${proxy.url}/go?${encodeURIComponent(to)}`)).response.headers
    expect(await go(`${api.url}/v1/next?x=1`)).toMatchObject({
      location: `${proxy.url}/next?x=1`,
      'set-cookie': ['a=1; Path=/x; HttpOnly', '__Host-b=2; Secure; Path=/'],
    })
    expect((await recorded()).response.headers).toContainEqual(['Set-Cookie', cookies[0]])
    expect((await go('/v1/next')).location).toBe('/next')
    expect((await go('/v10')).location).toBe(`${api.url}/v10`)
    expect((await go(`${api.url}0/v1`)).location).toBe(`${api.url}0/v1`)
  })

  test('events reach the client as they happen, the headers before the first', async () => {
    let stream!: ServerResponse
    const { proxy, recorded } = await setUp({
      routes: {
        '/events': (_request, response) =>
          (stream = response).writeHead(200, { 'Content-Type': 'text/event-stream' }).flushHeaders(),
      },
    })
    const response = await open(`${proxy.url}/events`)
    for (const event of ['data: 1\n\n', 'data: 2\n\n']) {
      stream.write(event)
      expect(`${await once(response, 'data')}`).toBe(event)
    }
    response.destroy()
    await once(stream, 'close')
    expect(await recorded()).toMatchObject({
      error: undefined,
      response: { body: { text: 'data: 1\n\ndata: 2\n\n' } },
    })
  })

  test('large bodies pass whole in both directions, and only their start is kept', async () => {
    const bytes = randomBytes(12_000_000)
    const { proxy, recorded } = await setUp(
      { routes: { '/big': (_request, response) => response.end('é'.repeat(3_000_000)) } },
      { maxBodyBytes: 1001 },
    )
    const seen = (await send(`${proxy.url}/echo`, { method: 'PUT' }, bytes)).json()
    expect(seen.hash).toBe(createHash('sha256').update(bytes).digest('hex'))
    expect((await recorded()).request.body).toMatchObject({
      size: bytes.length,
      truncated: true,
      encoding: 'base64',
    })
    expect((await send(`${proxy.url}/big`)).bytes.length).toBe(6_000_000)
    expect((await recorded(2)).response.body).toEqual({
      text: 'é'.repeat(500),
      size: 6_000_000,
      truncated: true,
    })
  })

  test('a slow client slows the upstream, and nothing piles up in between', async () => {
    let written = 0
    const { proxy } = await setUp({
      routes: {
        '/endless': async (_request, response) => {
          for (; !response.destroyed; written++)
            if (!response.write(Buffer.alloc(1_000_000))) await once(response, 'drain')
        },
      },
    })
    const response = await open(`${proxy.url}/endless`)
    await new Promise((resolve) => setTimeout(resolve, 500))
    expect(written).toBeLessThan(60)
    response.destroy()
  })

  test('compressed bodies pass as they are and are recorded unpacked, requests too', async () => {
    const text = JSON.stringify({ words: 'many '.repeat(100) })
    const packed: [string, Buffer][] = [
      ['gzip', gzipSync(text)],
      ['deflate', deflateSync(text)],
      ['deflate', deflateRawSync(text)],
      ['br', brotliCompressSync(text)],
      ['zstd', await buffer(compress(text, 'zstd'))],
      ['gzip, br', brotliCompressSync(gzipSync(text))],
      ['gzip', Buffer.from(text)],
    ]
    const { proxy, recorded } = await setUp(
      {
        routes: {
          '/mirror': (request, response) =>
            request.pipe(
              response.writeHead(200, { 'Content-Encoding': request.headers['content-encoding'] }),
            ),
        },
      },
      { maxBodyBytes: 10_000 },
    )
    const mirror = (coding: string, bytes: Buffer) =>
      send(`${proxy.url}/mirror`, { method: 'POST', headers: { 'Content-Encoding': coding } }, bytes)
    for (const [index, [coding, bytes]] of packed.entries()) {
      expect((await mirror(coding, bytes)).bytes).toEqual(bytes)
      expect(await recorded(index + 1)).toMatchObject({
        request: { body: { text } },
        response: { body: { text } },
      })
    }
    await mirror('gzip', gzipSync(Buffer.alloc(5_000_000)))
    expect((await recorded(packed.length + 1)).response.body).toEqual({ truncated: true })
  })

  test('WebSocket messages pass and are recorded, compressed or not', async () => {
    const { proxy, recorded } = await setUp()
    for (const [index, perMessageDeflate] of [false, { threshold: 0 }].entries()) {
      const socket = new WebSocket(`${proxy.url}/socket`, { perMessageDeflate })
      await once(socket, 'open')
      for (const message of ['héllo', 'héllo', Buffer.from([0, 255])]) {
        socket.send(message)
        await once(socket, 'message')
      }
      socket.close()
      const { response, frames, error } = await recorded(index + 1)
      expect([response.status, error]).toEqual([101, undefined])
      expect(frames!.map(({ direction, body }) => `${direction} ${body.text}`).sort()).toEqual(
        [
          'sent héllo',
          'received echo: héllo',
          'sent héllo',
          'received echo: héllo',
          'sent AP8=',
          'received AP8=',
        ].sort(),
      )
    }
    const [error] = await once(new WebSocket(`${proxy.url}/elsewhere`), 'error')
    expect(error.message).toContain('400')
    expect((await recorded(3)).response.status).toBe(400)
  })

  test('a request to switch protocols carries its body, and then what follows it', async () => {
    const upstream = createServer((socket) => {
      let received = ''
      socket
        .on('error', () => {})
        .on('data', (chunk) => {
          received += chunk
          if (received.endsWith('{"a":1}'))
            socket.write('HTTP/1.1 101 OK\r\nConnection: Upgrade\r\nUpgrade: tcp\r\n\r\n')
          if (received.endsWith('after')) socket.end(received.split('\r\n\r\n')[1]!)
        })
    })
    const target = `http://127.0.0.1:${await listen(upstream, 0)}`
    onTestFinished(() => void upstream.close())
    const { proxy, recorded } = await setUp({}, { target })
    const client = connect(proxy.port, '127.0.0.1')
    client.write(
      'POST /attach HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: tcp\r\nContent-Length: 7\r\n\r\n{"a":1}after',
    )
    expect(`${await buffer(client)}`).toMatch(/^HTTP\/1.1 101[^]*\r\n\{"a":1\}after$/)
    expect(await recorded()).toMatchObject({
      request: { body: { text: '{"a":1}' } },
      response: { status: 101 },
    })
  })

  test('trailers, HEAD, 100 Continue and an offer of h2c all work', async () => {
    const { proxy, recorded, records } = await setUp({
      routes: {
        '/trailers': (_request, response) => {
          response.write('body')
          response.addTrailers({ 'X-Sum': '7' })
          response.end()
        },
      },
    })
    expect((await send(`${proxy.url}/trailers`)).response.trailers).toEqual({ 'x-sum': '7' })
    expect((await send(`${proxy.url}/users/1`, { method: 'HEAD' })).status).toBe(200)
    const waiting = request(`${proxy.url}/echo`, {
      method: 'POST',
      agent: false,
      headers: { Expect: '100-continue' },
    })
    await once(waiting, 'continue')
    expect(`${await buffer((await once(waiting.end('late'), 'response'))[0])}`).toContain('"text":"late"')
    const offer = { Connection: 'Upgrade, HTTP2-Settings', Upgrade: 'h2c', 'HTTP2-Settings': 'AAMAAABk' }
    expect((await send(`${proxy.url}/echo`, { method: 'POST', headers: offer }, 'offered')).json().text).toBe(
      'offered',
    )
    await recorded(4)
    expect(records.map(({ error }) => error)).toEqual([undefined, undefined, undefined, undefined])
  })
})

describe('what goes wrong gets a reason', () => {
  test('an upstream that is down', async () => {
    const { api, proxy, recorded } = await setUp()
    await api.close()
    const { status, text } = await send(`${proxy.url}/users/1`)
    expect([status, text]).toEqual([502, `Wharf: The connection was refused: no answer from ${api.host}.\n`])
    expect(await recorded()).toMatchObject({
      response: { status: 0 },
      error: expect.stringContaining('refused'),
    })
  })

  test('one that is slow', async () => {
    const { api, proxy, recorded } = await setUp({}, { timeoutMs: 100 })
    expect((await send(`${proxy.url}/hang`)).status).toBe(504)
    expect((await recorded()).error).toBe(`${api.host} did not answer within 100 ms.`)
  })

  test('one that resets, before or in its response', async () => {
    const { proxy, recorded } = await setUp()
    expect((await send(`${proxy.url}/reset`, { method: 'POST' }, 'once')).status).toBe(502)
    expect((await recorded()).error).toContain('The connection was cut')
    await expect(send(`${proxy.url}/cut`)).rejects.toThrow('aborted')
    expect(await recorded(2)).toMatchObject({
      error: expect.stringContaining('in the middle of its response'),
      response: { status: 200, body: { text: 'the start', truncated: true } },
    })
  })

  test('a kept connection that has gone stale is tried again, but never with a POST', async () => {
    const used = new WeakSet()
    const { api, proxy } = await setUp({
      routes: {
        '/once': ({ socket }, response) =>
          used.has(socket) ? socket.destroy() : used.add(socket) && response.end(),
      },
    })
    const statuses = []
    for (const method of ['GET', 'GET', 'POST', 'POST'])
      statuses.push((await send(`${proxy.url}/once`, { method })).status)
    expect(statuses).toEqual([200, 200, 200, 502])
    expect(api.requests.filter((line) => line.startsWith('POST'))).toHaveLength(2)
  })

  test('a client that hangs up, whose upstream request is then dropped too', async () => {
    let pending: ServerResponse | undefined
    const { proxy, recorded } = await setUp({
      routes: { '/wait': (_request, response) => (pending = response) },
    })
    const client = request(`${proxy.url}/wait`, { agent: false })
      .on('error', () => {})
      .end()
    await eventually(() => expect(pending).toBeDefined())
    client.destroy()
    await once(pending!, 'close')
    expect((await recorded()).error).toMatch(/^The client hung up after .*, before the upstream had answered/)
  })

  test('a certificate that is not trusted, unless verification is off', async () => {
    const { api, proxy, recorded } = await setUp({ tls: 'h2' }, { upstreamCa: undefined })
    expect((await send(`${proxy.url}/users/1`)).status).toBe(502)
    expect((await recorded()).error).toContain(`The certificate of ${api.host} was not accepted`)
    expect(api.requests).toEqual([])
    const lax = await setUp({ tls: 'h2' }, { upstreamCa: undefined, insecure: true })
    expect((await send(`${lax.proxy.url}/users/1`)).status).toBe(200)
  })

  test('closing the proxy records what was still under way', async () => {
    const { api, proxy, records } = await setUp()
    const cut = send(`${proxy.url}/hang`).catch(() => 'cut')
    await eventually(() => expect(api.requests).toHaveLength(1))
    await proxy.close()
    expect([await cut, records[0]!.error]).toEqual(['cut', 'The capture stopped before this exchange ended.'])
  })

  test('a port in use, a target that is the proxy itself, and a target that is no address', async () => {
    const [api, other] = [await testApi(), await testApi()]
    const start = (target: string, port = 0) => startReverseProxy(memoryWriter(), { target, port })
    await expect(start(api.url, other.port)).rejects.toThrow('the port is already in use')
    await expect(start(api.url, api.port)).rejects.toThrow("which is the API's own")
    await expect(start(`ftp://${api.host}`)).rejects.toThrow('must start with http')
    await expect(start(`http://me:secret@${api.host}`)).rejects.toThrow('cannot hold credentials')
    await expect(start('http://me:secret@no host?key=secret')).rejects.toThrow(
      '"no host" is not a web address',
    )
  })

  test('an empty address to listen on is loopback, not every interface', async () => {
    const { proxy } = await setUp({}, { address: '' })
    expect(proxy.url).toBe(`http://127.0.0.1:${proxy.port}`)
  })
})
