import { expect, test } from 'vitest'
import { memoryKindOf } from '../../../shared/traffic-rows'
import { sendJson } from '../../capture/testing/api-server'
import { eventually, testApi } from '../../capture/testing/clients'
import { testEngine } from '../../testing/engine'
import { setUp } from './testing/session'

async function watch(url: string, more = {}) {
  const { engine, sessionId, page } = setUp([])
  const job = await engine.call('traffic:send', {
    sessionId,
    method: 'GET',
    url,
    headers: [],
    isWatched: true,
    ...more,
  })
  const seq = await eventually(async () => (await page('')).rows[0].seq)
  expect(memoryKindOf(seq)).toBe('open')
  const read = () => engine.call('traffic:exchange', { sessionId, seq })
  async function stop() {
    await engine.call('jobs:cancel', job)
    expect(await engine.call('jobs:wait', job)).toMatchObject({ seq: 1 })
    expect(await page('')).toMatchObject({ total: 1, rows: [{ seq: 1, error: undefined }] })
  }
  return { engine, sessionId, job, read, stop }
}

test('an endless stream shows its events as they come, and stopping it records them', async () => {
  let stream
  const api = await testApi({
    routes: {
      '/events': (_request, response) =>
        (stream = response).writeHead(200, { 'Content-Type': 'text/event-stream' }).write('data: 1\n\n'),
    },
  })
  const { read, stop } = await watch(`${api.url}/events`)
  const text = 'data: 1\n\ndata: 2\n\n'
  stream.write('data: 2\n\n')
  await eventually(async () => expect((await read()).response.body.text).toBe(text))
  await stop()
  expect(await read()).toMatchObject({
    durationMs: expect.any(Number),
    response: { body: { text, truncated: true } },
  })
})

test.each([
  ['ws', []],
  [
    'http',
    [
      ['Upgrade', 'websocket'],
      ['Sec-WebSocket-Key', 'stale'],
    ],
  ],
])('a WebSocket is opened again and its messages are sent (%s)', async (scheme, headers) => {
  const api = await testApi()
  const messages = [{ text: 'hello' }, { text: '/wAB', encoding: 'base64' }]
  const { read, stop } = await watch(`${scheme}://${api.host}/socket`, { headers, messages })
  await eventually(async () => expect((await read()).frames).toHaveLength(4))
  await stop()
  const { response, frames } = await read()
  expect([response.status, ...frames.map(({ direction, body }) => `${direction} ${body.text}`)]).toEqual([
    101,
    'sent hello',
    'sent /wAB',
    'received echo: hello',
    'received /wAB',
  ])
  expect(api.requests).toEqual([])
})

test.each([true, false])(
  'names that the user calls secret are masked (bodies kept: %s)',
  async (keepBodies) => {
    const api = await testApi({
      routes: { '/invite': (_request, response) => sendJson(response, { invite: 'harbour party' }) },
    })
    const engine = testEngine()
    const { sessionId } = await engine.call('capture:start', {
      settings: { target: api.url, port: 0, keepBodies },
    })
    const answer = async () => {
      const request = { sessionId, method: 'GET', url: `${api.url}/invite`, headers: [] }
      const { seq } = await engine.runJob('traffic:send', request)
      return (await engine.call('traffic:exchange', { sessionId, seq })).response.body.text
    }
    expect(await answer()).toContain('harbour party')
    await engine.call('masking:addSecret', { sessionId, name: 'invite' })
    expect(await answer()).not.toContain('harbour party')
  },
)

test('a secure WebSocket is opened only if its certificate is accepted', async () => {
  const url = `wss://${(await testApi({ tls: 'http/1.1' })).host}/socket`
  const { engine, sessionId, read, stop } = await watch(url, {
    insecure: true,
    messages: [{ text: 'hello' }],
  })
  await eventually(async () => expect((await read()).frames[1].body.text).toBe('echo: hello'))
  await stop()
  const { exchange } = await engine.runJob('traffic:send', { sessionId, method: 'GET', url, headers: [] })
  expect(exchange.error).toContain('certificate')
})

test('deleting the session ends what is being received, and another upgrade is not sent as a plain request', async () => {
  const api = await testApi()
  const { engine, sessionId, job } = await watch(`ws://${api.host}/socket`)
  const upgrade = { sessionId, method: 'GET', url: api.url, headers: [['Upgrade', 'SPDY/3.1'] as const] }
  await expect(engine.runJob('traffic:send', upgrade)).rejects.toThrow('only a WebSocket')
  await engine.call('sessions:delete', { sessionId })
  await expect(engine.call('jobs:wait', job)).rejects.toThrow('no longer exists')
})
