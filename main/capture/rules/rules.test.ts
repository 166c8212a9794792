import { once } from 'node:events'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { request, type ServerResponse } from 'node:http'
import { connect as connectHttp2 } from 'node:http2'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { connect as connectTls } from 'node:tls'
import { gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test } from 'vitest'
import { WebSocket } from 'ws'
import type { Exchange } from '../../../shared/exchange'
import { genuineExchange } from '../../../shared/intervention'
import { mistakesInRule } from '../../../shared/rules/mistakes'
import type { Rule } from '../../../shared/rules/rule'
import { tempFolder } from '../../testing/temp'
import { decodeExchange } from '../decode'
import { openAuthority } from '../proxy/authority'
import { openForwardProxy } from '../proxy/forward'
import { openReverseProxy } from '../proxy/reverse'
import { eventually, open, testApi } from '../testing/clients'
import { RuleSet } from './rule-set'

const PACKED = gzipSync('{"name":"Ada"}')
const ROUTES = {
  '/packed': (_request, response: ServerResponse) =>
    response
      .writeHead(200, { 'Content-Type': 'application/json', 'Content-Encoding': 'gzip', ETag: '"1"' })
      .end(PACKED),
  '/cached': (_request, response: ServerResponse) => response.writeHead(304).end(),
  '/part': (_request, response: ServerResponse) =>
    response.writeHead(206, { 'Content-Range': 'bytes 0-1/9' }).end('ab'),
  '/early': (sent, response: ServerResponse) => sent.once('data', (chunk) => response.end(chunk)),
  '/empty': (_request, response: ServerResponse) => response.writeHead(204).end(),
  '/events': (_request, response: ServerResponse) =>
    response.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('data: 1\n\n'),
}

type Way = 'reverse' | 'HTTPS' | 'HTTP/2'
type Asked = {
  method?: string
  headers?: Record<string, string>
  body?: string | Buffer
  signal?: AbortSignal
}

async function setUp(way: Way, ...rules: Rule[]) {
  const api = await testApi({ tls: way === 'reverse' ? undefined : 'h2', routes: ROUTES })
  const ruleSet = new RuleSet()
  const setRules = (...each: Rule[]) => {
    expect(each.flatMap(mistakesInRule)).toEqual([])
    ruleSet.set(each.map((rule, at) => ({ id: String(at), rule })))
  }
  setRules(...rules)
  const ended: Promise<Exchange>[] = []
  const listener = { steps: ruleSet.steps, onEnd: (raw) => void ended.push(decodeExchange(raw)) }
  const authority = way === 'reverse' ? undefined : await openAuthority(tempFolder())
  const proxy = authority
    ? await openForwardProxy(
        { authority, upstreamCa: api.ca, include: [api.host], blockOthers: true },
        listener,
      )
    : await openReverseProxy({ target: api.url }, listener)
  onTestFinished(() => (ruleSet.pauses.close(), proxy.close()))

  async function ask(path: string, { method, headers = {}, body, signal }: Asked = {}) {
    method ??= body ? 'POST' : 'GET'
    let createConnection
    if (authority) {
      const [, socket] = await once(
        request(proxy.url, { method: 'CONNECT', path: api.host }).end(),
        'connect',
      )
      const ca = readFileSync(authority.certificateFile)
      const ALPNProtocols = [way === 'HTTP/2' ? 'h2' : 'http/1.1']
      createConnection = () => connectTls({ socket, ca, host: '127.0.0.1', ALPNProtocols })
    }
    const read = async (status: number, received, stream) => {
      const bytes = await buffer(stream)
      return { status, headers: received, bytes, text: `${bytes}`, json: () => JSON.parse(`${bytes}`) }
    }
    if (way !== 'HTTP/2') {
      const options = {
        method,
        headers,
        signal,
        createConnection,
        ...(createConnection && { agent: undefined }),
      }
      const response = await open(proxy.url + path, options, body)
      return read(response.statusCode!, response.headers, response)
    }
    const session = connectHttp2(api.url, { createConnection })
    onTestFinished(() => session.destroy())
    const stream = session.request({ ':method': method, ':path': path, ...headers }, { signal }).end(body)
    const [received] = await once(stream, 'response')
    return read(received[':status'], received, stream)
  }
  let taken = 0
  const nextRow = () => eventually(() => (expect(ended.length).toBeGreaterThan(taken), ended[taken++]))
  const paused = () => eventually(() => ruleSet.pauses.list()[0].id)
  return { api, proxy, ruleSet, pauses: ruleSet.pauses, setRules, ask, nextRow, paused }
}

const headerIn = ({ rawHeaders }, name: string) =>
  rawHeaders.filter((_text, at) => at % 2 && rawHeaders[at - 1].toLowerCase() === name)

describe.each<Way>(['reverse', 'HTTPS', 'HTTP/2'])('through %s', (way) => {
  test('a rule answers from text or a file, and the server is not asked', async () => {
    const file = join(tempFolder(), 'logo.png')
    writeFileSync(file, Buffer.alloc(200_000, 7))
    const { api, ask, nextRow, ruleSet } = await setUp(
      way,
      { name: 'Flags', match: 'path:/flags', respond: { status: 201, body: '{"é":1}' } },
      { match: 'path:/flags', respond: { status: 500 } },
      { match: 'path:/logo', respond: { file } },
      { match: '', responseHeaders: { 'Access-Control-Allow-Origin': '*' } },
    )
    expect(await ask('/flags', { body: 'hello' })).toMatchObject({
      status: 201,
      text: '{"é":1}',
      headers: { 'content-type': 'application/json', 'access-control-allow-origin': '*' },
    })
    const row = await nextRow()
    expect(row).toMatchObject({
      request: { body: { text: 'hello' } },
      intervention: { rules: ['Flags', 'every request'], isMadeUp: true },
    })
    expect([row.error, genuineExchange(row)]).toEqual([undefined, undefined])
    expect(await ask('/flags', { method: 'HEAD' })).toMatchObject({
      text: '',
      headers: { 'content-length': '8' },
    })
    const logo = await ask('/logo')
    expect([logo.headers['content-type'], logo.bytes.length]).toEqual(['image/png', 200_000])
    rmSync(file)
    expect(await ask('/logo')).toMatchObject({ status: 502, text: expect.stringContaining(file) })
    expect([api.requests, ruleSet.hits.get('0'), ruleSet.hits.get('1')]).toEqual([[], 2, undefined])
  })

  test('a request is changed or sent elsewhere, and its original is kept', async () => {
    const other = await testApi()
    const { api, proxy, setRules, ask, nextRow } = await setUp(way, {
      match: 'header:x-old',
      requestHeaders: { 'X-Tenant': ['blue', 'green'], 'X-Old': null },
    })
    const seen = (await ask('/echo', { headers: { 'x-old': '1' }, body: Buffer.alloc(300_000, 'a') })).json()
    expect([headerIn(seen, 'x-tenant').join(', '), headerIn(seen, 'x-old'), seen.size]).toEqual([
      'blue, green',
      [],
      300_000,
    ])
    const row = await nextRow()
    expect(row.intervention!.request!.headers).toContainEqual(['x-old', '1'])
    expect(genuineExchange(row)).toMatchObject({
      request: { headers: [], body: row.request.body },
      response: { status: 200 },
    })

    setRules({ match: 'body:"op": "Old"', forward: `${other.url}/v2/`, requestBody: 'new' })
    const moved = (await ask('/echo?a=1', { body: '{"op":"Old"}' })).json()
    expect([moved.url, moved.text, headerIn(moved, 'host')]).toEqual(['/v2/echo?a=1', 'new', [other.host]])
    expect(await nextRow()).toMatchObject({
      request: { host: other.host, body: { text: 'new' } },
      intervention: { isMadeUp: true, request: { host: api.host, body: { text: '{"op":"Old"}' } } },
    })
    expect((await ask('/echo', { body: Buffer.alloc(5_000_000, 'b') })).json().size).toBe(5_000_000)
    expect((await nextRow()).intervention).toBeUndefined()

    setRules({ match: '', forward: proxy.url })
    expect((await ask('/echo')).status).toBe(508)
  })

  test('a response is changed, and the one that the server gave still teaches', async () => {
    const { setRules, ask, nextRow } = await setUp(way, {
      match: 'type:json body:ada',
      responseBody: '{}',
      status: 418,
    })
    const changed = await ask('/packed')
    expect([changed.status, changed.text, changed.headers['content-encoding'], changed.headers.etag]).toEqual(
      [418, '{}', undefined, undefined],
    )
    expect(genuineExchange(await nextRow())!.response).toMatchObject({
      status: 200,
      body: { text: '{"name":"Ada"}' },
    })
    expect((await ask('/users/1')).json().id).toBe(1)
    expect((await nextRow()).intervention).toBeUndefined()

    setRules({ match: 'status:2xx', responseHeaders: { 'X-Note': 'café' }, delay: '20ms' })
    const noted = await ask('/packed')
    expect([noted.bytes, Buffer.from(noted.headers['x-note'], 'latin1').toString()]).toEqual([PACKED, 'café'])
    expect((await nextRow()).intervention!.response!.body).toEqual({ text: '{"name":"Ada"}' })
    expect((await ask('/empty')).status).toBe(204)
    expect((await nextRow()).error).toBeUndefined()

    setRules(
      { match: 'path:/users', status: 204 },
      { match: 'path:/empty', status: 200, responseBody: 'full' },
      { match: 'status:404', respond: { body: 'found' } },
    )
    expect(await ask('/users/1')).toMatchObject({ status: 204, text: '' })
    expect(await ask('/empty')).toMatchObject({ status: 200, text: 'full' })
    expect(await ask('/nowhere')).toMatchObject({ status: 200, text: 'found' })
  })

  test('a delay and a throttle change nothing but the time, and a cut breaks the connection', async () => {
    const { api, setRules, ask, nextRow } = await setUp(way, { match: '', delay: '50ms', throttle: '300B/s' })
    expect((await ask('/users/1')).json()).toEqual({ id: 1, name: 'User 1' })
    const slow = await nextRow()
    expect(slow.durationMs).toBeGreaterThan(120)
    expect(genuineExchange(slow)).toEqual({ ...slow, intervention: undefined })

    setRules({ match: 'path:/users/2', cut: 'request' }, { match: 'path:/users/3', cut: 'response' })
    await expect(ask('/users/2')).rejects.toThrow()
    expect((await nextRow()).error).toBe('The rule “path:/users/2” cut the connection.')
    await expect(ask('/users/3')).rejects.toThrow()
    const cut = await nextRow()
    expect([cut.response.body!.text, genuineExchange(cut)!.response.body!.text]).toEqual([
      '{"id":3,"nam',
      '{"id":3,"name":"User 3"}',
    ])
    expect(api.requests).toEqual(['GET /users/1', 'GET /users/3'])
  })

  test('a paused exchange is edited on both sides, answered, aborted or given up', async () => {
    const { api, pauses, setRules, ask, nextRow, paused } = await setUp(way, { match: '', pause: 'both' })
    const asking = ask('/users', { body: 'old', headers: { 'x-a': '1' } })
    let id = await paused()
    expect(pauses.read(id)).toMatchObject({ method: 'POST', url: `${api.url}/users`, body: 'old' })
    expect(() =>
      pauses.decide(id, { action: 'continue', edit: { headers: [['X-A', '1\r\nX-B: 2']] } }),
    ).toThrow(/line break/)
    expect(() => pauses.decide(id, { action: 'continue', edit: { url: '/echo' } })).toThrow(/whole one/)
    pauses.decide(id, {
      action: 'continue',
      edit: { method: 'put', url: `${api.url}/echo?q=é`, headers: [['X-A', '2']], body: 'newer' },
    })
    id = await paused()
    const seen = JSON.parse(pauses.read(id).body!)
    expect([seen.method, seen.url, seen.text, headerIn(seen, 'x-a')]).toEqual([
      'PUT',
      '/echo?q=%C3%A9',
      'newer',
      ['2'],
    ])
    pauses.decide(id, { action: 'continue', edit: { status: 202, body: 'edited' } })
    expect(await asking).toMatchObject({ status: 202, text: 'edited' })
    expect(genuineExchange(await nextRow())).toBeUndefined()

    const untouched = ask('/packed')
    pauses.decide(await paused(), { action: 'continue' })
    expect(pauses.read((id = await paused())).body).toBe('{"name":"Ada"}')
    pauses.decide(id, { action: 'continue' })
    expect((await untouched).bytes).toEqual(PACKED)
    expect((await nextRow()).intervention).toEqual({ rules: ['every request'] })

    setRules({ match: '', pause: 'request' })
    const answered = ask('/users/4')
    pauses.decide(await paused(), { action: 'answer', edit: { status: 404, body: 'no' } })
    expect(await answered).toMatchObject({ status: 404, text: 'no' })
    await nextRow()
    const aborted = ask('/users/5').catch(() => 'cut')
    pauses.decide(await paused(), { action: 'abort' })
    expect([await aborted, (await nextRow()).error]).toEqual([
      'cut',
      'The request was aborted while it was paused.',
    ])
    const leaving = new AbortController()
    ask('/users/6', leaving).catch(() => {})
    id = await paused()
    leaving.abort()
    expect((await nextRow()).error).toMatch(/^The client hung up/)
    expect(() => pauses.decide(id, { action: 'continue' })).toThrow(/^The client hung up/)
    const stopped = ask('/users/7')
    await paused()
    pauses.close()
    expect((await stopped).status).toBe(503)
    expect(api.requests).toEqual(['PUT /echo?q=%C3%A9', 'GET /packed'])
  })
})

test('a stream goes on flowing under rules that read, pause or change only its head', async () => {
  const { proxy, pauses, paused } = await setUp(
    'reverse',
    { match: 'body:never', status: 500 },
    { match: 'type:events', responseHeaders: { 'X-Seen': 'yes' }, pause: 'response' },
  )
  const opening = open(`${proxy.url}/events`)
  const id = await paused()
  expect(pauses.read(id).body).toBeUndefined()
  pauses.decide(id, { action: 'continue' })
  const response = await opening
  expect([response.headers['x-seen'], `${(await once(response, 'data'))[0]}`]).toEqual(['yes', 'data: 1\n\n'])
  response.destroy()
})

test('a delay does not wait for the rest of an upload', async () => {
  const { proxy } = await setUp('reverse', { match: '', delay: '5ms' })
  const sending = request(`${proxy.url}/early`, {
    method: 'POST',
    agent: false,
    headers: { 'Content-Length': 99 },
  })
  sending.on('error', () => {}).write('start')
  expect(`${await buffer((await once(sending, 'response'))[0])}`).toBe('start')
  sending.destroy()
})

test('a replaced body is sent whole, where the server sent a part or nothing new', async () => {
  const { ask } = await setUp('reverse', { match: '', responseBody: 'new' })
  for (const path of ['/cached', '/part']) expect(await ask(path)).toMatchObject({ status: 200, text: 'new' })
})

test('another Host is another server, whose answer teaches nothing', async () => {
  const { ask, nextRow } = await setUp('reverse', { match: '', requestHeaders: { Host: 'localhost' } })
  await ask('/users/1')
  expect(genuineExchange(await nextRow())).toBeUndefined()
})

test('a client that waits for 100 Continue is asked for the body that a rule needs', async () => {
  const { proxy } = await setUp('reverse', { match: 'body:late', requestHeaders: { 'X-Late': '1' } })
  const sending = request(`${proxy.url}/echo`, {
    method: 'POST',
    agent: false,
    headers: { Expect: '100-continue' },
  })
  sending.on('continue', () => sending.end('late')).flushHeaders()
  const seen = JSON.parse(`${await buffer((await once(sending, 'response'))[0])}`)
  expect([seen.text, headerIn(seen, 'x-late')]).toEqual(['late', ['1']])
})

test('a server that breaks off in the middle of a paused response fails it, and is not asked again', async () => {
  const { api, pauses, ask } = await setUp('reverse', { match: 'path:/cut', pause: 'response' })
  await ask('/users/1')
  expect(await ask('/cut')).toMatchObject({ status: 502, text: expect.stringContaining('in the middle') })
  expect([pauses.list(), api.requests]).toEqual([[], ['GET /users/1', 'GET /cut']])
})

test('a WebSocket handshake is forwarded or answered', async () => {
  const other = await testApi()
  const { proxy, setRules, nextRow } = await setUp('reverse', { match: 'path:/socket', forward: other.url })
  const connect = () => new WebSocket(`${proxy.url.replace('http', 'ws')}/socket`)
  const socket = connect()
  await once(socket, 'open')
  socket.send('hi')
  expect(`${(await once(socket, 'message'))[0]}`).toBe('echo: hi')
  socket.close()
  expect((await nextRow()).request.host).toBe(other.host)
  setRules({ match: 'path:/socket', respond: { status: 403, body: 'no' } })
  await expect(once(connect(), 'open')).rejects.toThrow(/403/)
  expect(await nextRow()).toMatchObject({ error: undefined, response: { status: 403, body: { text: 'no' } } })
})
