import fc from 'fast-check'
import type { Exchange } from '../../../shared/exchange'
import { call, socket } from './traffic'

// Few names and values, so that they recur and meet; and enough of them to pass the summary's limits.

const key = fc.oneof(
  {
    weight: 8,
    arbitrary: fc.constantFrom('id', 'name', 'type', 'status', 'data', 'owner', 'items', 'url', 'token'),
  },
  fc.constantFrom('$ref', 'a b', '', 'é/~', 'constructor', 'nullable'),
  fc.nat(60).map(String),
)
const scalar = fc.oneof(
  fc.constantFrom(null, true, 0, -1, 2.5, 2 ** 40, '', 'open', 'closed', 'ann', 'no', '1e3', 'a: b\n'),
  fc.constantFrom(
    '2024-02-29',
    '2023-02-29',
    '2024-01-15T10:30:00Z',
    'https://example.com/a',
    'a@example.com',
    '::1',
  ),
  fc.string({ unit: 'binary', maxLength: 4 }),
)
const ENTITY_KEYS = ['id', 'a', 'b', 'c', 'd', 'e', 'f', 'g']

const json = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    scalar,
    tie('object'),
    tie('entity'),
    tie('tagged'),
    fc.array(tie('value'), { maxLength: 4 }),
  ),
  object: fc.dictionary(key, tie('value'), { maxKeys: 4, noNullPrototype: true }),
  entity: fc
    .tuple(fc.subarray(['h', 'i', 'j', 'k', 'l', 'owner', 'parent']), tie('value'), scalar)
    .map(([extra, inner, plain]) =>
      Object.fromEntries([...ENTITY_KEYS, ...extra].map((name) => [name, name.length > 2 ? inner : plain])),
    ),
  tagged: fc.array(fc.constantFrom({ type: 'cat', lives: 9 }, { type: 'dog', tricks: [] }, { type: 'cat' }), {
    maxLength: 8,
  }),
})).value

const segment = fc.oneof(
  { weight: 3, arbitrary: fc.constantFrom('users', 'users', 'v1', 'me', 'orders', 'search') },
  { weight: 2, arbitrary: fc.nat(30).map(String) },
  fc.constantFrom(
    'ann',
    'open',
    'Bob',
    'a.json',
    '7.json',
    'x.txt',
    '7:cancel',
    'Items(1)',
    '%7Bx%7D',
    'a%20b',
    '%zz',
    '',
    '__proto__',
  ),
)
const queryPair = fc.tuple(
  fc.constantFrom('page', 'q', 'tag', 'tag[]', 'filter[a]', 'filter[b][c]', 'filter', 'api_key', '__proto__'),
  fc.constantFrom('1', '007', 'true', 'open', '', '1.5'),
)

const exchange: fc.Arbitrary<Exchange> = fc
  .record({
    method: fc.constantFrom('GET', 'GET', 'GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'QUERY', 'PURGE'),
    host: fc.constantFrom('a.example.com', 'a.example.com', 'b.example.com'),
    segments: fc.array(segment, { maxLength: 3 }),
    query: fc.array(queryPair, { maxLength: 3 }),
    status: fc.constantFrom(200, 200, 200, 201, 204, 404, 500, 0),
    headers: fc.constantFrom<Record<string, string>>(
      {},
      { Authorization: 'Bearer a' },
      { 'X-Api-Key': 'k', 'X-Tenant': '5' },
    ),
    answerHeaders: fc.constantFrom<Record<string, string>>(
      {},
      { 'X-RateLimit-Limit': '60' },
      { Link: '<a>' },
    ),
    sent: fc.option(json, { nil: undefined, freq: 2 }),
    answer: json,
  })
  .map(({ method, host, segments, query, answer, ...details }) =>
    call(`${method} https://${host}/${segments.join('/')}?${new URLSearchParams(query)}`, answer, details),
  )

const kind = fc.constantFrom('join', 'leave', 'room:12', 'a b', 7, null)
const message = fc.oneof(
  json,
  fc.record({ type: kind, data: json }),
  fc.record({ header: fc.record({ msg_type: kind }), content: json }),
  fc.record({ jsonrpc: fc.constant('2.0'), id: fc.nat(2), method: kind }),
  fc.record({ jsonrpc: fc.constant('2.0'), id: fc.nat(2), result: json }),
  fc.array(fc.record({ topic: kind, data: json }), { maxLength: 3 }),
  fc.tuple(kind, json, json),
  fc
    .tuple(fc.constantFrom('42', '421', '431'), kind, json)
    .map(([type, ...rest]) => type + JSON.stringify(rest)),
  fc.constantFrom<unknown>('ping', '2', Buffer.from([0, 255])),
)
const messages = fc.array(fc.tuple(fc.constantFrom('sent', 'received'), message), {
  maxLength: 8,
  size: 'max',
})

/** Enough of them on one path that its ids crowd. */
export const sockets = fc.array(
  fc
    .tuple(fc.nat(12), fc.constantFrom('', '?EIO=4'), messages)
    .map(([id, query, all]) => socket(`/rooms/${id}${query}`, all)),
  { minLength: 1, maxLength: 20, size: 'max' },
)

/** Things that are made, listed and used, with ids that collide. */
const story = fc
  .tuple(fc.constantFrom('pet', 'order', 'tag'), fc.constantFrom('pet', 'order'), fc.nat(14), fc.nat(5))
  .map(([thing, other, number, step]) => {
    const id = thing === 'tag' ? `tag-${number}000000` : number + 1
    const made = [
      call(`POST /${thing}s`, { id }, { status: 201, sent: { [`${other}Id`]: number } }),
      call(`POST /${thing}s`, {}, { status: 201, answerHeaders: { Location: `/${thing}s/${id}` } }),
      call(`GET /${thing}s?cursor=c${number % 3}`, {
        items: [{ id }, { id: 1 }],
        next: `c${(number + 1) % 3}`,
      }),
      call(`GET /${thing}s/${id}`, { id, [other]: { id: number } }),
      call(`GET /${thing}s/${id}/${other}s`, [{ id: number }]),
      call(`GET /search?${thing}_id=${id}`, []),
    ][step]!
    return { ...made, timestamp: new Date(1000 * ((number * 7 + step) % 11)).toISOString() }
  })

export const linkedTraffic = fc.array(story, { minLength: 20, maxLength: 60 })

export const traffic = fc.oneof(
  fc.array(exchange, { maxLength: 25, size: 'max' }),
  // On one collection, where values crowd and layouts blend.
  fc
    .array(fc.tuple(fc.nat(20), fc.array(json, { maxLength: 8, size: 'max' })), {
      minLength: 15,
      maxLength: 40,
    })
    .map((list) => list.map(([id, answer]) => call(`GET /things/${id}`, answer))),
)
