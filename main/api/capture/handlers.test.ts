import type { ServerResponse } from 'node:http'
import { expect, onTestFinished, test } from 'vitest'
import { memoryKindOf } from '../../../shared/traffic-rows'
import { openDatabase } from '../../base/database'
import { beginExchange } from '../../capture/raw-exchange'
import { eventually, open, send, testApi } from '../../capture/testing/clients'
import { testEngine } from '../../testing/engine'
import { captureOf } from '../../sessions/store/captures'
import { ExchangeBatcher } from '../../sessions/live/exchange-batcher'
import { liveMasker, maskSafely } from '../../sessions/live/mask-safely'

async function setUp(keepBodies: boolean, routes = {}) {
  const [engine, api] = [testEngine(), await testApi({ routes })]
  const { sessionId, url } = await engine.call('capture:start', {
    settings: { target: api.url, port: 0, keepBodies },
  })
  const page = () => engine.call('traffic:page', { sessionId, filter: '', offset: 0, limit: 1000 })
  const info = async () => (await engine.call('capture:list'))[0]
  const database = openDatabase(engine.home)
  onTestFinished(() => void database.close())
  return { engine, sessionId, url, page, info, database }
}

test('a paused capture serves but does not record, and closing the engine keeps the rest', async () => {
  const { engine, sessionId, url, info } = await setUp(true)
  expect(engine.busyWith()).toEqual(['Recording 1 capture'])
  await engine.call('capture:pause', { sessionId, isPaused: true })
  expect([(await info()).status, (await send(`${url}/users/1`)).status]).toEqual(['paused', 200])
  await engine.call('capture:pause', { sessionId, isPaused: false })
  await send(`${url}/users/2`)
  await engine.close()
  const reopened = testEngine(engine.home)
  expect(await reopened.call('capture:list')).toMatchObject([{ status: 'completed', samples: 1 }])
  expect((await reopened.call('traffic:exchange', { sessionId, seq: 1 })).request.path).toBe('/users/2')
})

test.each([true, false])(
  'a stream shows while it is open, and can still be read when it has ended (bodies kept: %s)',
  async (keepBodies) => {
    let stream!: ServerResponse
    const { engine, sessionId, url, page } = await setUp(keepBodies, {
      '/events': (_request, response) =>
        (stream = response).writeHead(200, { 'Content-Type': 'text/event-stream' }).write('data: 1\n\n'),
    })
    const response = await open(`${url}/events`)
    const { seq } = await eventually(
      async () => (await page()).rows[0] ?? Promise.reject(new Error('No row yet')),
    )
    const body = async () => (await engine.call('traffic:exchange', { sessionId, seq })).response.body
    expect([memoryKindOf(seq), await body()]).toMatchObject([
      'open',
      { text: 'data: 1\n\n', truncated: true },
    ])
    stream.end('data: 2\n\n')
    response.resume()
    await eventually(async () => expect(await body()).toEqual({ text: 'data: 1\n\ndata: 2\n\n' }))
    expect((await page()).rows.map((row) => memoryKindOf(row.seq))).toEqual([
      keepBodies ? undefined : 'recent',
    ])
  },
)

test('a schema-only capture leaves its latest exchanges in memory, with what they taught, until the engine closes', async () => {
  const { engine, sessionId, url, page } = await setUp(false)
  for (let round = 0; round < 105; round++)
    await Promise.all(
      Array.from({ length: 10 }, async (_, at) =>
        (await fetch(`${url}/users/${100 + round * 10 + at}`)).text(),
      ),
    )
  await send(`${url}/users/7`)
  await engine.call('capture:stop', { sessionId })
  const { rows, total } = await page()
  expect([total, rows.at(-1)!.path]).toEqual([1000, '/users/7'])
  const { taught } = await engine.call('traffic:lessons', { sessionId, seqs: rows.map(({ seq }) => seq) })
  expect(taught).toEqual({ [rows.at(-1)!.seq]: ['New response field nickname'] })
  await engine.close()
  const reopened = testEngine(engine.home)
  expect((await reopened.call('traffic:page', { sessionId, filter: '', offset: 0, limit: 1 })).total).toBe(0)
  expect((await reopened.call('endpoints:list', { sessionId })).endpoints).toMatchObject([{ samples: 1051 }])
})

test('clearing only hides the rows of a schema-only capture', async () => {
  const { engine, sessionId, url, page } = await setUp(false)
  await send(`${url}/users/1`)
  await eventually(async () => expect((await page()).total).toBe(1))
  await engine.call('traffic:clear', { sessionId, isCleared: true })
  await send(`${url}/users/2`)
  await eventually(async () =>
    expect(await page()).toMatchObject({ rows: [{ path: '/users/2' }], total: 1, cleared: 1 }),
  )
  await engine.call('traffic:clear', { sessionId, isCleared: false })
  expect(await page()).toMatchObject({ matching: 2, total: 2, cleared: undefined })
})

test('the proxy serves while the database is locked, and nothing is lost', async () => {
  const { url, info, database } = await setUp(true)
  database.exec('BEGIN IMMEDIATE')
  for (let id = 1; id <= 30; id++) expect((await send(`${url}/users/${id}`)).status).toBe(200)
  database.exec('COMMIT')
  await eventually(async () => expect(await info()).toMatchObject({ samples: 30, dropped: 0 }))
})

test.each([true, false])(
  'bodies that are absurdly deep, wide or broken are recorded like any other (bodies kept: %s)',
  async (keepBodies) => {
    const { engine, sessionId, url, info } = await setUp(keepBodies)
    const wide = JSON.stringify(
      Object.fromEntries(Array.from({ length: 20_000 }, (_, at) => [`key ${at}`, at])),
    )
    const bodies = [
      '['.repeat(100_000) + ']'.repeat(100_000),
      wide,
      '{"__proto__":{"a":1}}',
      '{"cut":',
      Buffer.from([0xff, 0, 0xfe]),
    ]
    for (const body of bodies)
      await send(`${url}/echo`, { method: 'POST', headers: { 'Content-Type': 'application/json' } }, body)
    await engine.call('capture:stop', { sessionId })
    expect(await info()).toMatchObject({ samples: bodies.length, dropped: 0, problem: undefined })
    expect(
      (await engine.call('traffic:page', { sessionId, filter: 'is:taught body:[[[', offset: 0, limit: 9 }))
        .matching,
    ).toBe(1)
  },
)

test('an exchange whose bodies cannot be masked is kept without them', () => {
  const body = {
    get text(): string {
      throw new RangeError('Maximum call stack size exceeded')
    },
  }
  const { request, error } = maskSafely(
    {
      request: {
        method: 'POST',
        path: '/',
        query: [],
        headers: [['Authorization', 'secret']],
        body,
      },
      response: { status: 204, headers: [] },
    },
    liveMasker([]),
  )
  expect([request.headers, request.body, error]).toEqual([
    [['Authorization', 'REDACTED']],
    { truncated: true },
    expect.stringContaining('could not be masked'),
  ])
})

test('what cannot be stored is counted, with the reason', async () => {
  const { url, info, database } = await setUp(true)
  database.exec(`CREATE TRIGGER refuse BEFORE INSERT ON exchanges BEGIN SELECT RAISE(ABORT, 'no room'); END`)
  expect((await send(`${url}/users/1`)).status).toBe(200)
  await eventually(async () =>
    expect(await info()).toMatchObject({
      samples: 0,
      dropped: 1,
      problem: 'Exchanges could not be stored: no room',
    }),
  )
})

test('what a slow recorder has no room for is counted', async () => {
  let catchUp!: () => void
  const handoff = new ExchangeBatcher(() => new Promise((resolve) => (catchUp = resolve)), 10)
  const add = () => handoff.add(beginExchange('GET', 'http://api.test/', []))
  expect(add()).toBe(true)
  handoff.flush()
  expect([add(), add(), handoff.dropped]).toEqual([false, false, 2])
  catchUp()
  await eventually(() => expect(add()).toBe(true))
})

test('only a caller with the token reaches a capture, and deleting its session stops it', async () => {
  const { engine, sessionId, url, database, info } = await setUp(false)
  const { port } = captureOf(database, sessionId)!.control
  expect((await send(`http://127.0.0.1:${port}/recent`, { method: 'POST' }, '[0]')).status).toBe(403)
  expect(await info()).not.toHaveProperty('control')
  await engine.call('sessions:delete', { sessionId })
  await eventually(() => expect(engine.busyWith()).toEqual([]))
  await expect(send(url)).rejects.toThrow('ECONNREFUSED')
})
