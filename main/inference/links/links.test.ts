import { expect, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import { outputText } from '../../../shared/links'
import {
  createSummary,
  fold,
  merge,
  nameSecrets,
  parseSummary,
  redact,
  resolve,
  serialiseSummary,
  type ApiModel,
} from '..'
import { hashOfValue } from '../summary/value-hashes'
import { call, modelOf, summaryOf, times } from '../testing/traffic'

function linesOf({ operations }: ApiModel): string[] {
  return operations.flatMap(({ id, links = [] }) =>
    links.map(
      ({ input, from, output, isMade }) =>
        `${id} ${input.name} <- ${from} ${outputText(output)}${isMade ? ', made' : ''}`,
    ),
  )
}

const linksIn = (exchanges: Exchange[]) => linesOf(modelOf(exchanges))

const pets = [1, 2, 3].flatMap((id) => [
  call('POST /pets', { id, name: `Rex${id}` }, { status: 201, sent: { name: `Rex${id}` } }),
  call('POST /orders', { id, petId: id }, { status: 201, sent: { petId: id } }),
  call(`GET /pets/${id}`, { id, name: `Rex${id}` }),
  call('GET /pets', { items: [{ id, name: `Rex${id}` }] }),
])
const PET_LINKS = [
  'POST /orders /petId <- POST /pets id, made',
  'POST /orders /petId <- GET /pets items[].id',
  'GET /pets/{} petId <- POST /pets id, made',
  'GET /pets/{} petId <- GET /pets items[].id',
]

test('an id comes from the operation that made it, then from a list, and never from an echo', () => {
  expect(linksIn(pets)).toEqual(PET_LINKS)
})

test('small numbers and common words that meet by chance make no link', () => {
  const traffic = [1, 2, 3].flatMap((id) => [
    call('POST /orders', { id, name: 'open' }, { status: 201 }),
    call(`GET /shelves/${id}?limit=${id}&state=open`, { colour: 'red' }),
  ])
  expect(linksIn(traffic)).toEqual([])
})

test('one long id is enough, whatever the names', () => {
  const id = '3f2b8c1e-5d4a-4b6f-9e7d-0a1b2c3d4e5f'
  expect(linksIn([call('POST /exports', { id }, { status: 202 }), call(`GET /jobs/${id}`, {})])).toEqual([
    'GET /jobs/{} jobId <- POST /exports id, made',
  ])
})

test('what a client wrote into a resource does not come from reading it', () => {
  const traffic = ['A-10001', 'A-10002'].flatMap((externalId, index) => [
    call('POST /pets', { id: index + 1, externalId }, { status: 201, sent: { externalId } }),
    call(`GET /pets/${index + 1}`, { id: index + 1, externalId }),
  ])
  expect(linksIn(traffic)).toEqual(['GET /pets/{} petId <- POST /pets id, made'])
})

test('a name comes from a list only if the list was read first', () => {
  const [list, release] = [
    call('GET /tags', [{ name: 'spring' }]),
    call('POST /releases', {}, { sent: { tag_name: 'spring' } }),
  ]
  const inOrder = (...all: Exchange[]) =>
    all.map((one, second) => ({ ...one, timestamp: `2024-05-01T09:00:0${second}Z` }))
  expect(linksIn(inOrder(list, release))).toEqual(['POST /releases /tag_name <- GET /tags [].name'])
  expect(linksIn(inOrder(release, list))).toEqual([])
})

test('a stored summary has no hash of a value that proves to be a secret', () => {
  const summary = nameSecrets(createSummary(), ['locker'])
  fold(summary, call('POST /rooms', {}, { sent: { locker: '4711', hint: 'hunter2x', room: 'blue' } }))
  fold(summary, call('POST /login', {}, { sent: { password: 'hunter2x' } }))
  const stored = serialiseSummary(summary)
  expect(['4711', 'hunter2x', 'blue'].filter((text) => stored.includes(String(hashOfValue(text))))).toEqual([
    'blue',
  ])
})

test('both halves of a name come from one response', () => {
  const traffic = ['ann/blog', 'bob/shop', 'cyd/wiki'].flatMap((fullName, id) => {
    const [login, name] = fullName.split('/')
    const repo = { id, name, full_name: fullName, owner: { login } }
    return [
      call('POST /users', { login }, { status: 201, sent: { login } }),
      call('POST /user/repos', repo, { status: 201, sent: { name } }),
      call(`GET /repos/${fullName}`, repo),
    ]
  })
  expect(linksIn(traffic)).toEqual([
    'GET /repos/{}/{} owner <- POST /user/repos owner.login',
    'GET /repos/{}/{} repoName <- POST /user/repos name, made',
  ])
})

test('headers give values too', () => {
  expect(
    linksIn([
      call('POST /pets', undefined, { status: 201, answerHeaders: { Location: '/pets/7?new' } }),
      call('GET /pets/7', {}, { answerHeaders: { ETag: '"5d41402abc4b2a76"' } }),
      call('PUT /pets/7', {}, { headers: { 'If-Match': '"5d41402abc4b2a76"' } }),
    ]),
  ).toEqual([
    'GET /pets/{} petId <- POST /pets the last segment of the Location header, made',
    'PUT /pets/{} petId <- POST /pets the last segment of the Location header, made',
    'PUT /pets/{} If-Match <- GET /pets/{} the ETag header',
  ])
})

test.each([
  ['meta.next_cursor', { meta: { next_cursor: 'b2Zm' } }, {}],
  ['cursor in the next URL of next', { next: 'https://api.example.com/pets?cursor=b2Zm' }, {}],
  [
    'cursor in the next URL of the Link header',
    {},
    { Link: '</a?cursor=x>; rel="prev", </pets?cursor=b2Zm>; rel="next"' },
  ],
])('a cursor comes from %s', (output, body, answerHeaders) => {
  expect(linksIn([call('GET /pets', body, { answerHeaders }), call('GET /pets?cursor=b2Zm', {})])).toEqual([
    `GET /pets cursor <- GET /pets ${output}`,
  ])
})

test('a token is followed, but neither it nor any trace of a password is kept', () => {
  const [token, password] = ['k3Jx9mQ2vB7nT5wY8zR4', 'correct-horse-battery-staple']
  const summary = summaryOf([
    call('POST /login', { access_token: token }, { sent: { user: 'ann', password } }),
    call('GET /me', {}, { headers: { Authorization: `Bearer ${token}` } }),
    call('GET /old', {}, { headers: { Authorization: `Basic ${btoa(`ann:${password}`)}` } }),
  ])
  const stored = serialiseSummary(summary)
  expect(linesOf(resolve(parseSummary(stored)))).toEqual([
    'GET /me Authorization <- POST /login access_token, made',
  ])
  for (const trace of [token, password, hashOfValue(password), hashOfValue(btoa(`ann:${password}`))])
    expect(stored).not.toContain(String(trace))
})

test('masked values are not taken for the same', () => {
  const masked = [
    call('POST /pets', { id: 'REDACTED' }),
    call('POST /orders', {}, { sent: { petId: 'REDACTED' } }),
  ]
  expect(linksIn(masked)).toEqual([])
})

test('a redacted summary keeps its links, but no hash against which a guess can be checked', () => {
  const summary = summaryOf([...pets, call('GET /me', { email: 'ann@example.com' })])
  const hash = String(hashOfValue('ann@example.com'))
  expect(serialiseSummary(summary)).toContain(hash)
  expect(serialiseSummary(redact(summary))).not.toContain(hash)
  expect(linesOf(resolve(redact(summary)))).toEqual(PET_LINKS)
})

test('the sample of values is bounded, and still finds the link, in any order', () => {
  const made = (from: number, count: number) =>
    times(count, (index) => call('POST /pets', { id: from + index }))
  const read = (from: number, count: number) => times(count, (index) => call(`GET /pets/${from + index}`, {}))
  const sizeOf = (count: number) => serialiseSummary(summaryOf([...made(1, count), ...read(1, count)])).length
  expect(sizeOf(3000)).toBeLessThan(1.05 * sizeOf(600))
  const whole = modelOf([...made(1, 2000), ...read(1, 1000)])
  expect(linesOf(whole)).toEqual(['GET /pets/{} petId <- POST /pets id, made'])
  const parts = [read(501, 500), made(1001, 1000), read(1, 500), made(1, 1000)].map(summaryOf)
  expect(resolve(parts.reduce(merge))).toEqual(whole)
})

test('an operation or a parameter that is left out has no links', () => {
  const corrections = [{ kind: 'ignoredPath', pattern: '/pets' }] as const
  expect(linesOf(modelOf(pets, { corrections })).filter((line) => / <- \w+ \/pets /.test(line))).toEqual([])
  const traffic = [...pets, call('GET /visits?petId=1', [])]
  expect(linksIn(traffic)).toContain('GET /visits petId <- POST /pets id, made')
  expect(linesOf(modelOf(traffic, { corrections: [{ kind: 'ignoredParameter', name: 'petId' }] }))).toEqual(
    PET_LINKS,
  )
})
