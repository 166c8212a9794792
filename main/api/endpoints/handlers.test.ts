import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { openDatabase } from '../../base/database'
import { call, harFile, summaryOf, times } from '../../inference/testing/traffic'
import { wharf } from '../../testing/cli'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'
import { appendExchanges } from '../../sessions/store/exchanges'
import { createSession } from '../../sessions/store/sessions'
import { SessionModel } from '../../sessions/model/session-model'
import { savePrivateSummary } from '../../sessions/store/summaries'

const headers = { Authorization: 'Bearer eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJl' }
const SHOP = [
  call('GET /v1/pets/1', { id: 1, name: 'Rex', scores: { speed: 3, charm: 5 } }, { headers }),
  call('GET /v1/pets/2', { id: 2, name: 'Tom', scores: { speed: 1, charm: 2 } }, { headers }),
  call('GET /v1/pets/search?q=re', [{ id: 1, name: 'Rex' }], { headers }),
  call('POST /v1/login', { token: 'abcdef' }, { sent: { user: 'ann', password: 'hunter2' } }),
  call('GET https://cdn.example.com/app.js', 'run()', { answeredAs: 'text/javascript' }),
]

function database(home: string) {
  const opened = openDatabase(home)
  onTestFinished(() => void opened.close())
  return opened
}

async function imported(file = harFile(SHOP)) {
  const engine = testEngine()
  const { sessionId } = await engine.runJob('imports:start', { locations: [file] })
  const ids = async (from = engine) =>
    (await from.call('endpoints:list', { sessionId })).endpoints.map(({ id }) => id)
  return { engine, sessionId, ids }
}

test('an import gives endpoints, each with its own exchanges and its reasons', async () => {
  const { engine, sessionId, ids } = await imported()
  expect(await ids()).toEqual(['POST /v1/login', 'GET /v1/pets/{}', 'GET /v1/pets/search'])
  const endpoint = { sessionId, endpointId: 'GET /v1/pets/{}' }
  const page = await engine.call('endpoints:exchanges', { ...endpoint, offset: 1, limit: 10 })
  expect(page).toMatchObject({ matching: 2, total: 5, rows: [{ path: '/v1/pets/2' }] })
  const detail = (await engine.call('endpoints:detail', endpoint))!
  expect(detail.segments.at(-1)).toMatchObject({ text: '/{petId}', values: ['1', '2'] })
  expect(detail.segments.at(-1)!.reasons).toContain('It is a number.')
  expect(detail.mapChoices).toEqual([{ body: '200', keys: ['scores'], isMap: false }])
  expect(detail.yaml).toContain('operationId: getPet')
  const found = await engine.call('endpoints:find', { sessionId, method: 'GET', path: '/v1/pets/9?x=1' })
  expect(found?.path).toBe('/pets/{petId}')
})

test('a session and the command give the same document, though the session is masked', async () => {
  const file = harFile(SHOP)
  const { engine, sessionId } = await imported(file)
  const { stdout } = await wharf(['generate', '-i', file])
  expect((await engine.call('spec:get', { sessionId })).text).toBe(stdout)
})

test('a correction is announced, outlasts a restart and can be undone', async () => {
  const { engine, sessionId, ids } = await imported()
  engine.events.length = 0
  const correction = { kind: 'segment', parent: '/v1/pets', value: '1', isParameter: false } as const
  const { id } = await engine.call('endpoints:correct', { sessionId, correction })
  expect(engine.events).toContainEqual({ name: 'endpoints:changed', payload: { sessionId } })
  await engine.close()

  const restarted = testEngine(engine.home)
  expect(await ids(restarted)).toContain('GET /v1/pets/1')
  await restarted.call('endpoints:undo', { sessionId, correctionId: id })
  expect(await ids(restarted)).not.toContain('GET /v1/pets/1')
})

test('a value that has merged with many others can still be made a literal', async () => {
  const { engine, sessionId, ids } = await imported(harFile(times(20, (n) => call(`GET /errors/${400 + n}`))))
  const detail = await engine.call('endpoints:detail', { sessionId, endpointId: 'GET /errors/{}' })
  expect(detail!.segments[1]).toMatchObject({ values: [], hasMoreValues: true })
  const correction = { kind: 'segment', parent: '/errors', value: '404', isParameter: false } as const
  await engine.call('endpoints:correct', { sessionId, correction })
  expect((await ids()).sort()).toEqual(['GET /errors/404', 'GET /errors/{}'])
})

test('values that were all made literals stay so when many more come', async () => {
  const errors = times(20, (n) => call(`GET /errors/${400 + n}`))
  const { engine, sessionId, ids } = await imported(harFile(errors.slice(0, 2)))
  const correction = {
    kind: 'segment' as const,
    parent: '/errors',
    values: ['400', '401'],
    isParameter: false,
  }
  await engine.call('endpoints:correct', { sessionId, correction })
  appendExchanges(database(engine.home), sessionId, errors)
  expect((await ids()).sort()).toEqual(['GET /errors/400', 'GET /errors/401', 'GET /errors/{}'])
})

test('exchanges that another process adds reach the model', async () => {
  const { engine, sessionId, ids } = await imported()
  await ids()
  appendExchanges(database(engine.home), sessionId, [call('DELETE /v1/pets/3', undefined, { status: 204 })])
  expect(await ids()).toContain('DELETE /v1/pets/{}')
})

test('a large session is folded again after a restart only if its cache is damaged', async () => {
  const store = database(tempFolder())
  const { id } = createSession(store, 'Large')
  appendExchanges(
    store,
    id,
    times(5000, (n) => call(`GET /items/${n}`, { id: n })),
  )
  const first = await new SessionModel(store, id).model()
  store.exec(`UPDATE summaries SET data = '{'`)
  expect(await new SessionModel(store, id).model()).toEqual(first)
  store.exec(`UPDATE exchange_contents SET json = 'unreadable'`)
  expect(await new SessionModel(store, id).model()).toEqual(first)
})

test('a schema-only capture describes its API with no value on disk', async () => {
  const engine = testEngine()
  const store = database(engine.home)
  const { id: sessionId } = createSession(store, 'Live')
  const traffic = times(12, (n) =>
    call(
      `POST /orders?note=MARKquery&sort=MARK${n % 2 ? 'up' : 'down'}`,
      { id: 7654321, status: n % 2 ? 'open' : 'paid', name: 'MARKname', by: { 'MARK@example.com': 1 } },
      { sent: { text: 'MARKbody' }, headers: { 'X-Tenant': 'MARKheader', Cookie: 'session=MARKcookie' } },
    ),
  )
  savePrivateSummary(store, sessionId, 'run', summaryOf(traffic.slice(0, 1)))
  expect((await engine.call('endpoints:list', { sessionId })).endpoints).toMatchObject([{ samples: 1 }])
  savePrivateSummary(store, sessionId, 'run', summaryOf(traffic))
  expect((await engine.call('endpoints:list', { sessionId })).endpoints).toMatchObject([{ samples: 12 }])

  const { schemas } = await new SessionModel(store, sessionId).model()
  expect(schemas.Order!.properties!.status!.enum).toEqual(['open', 'paid'])
  for (const name of readdirSync(engine.home).filter((file) => file.startsWith('wharf.db'))) {
    expect(readFileSync(join(engine.home, name), 'latin1')).not.toMatch(/MARK|7654321/)
  }
})
