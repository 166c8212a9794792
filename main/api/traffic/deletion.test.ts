import { expect, test } from 'vitest'
import { eventually, send, testApi } from '../../capture/testing/clients'
import { sendJson } from '../../capture/testing/api-server'
import { sessionExchanges } from '../../sessions/store/exchanges'
import { testEngine } from '../../testing/engine'
import { call, setUp } from './testing/session'

test('the list, the endpoints and the spec follow a deletion and its undo', async () => {
  const { engine, database, sessionId, seqs } = setUp([
    call('GET /ships', 200, { name: 'a' }),
    call('GET /ships', 200, { name: 'b', stowaway: true }),
    call('GET /mistake', 200, { oops: 1 }),
  ])
  const state = async () => ({
    rows: await seqs(''),
    exported: [...sessionExchanges(database, sessionId)].flat().map(({ seq }) => seq),
    count: (await engine.call('sessions:list'))[0].exchangeCount,
    endpoints: (await engine.call('endpoints:list', { sessionId })).endpoints.map(({ id }) => id),
    spec: (await engine.call('spec:get', { sessionId })).text,
  })
  const before = await state()
  expect(before.spec).toMatch(/stowaway/)
  expect(await engine.call('traffic:delete', { sessionId, seqs: [2, 3, 3, 99] })).toEqual([2, 3])
  await eventually(async () => expect((await state()).spec).not.toMatch(/stowaway|mistake/))
  expect(await state()).toMatchObject({ rows: [1], exported: [1], count: 1, endpoints: ['GET /ships'] })
  await expect(engine.call('traffic:exchange', { sessionId, seq: 2 })).rejects.toThrow('no longer')
  expect(await engine.call('traffic:restore', { sessionId, seqs: [1, 2, 3] })).toEqual([2, 3])
  await eventually(async () => expect(await state()).toEqual(before))
})

test('a deletion leaves cleared rows hidden, and is for good once the engine has closed', async () => {
  const { engine, database, sessionId, page, add } = setUp([call('GET /a', 200)])
  await engine.call('traffic:clear', { sessionId, isCleared: true })
  add([call('GET /b', 200), call('GET /c', 200)])
  await engine.call('traffic:delete', { sessionId, seqs: [2] })
  expect(await page('')).toMatchObject({ total: 1, cleared: 1, rows: [{ path: '/c' }] })
  await engine.close()
  expect(database.prepare('SELECT id & 255 AS seq FROM exchange_contents').all()).toEqual([
    { seq: 1 },
    { seq: 3 },
  ])
  expect(await testEngine(engine.home).call('traffic:restore', { sessionId, seqs: [2] })).toEqual([])
})

test('while recording, a row that is deleted still loses a secret that is learnt later', async () => {
  const secret = 'k7Qm2xVw9LpR4tZc8YbN'
  const api = await testApi({
    routes: { '/note': (_request, response) => sendJson(response, { note: secret }) },
  })
  const engine = testEngine()
  const { sessionId, url } = await engine.call('capture:start', {
    settings: { target: api.url, port: 0, keepBodies: true },
  })
  const paths = async () =>
    (await engine.call('traffic:page', { sessionId, filter: '', offset: 0, limit: 10 })).rows.map(
      ({ path }) => path,
    )
  const note = async () => (await engine.call('traffic:exchange', { sessionId, seq: 1 })).response.body.text
  await send(`${url}/note`)
  await eventually(async () => expect(await note()).toContain(secret))
  await engine.call('traffic:delete', { sessionId, seqs: [1] })
  await send(`${url}/users/1`, { headers: { Authorization: `Bearer ${secret}` } })
  await eventually(async () => expect(await paths()).toEqual(['/users/1']))
  await engine.call('capture:stop', { sessionId })
  await engine.call('traffic:restore', { sessionId, seqs: [1] })
  expect(await paths()).toEqual(['/note', '/users/1'])
  expect(await note()).not.toContain(secret)
})

test('a list is remembered over a restart, but for what would quote a schema-only capture', async () => {
  const { engine, sessionId } = setUp([call('GET /a', 200)])
  const sort = { by: 'size', descending: true } as const
  const state = { filter: 'status:4xx body:ada users', sort, selected: [1], cursor: 1 }
  const live = await engine.call('capture:start', {
    settings: { target: (await testApi()).url, port: 0, keepBodies: false },
  })
  await engine.call('traffic:saveListState', { sessionId, state })
  await engine.call('traffic:saveListState', {
    sessionId: live.sessionId,
    state: { ...state, selected: [2 ** 31], cursor: 2 ** 31 },
  })
  await engine.close()
  const reopened = testEngine(engine.home)
  expect(await reopened.call('traffic:listState', { sessionId })).toEqual(state)
  expect(await reopened.call('traffic:listState', { sessionId: live.sessionId })).toEqual({
    filter: 'status:4xx',
    sort,
    selected: [],
  })
})
