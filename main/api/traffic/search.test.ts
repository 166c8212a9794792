import fc from 'fast-check'
import { expect, test } from 'vitest'
import { exchangeHolds, searchPattern } from '../../../shared/bodies/search'
import type { Exchange } from '../../../shared/exchange'
import { unicodeEscape } from '../../../shared/json-text'
import { quoteFilterValue } from '../../../shared/traffic-filter'
import { call, setUp } from './testing/session'

const AS_STORED_BY_0_2_0 = 'UPDATE exchanges SET noise = NULL, operation = NULL, is_encoded = NULL'
const FORM = 'application/x-www-form-urlencoded'

function post(path: string, text: string, contentType = 'application/json', answer: unknown = {}): Exchange {
  const exchange = call(`POST ${path}`, 200, answer)
  return { ...exchange, request: { ...exchange.request, contentType, body: { text } } }
}

test.each([false, true])('a body is found by what the viewer shows (stored by 0.2.0: %s)', async (isOld) => {
  const { seqs, database } = setUp([
    post('/1', '{"a":1,"b":[true,null]}'),
    post('/2', String.raw`{"shop": "Caf\u00e9", "link": "https:\/\/x.test\/y"}`),
    post('/3', 'shop=caf%C3%A9+au+lait', FORM),
    post('/4', String.raw`{"word":"\u0068idden"}`),
    post('/café/hidden', '{"a":2}'),
  ])
  if (isOld) database.exec(AS_STORED_BY_0_2_0)
  const expected = {
    'body:"a": 1': [1],
    'body:"b": [true,': [1],
    'body:CAFÉ': [2, 3],
    '-body:café': [1, 4, 5],
    'body:café -body:"au lait"': [2],
    'body:https://x.test/y': [2],
    'body:hidden': [4],
  }
  for (const [filter, rows] of Object.entries(expected))
    expect([filter, await seqs(filter)]).toEqual([filter, rows])
})

test('the shortcuts of a stored search never change what it finds', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'an1."\\/:, \néÉ%+'), maxLength: 7 })
  const spellings = [
    (value: string) => post('/a', value, 'text/plain'),
    (value: string) => post('/a', JSON.stringify({ text: value })),
    (value: string) => post('/a', `"${value.replace(/[^]/g, unicodeEscape)}"`),
    (value: string) => post('/a', `${new URLSearchParams({ value })}`, FORM),
    (value: string) => call('GET /a', 200, 'x', { error: value }),
    (text: string) =>
      call('GET /a', 101, 'x', { frames: [{ direction: 'sent', body: { text, encoding: 'base64' } }] }),
  ]
  const exchanges = fc
    .sample(text, { seed: 1, numRuns: 60 })
    .flatMap((value) => spellings.map((spell) => spell(value)))
  const { seqs, add, database } = setUp(exchanges)
  database.exec(AS_STORED_BY_0_2_0)
  add(exchanges)
  for (const typed of fc.sample(text, { seed: 2, numRuns: 100 }).map((each) => each.slice(0, 3) || 'n')) {
    const pattern = searchPattern(typed)
    const rows = [...exchanges, ...exchanges].flatMap((each, at) =>
      exchangeHolds(each, pattern) ? [at + 1] : [],
    )
    expect([typed, await seqs(`body:${quoteFilterValue(typed)}`)]).toEqual([typed, rows])
  }
})

test.each([false, true])(
  'noise is hidden and counted, and operations are named (stored by 0.2.0: %s)',
  async (isOld) => {
    const { engine, sessionId, page, database } = setUp([
      post('/graphql', JSON.stringify({ query: 'query Berths { berths { id } }' })),
      post(
        '/graphql',
        JSON.stringify([{ operationName: 'Moor', query: '{a}' }, { query: '{ ships { id } }' }]),
      ),
      post('/graphql', 'mutation Leave { leave }', 'application/graphql'),
      post('/search', JSON.stringify({ query: 'query planner' })),
      call('GET /graphql?operationName=Tides&variables={}', 200, { data: {} }),
      call('GET /app.js', 200, 'berths()'),
      call('GET https://bat.bing.com/action/0', 200, 'ok'),
    ])
    if (isOld) database.exec(AS_STORED_BY_0_2_0)
    const names = (await page('')).rows.slice(0, 5).map(({ operation }) => operation)
    expect(names).toEqual(['Berths', 'Moor, ships', 'Leave', undefined, 'Tides'])
    const { noise } = await engine.call('endpoints:list', { sessionId })
    const hide = { kinds: noise.map((each) => each.noise), hosts: noise.flatMap(({ hosts = [] }) => hosts) }
    expect(await page('', { hide })).toMatchObject({ matching: 5, hidden: 2, total: 7 })
    expect(await page('body:berths', { hide })).toMatchObject({ rows: [{ seq: 1 }], hidden: 1 })
    expect(await page('moor')).toMatchObject({ rows: [{ seq: 2 }] })
    expect(
      await engine.call('traffic:positions', { sessionId, filter: 'get', hide, seqs: [1, 5, 6] }),
    ).toEqual([[5, 0]])
  },
)
