import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { text } from 'node:stream/consumers'
import { expect, onTestFinished, test, vi } from 'vitest'
import { WebSocket, WebSocketServer } from 'ws'
import type { Exchange, WebSocketFrame } from '../../../shared/exchange'
import { listen } from '../../base/listen'
import { call } from '../../inference/testing/traffic'
import { documentOf, integer, object, ok, string } from '../../openapi/testing/documents'
import { tempFolder } from '../../testing/temp'
import { replayOf } from './testing/replay'

/** Answers each request with itself, and each WebSocket with its path. */
async function echoServer() {
  const seen: string[] = []
  const server = createServer(async (message, response) => {
    seen.push(`${message.method} ${message.url} ${await text(message)}`.trim())
    response.end(JSON.stringify(seen.at(-1)))
  })
  new WebSocketServer({ server }).on('connection', (socket, { url }) => socket.send(url!))
  onTestFinished(() => void server.close().closeAllConnections())
  return { url: `http://127.0.0.1:${await listen(server, 0)}`, seen, server }
}

function connect(url: string, options?: object) {
  const socket = new WebSocket(url.replace('http', 'ws'), options)
  const messages: string[] = []
  socket.on('message', (data: Buffer) => messages.push(data.toString('latin1')))
  onTestFinished(() => socket.on('error', () => {}).terminate())
  return {
    socket,
    heard: (...expected: string[]) => vi.waitFor(() => expect(messages).toEqual(expected), 10_000),
  }
}

test('no address in a body or header leads to a recorded host, and hosts with one path stay apart', async () => {
  const page = `<script integrity="sha384-abc" src="//cdn.example.com/app.js"></script>"wss:\\/\\/app.example.com\\/live" https://app.example.com.au/ https://api.example.com/config ?to=https%3A%2F%2Fapp.example.com%2F`
  const cookie = 'sid=1; Domain=example.com; Secure; Expires=Wed, 01 Jan 2020 00:00:00 GMT'
  const { url, send, ask } = await replayOf([
    call('GET https://example.com/', undefined, {
      status: 301,
      answerHeaders: { Location: 'https://app.example.com/' },
    }),
    call('GET https://app.example.com/', page, {
      answeredAs: 'text/html; charset=latin1',
      headers: { Accept: 'text/html,*/*' },
    }),
    call('GET https://cdn.example.com/app.js', 'go()', { answeredAs: 'text/javascript' }),
    call('GET https://app.example.com/config', 'of the app'),
    call('GET https://api.example.com/config', 'of the API'),
    call('POST https://app.example.com/login', undefined, {
      status: 303,
      answerHeaders: {
        Location: 'HTTPS://ann@App.example.com:443/home',
        'Set-Cookie': cookie,
        'Content-Encoding': 'br',
        'Bad name': 'x',
        Odd: 'é\0',
      },
    }),
  ])
  const host = url.slice('http://'.length)
  const home = await send('GET /')
  expect(await home.text()).toBe(
    `<script src="//${host}/app.js"></script>"ws:\\/\\/${host}\\/live" https://app.example.com.au/ ${url}/__wharf/host/api.example.com/config ?to=${encodeURIComponent(`${url}/`)}`,
  )
  expect(home.headers.get('content-type')).toBe('text/html; charset=utf-8')
  expect(home.headers.get('content-security-policy')).toMatch(/^default-src 'self'/)
  expect([await ask('GET /config'), await ask('GET /__wharf/host/api.example.com/config')]).toEqual([
    'of the app',
    'of the API',
  ])
  const { headers } = await send('POST /login')
  expect(['location', 'set-cookie', 'content-encoding'].map((name) => headers.get(name))).toEqual([
    `HTTP://${host}/home`,
    'sid=1',
    null,
  ])
})

test("a description's example leads to no recorded host either", async () => {
  const moved = { description: 'Moved', headers: { Location: { example: 'https://api.example.com/pets' } } }
  const document = documentOf({ '/old': { get: { responses: { 302: moved } } } })
  const { url, send } = await replayOf([call('GET /pets', [])], { document })
  expect((await send('GET /old')).headers.get('location')).toBe(`${url}/pets`)
})

test('large and binary bodies come whole from a file that has no name', async () => {
  const folder = tempFolder()
  for (const name of ['TMPDIR', 'TEMP']) vi.stubEnv(name, folder)
  onTestFinished(() => void vi.unstubAllEnvs())
  const line = (origin: string) => `"${origin}/é" `.repeat(200_000)
  const picture = call('GET /a.png', '', { answeredAs: 'image/png' })
  picture.response.body = { text: 'AP8A/w==', encoding: 'base64' }
  const { url, send } = await replayOf(
    [call('GET /big', line('https://api.example.com'), { answeredAs: 'text/plain' }), picture],
    { document: {} },
  )
  expect((await (await send('GET /big')).text()) === line(url)).toBe(true)
  expect([...new Uint8Array(await (await send('GET /a.png')).arrayBuffer())]).toEqual([0, 255, 0, 255])
  if (process.platform !== 'win32') expect(readdirSync(folder)).toEqual([])
})

test('only the fallback gets what was never recorded, whatever a request names', async () => {
  const [fallback, recorded] = [await echoServer(), await echoServer()]
  const mock = await replayOf([call(`GET ${recorded.url}/pets/1?a=1`, 'Rex')], {
    fallback: `${fallback.url}/v1`,
  })
  expect(await mock.ask('GET /pets/1?a=1&_=5')).toBe('Rex')
  expect(await mock.ask('GET /pets/1?a=2')).toBe('GET /v1/pets/1?a=2')
  expect(await mock.ask('PUT /pets/2', { a: 1 })).toBe('PUT /v1/pets/2 {"a":1}')
  await mock.ask(`GET /__wharf/host/${new URL(recorded.url).host}/toys`)
  await text((await once(request(mock.url, { path: `${recorded.url}/toys` }).end(), 'response'))[0])
  await connect(`${mock.url}/live`).heard('/v1/live')
  expect((await mock.send('DELETE /pets/2', undefined, { origin: 'https://other.test' })).status).toBe(403)
  expect([recorded.seen, fallback.seen.slice(2)]).toEqual([[], ['GET /v1/toys', 'GET /v1/toys']])
  for (const path of ['/../up?a=1', `${recorded.url}?a=1`])
    await text((await once(request(mock.url, { path }).end(), 'response'))[0])
  expect(fallback.seen.slice(4)).toEqual(['GET /v1/up?a=1', 'GET /v1/?a=1'])

  fallback.server.close().closeAllConnections()
  expect(await mock.ask('GET /toys')).toMatchObject({ status: 502 })
  mock.configure({ fallback: mock.url })
  expect(await mock.ask('GET /toys')).toMatchObject({ status: 508 })
})

test('validation refuses what breaks the description, with the reason, before the story moves', async () => {
  const post = {
    parameters: [{ name: 'limit', in: 'query', schema: integer }],
    requestBody: {
      required: true,
      content: { 'application/json': { schema: object({ name: string }, 'name') } },
    },
    responses: ok(integer),
  }
  const sent = { name: 'Rex' }
  const { ask, log } = await replayOf([call('POST /pets', 1, { sent }), call('POST /pets', 2, { sent })], {
    document: documentOf({ '/pets': { post } }),
    validate: true,
  })
  expect(await ask('POST /pets?limit=x', {})).toMatchObject({
    status: 400,
    errors: [
      { place: 'query parameter limit' },
      { field: 'name', message: expect.stringContaining('required') },
    ],
  })
  expect(log[0]).toMatchObject({
    source: 'refused',
    reason: expect.stringContaining('query parameter limit'),
  })
  expect((await ask('POST /pets')).detail).toMatch(/request body: It is required/)
  expect((await ask('POST /pets', '{')).detail).toMatch(/cannot be parsed/)
  expect((await ask('POST /pets', 'a', { 'content-type': 'text/csv' })).status).toBe(415)
  expect(await ask('POST /pets?other=1', { ...sent, more: 1 })).toBe(1)
})

test('an event stream is sent event by event, and resumes after the last that the client saw', async () => {
  const events = 'id: 1\ndata: a\n\nid: 2\ndata: b\n\n'
  const { send } = await replayOf([call('GET /feed', events, { answeredAs: 'text/event-stream' })])
  expect(await (await send('GET /feed')).text()).toBe(events)
  expect(await (await send('GET /feed', undefined, { 'last-event-id': '1' })).text()).toBe(
    'id: 2\ndata: b\n\n',
  )
})

test("a WebSocket's replies follow the client's messages, in its order and with its ids", async () => {
  const frame = (direction: 'sent' | 'received', message: string): WebSocketFrame => ({
    direction,
    body: message[0] === '\0' ? { text: btoa(message), encoding: 'base64' } : { text: message },
  })
  const [recordedId, liveId] = [
    '1d292ccb-3838-4b9f-818e-c2119cbedb04',
    '7a3f2c11-9b7e-4c5d-a1f0-52e6d8b4c9a7',
  ]
  const frames = [
    frame('received', 'hello'),
    frame('sent', '{"id":1,"type":"price","of":"tea"}'),
    frame('sent', '{"id":2,"type":"price","of":"rum"}'),
    frame('received', '{"id":1,"price":{"id":1,"is":3}}'),
    frame('received', '{"id":2,"price":9}'),
    frame('sent', 'ping'),
    frame('received', 'pong'),
    frame('sent', `\0\x07{"msg":"${recordedId}"}`),
    frame('received', `\0\xff{"parent":"${recordedId}"}`),
  ]
  const { url, log } = await replayOf([{ ...call('GET /live', undefined, { status: 101 }), frames }])
  const { socket, heard } = connect(`${url}/live`)
  await heard('hello')
  for (const message of [
    '{"id":1,"type":"price","of":"rum"}',
    '{"id":2,"type":"buy","of":"tea"}',
    '{"id":30,"type":"price","of":"tea"}',
    'ping',
  ])
    socket.send(message)
  socket.send(Buffer.from(`\0\x07{"msg":"${liveId}"}`))
  await heard(
    'hello',
    '{"id":1,"price":9}',
    '{"id":30,"price":{"id":1,"is":3}}',
    'pong',
    `\0\xff{"parent":"${liveId}"}`,
  )
  expect(log.filter(({ source }) => source === 'none')).toHaveLength(1)

  const [foreign] = await once(connect(`${url}/live`, { origin: 'https://other.test' }).socket, 'error')
  expect(foreign.message).toContain('403')
})

test('a range gets its own bytes of a recorded piece, and HEAD the recorded length', async () => {
  const piece = (path: string, range: string, text: string): Exchange => ({
    request: { method: 'GET', path, query: [], headers: [['range', `bytes=${range}`]] },
    response: { status: 206, headers: [['content-range', `bytes ${range}/10`]], body: { text } },
  })
  const { send } = await replayOf([
    piece('/a.mp4', '0-3', '0123'),
    piece('/a.mp4', '6-9', '6789'),
    piece('/b.webm', '0-9', '0123456789'),
    {
      request: { method: 'HEAD', path: '/c.zip', query: [], headers: [] },
      response: { status: 200, headers: [['content-length', '77']] },
    },
  ])
  const get = async (path: string, range?: string) => {
    const answer = await send(`GET ${path}`, undefined, range ? { range: `bytes=${range}` } : {})
    return [answer.status, answer.headers.get('content-range'), await answer.text()]
  }
  expect(await get('/a.mp4', '0-3')).toEqual([206, 'bytes 0-3/10', '0123'])
  expect(await get('/a.mp4', '7-8')).toEqual([206, 'bytes 7-8/10', '78'])
  expect(await get('/a.mp4', '-3')).toEqual([206, 'bytes 7-9/10', '789'])
  expect((await get('/a.mp4', '4-5'))[0]).toBe(404)
  expect(await get('/b.webm', '5-')).toEqual([206, 'bytes 5-9/10', '56789'])
  expect(await get('/b.webm')).toEqual([200, null, '0123456789'])
  expect((await send('HEAD /c.zip')).headers.get('content-length')).toBe('77')
})

test('a foreign page can neither load a recorded script nor reach it under its own name', async () => {
  const { url } = await replayOf([call('GET /config.js', 1)], { allowedOrigins: ['https://friend.test'] })
  const statusWith = async (headers: Record<string, string>) =>
    (await once(request(`${url}/config.js`, { headers }).end(), 'response'))[0].resume().statusCode
  const script = { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'no-cors' }
  expect(await statusWith({ host: 'other.test' })).toBe(403)
  expect(await statusWith(script)).toBe(403)
  expect(await statusWith({ ...script, referer: 'https://other.test/' })).toBe(403)
  expect(await statusWith({ ...script, referer: 'https://friend.test/' })).toBe(200)
  expect(await statusWith({ ...script, referer: 'http://localhost:3000/' })).toBe(200)
  expect(await statusWith({ ...script, 'sec-fetch-mode': 'navigate' })).toBe(200)
})

test('an offer of HTTP/2 is declined, and the request answered', async () => {
  const { url } = await replayOf([call('POST /pets', 'made', { sent: 1 })])
  const headers = { connection: 'Upgrade', upgrade: 'h2c' }
  expect(
    await text((await once(request(`${url}/pets`, { method: 'POST', headers }).end('1'), 'response'))[0]),
  ).toBe('"made"')
})
