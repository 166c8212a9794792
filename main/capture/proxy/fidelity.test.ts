// What a client and an upstream see through either proxy, byte by byte.
import { once } from 'node:events'
import { request } from 'node:http'
import { connect as connectHttp2 } from 'node:http2'
import { connect, createServer, type Socket } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { connect as connectTls } from 'node:tls'
import { describe, expect, onTestFinished, test } from 'vitest'
import { listen } from '../../base/listen'
import { tempFolder } from '../../testing/temp'
import { memoryWriter } from '../../traffic'
import { openAuthority, startForwardProxy, startReverseProxy } from '..'
import { eventually, testApi } from '../testing/clients'

const OK = 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok'
const CLOSE = 'Host: a\r\nConnection: close\r\n'
const NAMES = ['日本.pdf', 'café.pdf']

async function setUp(mode: string, answer: (socket: Socket, received: string) => unknown) {
  const seen = { text: '' }
  const upstream = createServer((socket) => {
    let received = ''
    socket.on('error', () => {}).on('data', (chunk) => answer(socket, (seen.text = received += chunk)))
  })
  const host = `127.0.0.1:${await listen(upstream, 0)}`
  const writer = memoryWriter()
  const proxy = await (mode === 'reverse'
    ? startReverseProxy(writer, { target: `http://${host}` })
    : startForwardProxy(writer, { authority: await openAuthority(tempFolder()) }))
  onTestFinished(async () => void (await proxy.close(), upstream.close()))
  const open = (text: string) => {
    const client = connect(proxy.port, '127.0.0.1')
    client.write(mode === 'reverse' ? text : text.replace(' /', ` http://${host}/`))
    return client
  }
  const ask = async (text: string) => `${await buffer(open(text))}`
  return { host, seen, open, ask, records: writer.records }
}

describe.each(['reverse', 'forward'])('the %s proxy', (mode) => {
  test.each(NAMES)('keeps the bytes of the file name %s, both ways', async (name) => {
    const line = `Content-Disposition: attachment; filename="${name}"\r\n`
    const { ask, seen } = await setUp(mode, (socket, received) => {
      if (received.startsWith('GET')) {
        socket.write(`HTTP/1.1 200 OK\r\nConnection: close\r\n${line}\r\n`)
        setTimeout(() => socket.end('late'), 30)
      } else if (received.endsWith('up'))
        socket.end(`HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 2\r\n${line}\r\nok`)
    })
    for (const extra of ['', 'Expect: 100-continue\r\n']) {
      expect(await ask(`PUT / HTTP/1.1\r\n${CLOSE}${extra}Content-Length: 2\r\n${line}\r\nup`)).toContain(
        line,
      )
      expect(seen.text).toContain(line)
    }
    expect(await ask(`GET / HTTP/1.1\r\n${CLOSE}\r\n`)).toContain(line)
  })

  test('answers a half-closed client, and notices one that has gone', async () => {
    const { open, records } = await setUp(
      mode,
      (socket, received) => received.includes('/late') && setTimeout(() => socket.end(OK), 100),
    )
    for (const offer of ['', 'Connection: Upgrade\r\nUpgrade: h2c\r\n']) {
      const answer = await buffer(open(`GET /late HTTP/1.1\r\nHost: a\r\n${offer}\r\n`).end())
      expect(`${answer}`).toMatch(/^HTTP\/1.1 200 OK\r\n[^]*\r\n\r\nok$/)
    }
    const gone = open('GET /never HTTP/1.1\r\nHost: a\r\n\r\n').end(() => gone.destroy())
    await eventually(() =>
      expect(records.map(({ error }) => error)).toEqual([
        undefined,
        undefined,
        expect.stringContaining('hung up'),
      ]),
    )
  })

  test('passes on request trailers, and transfer codings with their label', async () => {
    const coded = 'Transfer-Encoding: gzip, chunked\r\n'
    const { ask, seen } = await setUp(
      mode,
      (socket, received) =>
        /\r\n0\r\n(.+\r\n)*\r\n$/.test(received) && socket.end(`HTTP/1.1 200 OK\r\n${coded}\r\n0\r\n\r\n`),
    )
    const body = '1\r\na\r\n0\r\nX-Sum: 1\r\n\r\n'
    expect(await ask(`POST / HTTP/1.1\r\n${CLOSE}Trailer: X-Sum\r\n${coded}\r\n${body}`)).toContain(coded)
    expect(seen.text.match(/Transfer-Encoding.*\r\n/g)).toEqual([coded])
    expect(seen.text.endsWith(body)).toBe(true)
  })

  test('sends the upstream’s Host, and nothing that was meant for one connection', async () => {
    const { ask, seen, host } = await setUp(mode, (socket) => socket.end(OK))
    await ask(`GET / HTTP/1.1\r\n${CLOSE}Connection: X-Hop, TE\r\nX-Hop: 1\r\nTE: gzip, trailers\r\n\r\n`)
    expect(seen.text).toBe(
      `GET / HTTP/1.1\r\nHost: ${host}\r\nTE: trailers\r\nConnection: keep-alive\r\n\r\n`,
    )
    await ask('GET / HTTP/1.0\r\nTE: gzip\r\n\r\n')
    expect(seen.text).toBe(`GET / HTTP/1.1\r\nHost: ${host}\r\nConnection: keep-alive\r\n\r\n`)
  })

  test('passes on early hints, and a response that announces trailers it cannot have', async () => {
    const hints = 'HTTP/1.1 103 Early Hints\r\nLink: </a.css>; rel=preload\r\n\r\n'
    const { ask } = await setUp(mode, (socket) =>
      socket.end(hints + OK.replace('\r\n', '\r\nTrailer: X\r\n')),
    )
    expect(await ask(`GET / HTTP/1.1\r\n${CLOSE}\r\n`)).toContain(`${hints}HTTP/1.1 200 OK`)
    expect(await ask('GET / HTTP/1.0\r\n\r\n')).toMatch(/^HTTP\/1.1 200 OK/)
  })

  test('counts itself against Max-Forwards', async () => {
    const { ask, seen } = await setUp(mode, (socket) => socket.end(OK))
    expect(await ask(`OPTIONS / HTTP/1.1\r\n${CLOSE}Max-Forwards: 0\r\n\r\n`)).toMatch(/^HTTP\/1.1 200/)
    expect(seen.text).toBe('')
    await ask(`OPTIONS / HTTP/1.1\r\n${CLOSE}Max-Forwards: 3\r\n\r\n`)
    expect(seen.text).toContain('Max-Forwards: 2\r\n')
  })
})

test('a half-closed client is answered inside a tunnel without TLS', async () => {
  const { open, host } = await setUp('forward', (socket) => setTimeout(() => socket.end(OK), 100))
  const client = open(`CONNECT ${host} HTTP/1.1\r\nHost: a\r\n\r\n`)
  await once(client, 'data')
  expect(`${await buffer(client.end(`GET / HTTP/1.1\r\n${CLOSE}\r\n`))}`).toMatch(
    /^HTTP\/1.1 200 OK\r\n[^]*ok$/,
  )
})

test.each(['h2', 'http/1.1'] as const)('the same holds inside TLS, to an upstream with %s', async (tls) => {
  const disposition = Buffer.from(`attachment; filename="${NAMES[0]}"`).toString('latin1')
  const api = await testApi({
    tls,
    routes: {
      '/': async (received, response) => {
        await buffer(received)
        response.writeEarlyHints({ link: '</a.css>; rel=preload' })
        response.writeHead(200, { 'content-disposition': disposition })
        setTimeout(() => response.end(Buffer.from(`sum ${received.trailers['x-sum']}`)), 50)
      },
    },
  })
  const authority = await openAuthority(tempFolder())
  const proxy = await startForwardProxy(memoryWriter(), { authority, upstreamCa: api.ca })
  onTestFinished(proxy.close)
  const tunnel = async (protocol: string) => {
    const [, socket] = await once(request(proxy.url, { method: 'CONNECT', path: api.host }).end(), 'connect')
    return connectTls({ socket, rejectUnauthorized: false, ALPNProtocols: [protocol] })
  }

  const secure = await tunnel('h2')
  const session = connectHttp2(api.url, { createConnection: () => secure })
  onTestFinished(() => session.destroy())
  const call = session.request(
    { ':method': 'POST', 'content-length': 1, trailer: 'x-sum' },
    { waitForTrailers: true },
  )
  call.on('wantTrailers', () => call.sendTrailers({ 'x-sum': '1' })).end('a')
  const [[hints], [headers], body] = await Promise.all([
    once(call, 'headers'),
    once(call, 'response'),
    buffer(call),
  ])
  expect([hints[':status'], headers['content-disposition'], `${body}`]).toEqual([103, disposition, 'sum 1'])

  const halfClosed = (await tunnel('http/1.1')).end('GET / HTTP/1.1\r\nHost: a\r\n\r\n')
  expect(`${await buffer(halfClosed)}`).toMatch(
    /^HTTP\/1.1 103 [^]*HTTP\/1.1 200 [^]*日本.pdf[^]*sum undefined/,
  )
})
