import fc from 'fast-check'
import { expect, test } from 'vitest'
import { quoteFilterValue } from '../../../shared/traffic-filter'
import { testApi } from '../../capture/testing/clients'
import { call, setUp } from './testing/session'

test('each kind of term finds its rows', async () => {
  const { seqs, page } = setUp([
    call('GET /users/1', 200, { name: 'Ada Lovelace' }, { durationMs: 20 }),
    call('POST /users?q=100%25', 422, { error: 'x'.repeat(2000) }, { durationMs: 900 }),
    call('GET https://cdn.test/a_b.txt', 404, 'no such file'),
    call('GET /down', 0, undefined, { error: 'Refused.' }),
    call('GET /socket', 101, undefined, { frames: [{ direction: 'sent', body: { text: 'ping' } }] }),
  ])
  const expected = {
    'USERS get': [1],
    'status:4xx method:post host:api': [2],
    'status:200,404': [1, 3],
    'status:>404': [2],
    '-host:cdn.* -status:<200': [1, 2],
    'path:/users/*': [1],
    _: [3],
    'type:json size:>1kb': [2],
    'time:<0.5s': [1],
    '-time:>500ms': [1, 3, 4, 5],
    'body:"ADA love"': [1],
    'body:ping': [5],
    'body:accept': [],
    'header:x-path=/down': [4],
    'header:x-missing': [],
    'is:failed,websocket': [4, 5],
    'status:soon method:': [1, 2, 3, 4, 5],
    "';--": [],
  }
  for (const [filter, rows] of Object.entries(expected))
    expect([filter, await seqs(filter)]).toEqual([filter, rows])
  expect(await page('down')).toMatchObject({ matching: 1, total: 5, rows: [{ error: 'Refused.' }] })
})

test('an address is found as people type it, and a request without an answer has failed', async () => {
  const { seqs } = setUp([
    call('GET /caf%C3%A9/a%20b?to=ada%40example.com&next=%2Fhome', 200),
    call('GET /blocked', 0, undefined, { durationMs: 3 }),
    call('GET /never-sent', 0),
  ])
  for (const filter of ['café', 'path:"/café/a b"', 'to=ada@example.com', 'next=/home', 'ada%40'])
    expect([filter, await seqs(filter)]).toEqual([filter, [1]])
  expect(await seqs('is:failed')).toEqual([2])
})

test('no filter and no stored text makes the list fail', async () => {
  const odd = 'a\0b\ud800c'
  const { seqs, page } = setUp([call(`GET https://${odd}/${odd}?${odd}`, 200, odd, { error: odd })])
  for (const sort of [undefined, { by: 'path', descending: false }, { by: 'host', descending: true }])
    expect(await seqs('', { sort })).toEqual([1])
  const long = ['a '.repeat(1000), `status:${'2,'.repeat(990)}`]
  for (const filter of [odd, `body:${odd}`, `header:${odd}`, ...long])
    expect((await page(filter)).total).toBe(1)
})

test('any text in a body is found by quoting it, and nothing else is', async () => {
  const { seqs, add } = setUp([call('GET /other', 200, '')])
  let round = 0
  await fc.assert(
    fc.asyncProperty(
      fc.string({ unit: fc.constantFrom(...'a"\\%_*, \n\t-:é😀'), maxLength: 8 }),
      async (middle) => {
        const text = `<${++round}>${middle}.`
        const seq = add([call('GET /any', 200, `before ${text} after`)])
        expect(await seqs(`body:${quoteFilterValue(text)}`)).toEqual([seq])
      },
    ),
    { seed: 7, numRuns: 60 },
  )
})

test('two long searches that are asked for in turn both finish, with the right rows', async () => {
  const body = 'x'.repeat(2000)
  const { seqs } = setUp(
    Array.from({ length: 9000 }, (_, at) => call('GET /a', 200, `${body}<${at % 3000}>`)),
  )
  expect(await Promise.all([seqs('body:x<1>'), seqs('body:x<2>')])).toEqual([
    [2, 3002, 6002],
    [3, 3003, 6003],
  ])
})

test('a sorted view stays sorted as rows arrive, with equals in order of arrival', async () => {
  const { engine, sessionId, seqs, add } = setUp([])
  const times: number[] = []
  const sort = { by: 'time', descending: true } as const
  for (const batch of fc.sample(fc.array(fc.nat(20), { maxLength: 30 }), { seed: 3, numRuns: 15 })) {
    times.push(...batch)
    add(batch.map((durationMs) => call('GET /a', 200, undefined, { durationMs })))
    expect(await seqs('', { sort })).toEqual(
      [...times.keys()].sort((a, b) => times[b] - times[a]).map((index) => index + 1),
    )
  }
  const [, second, third] = await seqs('', { sort })
  expect(await engine.call('traffic:locate', { sessionId, filter: '', sort, seq: third })).toBe(2)
  expect(await engine.call('traffic:seqs', { sessionId, filter: '', sort, from: 1, to: 2 })).toEqual([
    second,
    third,
  ])
})

test('a row is marked with what it taught, and a repeat with nothing', async () => {
  const { engine, sessionId, seqs } = setUp([
    call('GET /users/1', 200, { id: 1, name: 'a', tags: [] }),
    call('GET /users/2', 200, { id: 2, name: 'b', tags: [] }),
    call('GET /users/3?full=1', 200, { id: 3, name: null, tags: [{ label: 'x' }], address: { city: 'c' } }),
    call('GET /users/4', 200, { id: 4.5, tags: [] }),
    call('GET /users/5?junk=1', 404, { error: 'gone' }),
    call('GET /users/6', 200, { id: 6, name: 'c', tags: [] }),
    call('GET /app.js', 200, 'code'),
  ])
  expect(await seqs('is:taught')).toEqual([1, 3, 4, 5])
  expect((await engine.call('traffic:lessons', { sessionId, seqs: [1, 2, 3, 4, 5, 6, 7] })).taught).toEqual({
    1: ['New endpoint'],
    3: [
      'New query parameter full',
      'Response field name can be null',
      'First items in tags',
      'New response field address',
    ],
    4: ['Response field id can be number', 'Response field name is optional'],
    5: ['New status 404'],
  })
})

test('clearing hides rows and can be undone; removing them all cannot', async () => {
  const { engine, sessionId, page, add } = setUp([call('GET /a', 200), call('GET /b', 200)])
  await engine.call('traffic:clear', { sessionId, isCleared: true })
  add([call('GET /c', 200)])
  expect(await page('')).toMatchObject({ total: 1, cleared: 2, rows: [{ path: '/c' }] })
  expect((await engine.call('endpoints:list', { sessionId })).endpoints).toHaveLength(3)
  await engine.call('traffic:clear', { sessionId, isCleared: false })
  expect((await page('')).total).toBe(3)
  await engine.call('traffic:removeAll', { sessionId })
  expect((await page('')).total).toBe(0)
})

test('a request that is sent comes back with its secrets, and is recorded without them', async () => {
  const { engine, sessionId } = setUp([])
  const api = await testApi()
  const request = {
    sessionId,
    method: 'put',
    url: `${api.url}/echo`,
    body: { text: 'aMOp', encoding: 'base64' as const },
  }
  const headers: [string, string][] = [
    ['Authorization', 'Bearer abc'],
    ['Content-Length', '999'],
    ['Host', 'old.test'],
  ]
  const { exchange, seq } = await engine.runJob('traffic:send', { ...request, headers })
  expect(JSON.parse(exchange.response.body.text)).toMatchObject({
    method: 'PUT',
    text: 'hé',
    rawHeaders: expect.arrayContaining([api.host, 'Bearer abc', '3']),
  })
  expect((await engine.call('traffic:exchange', { sessionId, seq })).request.headers).toContainEqual([
    'Authorization',
    'Bearer REDACTED',
  ])

  await expect(
    engine.runJob('traffic:send', { ...request, headers: [['X-A', 'b\r\nX-C: d']] }),
  ).rejects.toThrow('does not allow')
  const { jobId } = await engine.call('traffic:send', { ...request, url: `${api.url}/hang`, headers: [] })
  await engine.call('jobs:cancel', { jobId })
  await expect(engine.call('jobs:wait', { jobId })).rejects.toThrow('Cancelled')
  await api.close()
  expect((await engine.runJob('traffic:send', { ...request, headers })).exchange.error).toContain('refused')
})
