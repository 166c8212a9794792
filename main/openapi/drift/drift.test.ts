import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { describeFinding } from '../../../shared/drift-text'
import type { Exchange } from '../../../shared/exchange'
import { createSummary, fold, resolve } from '../../inference'
import { convertDocument } from '../convert/convert'
import { copyOf } from '../document/nodes'
import { emit } from '../generate'
import { documentOf, integer, json, object, ok, ref, string } from '../testing/documents'
import { anySchema, anyValue, plain } from '../testing/schemas'
import { validateDocument } from '../validate/validate'
import { acceptCauses } from './accept'
import { Draft } from './draft'
import { DriftCheck, findDrift } from './drift'

const bodyOf = (value: unknown) =>
  value !== undefined && { contentType: 'application/json', body: { text: JSON.stringify(value) } }

function call(
  line: string,
  answer?: unknown,
  { status = 200, sent = undefined as unknown, host = 'pets.test', headers = {} } = {},
): Exchange {
  const [method, target] = line.split(' ')
  const [path, search] = target.split('?')
  return {
    request: {
      method,
      host,
      path,
      query: [...new URLSearchParams(search)],
      headers: Object.entries({ accept: '*/*', ...headers }),
      ...bodyOf(sent),
    },
    response: { status, headers: [], ...bodyOf(answer) },
  }
}

const id = { name: 'id', in: 'path', required: true, schema: integer }
const pets = documentOf(
  {
    '/pets': {
      get: {
        parameters: [
          { name: 'limit', in: 'query', required: true, schema: { ...integer, maximum: 50 } },
          { name: 'ids', in: 'query', explode: false, schema: { type: 'array', items: integer } },
          { name: 'code', in: 'query', schema: { ...string, pattern: '^\\d\\.\\d0$' } },
          { name: 'filter', in: 'query', style: 'deepObject', schema: object({ age: integer }) },
        ],
        responses: ok({ type: 'array', items: ref('Pet') }),
      },
      post: {
        requestBody: { required: true, ...json(ref('Pet')) },
        responses: { 201: { description: 'Made' }, '4XX': { description: 'Refused' } },
      },
    },
    '/pets/{id}': { parameters: [id], get: { responses: ok(ref('Pet')) } },
    '/pets/café': {
      get: {
        responses: ok({
          oneOf: [object({ kind: { const: 'a' }, n: integer }), object({ kind: { const: 'b' }, n: string })],
        }),
      },
    },
  },
  {
    servers: [{ url: 'https://pets.test/v1' }],
    components: {
      schemas: {
        Pet: object(
          {
            id: { ...integer, readOnly: true },
            mood: { ...string, enum: ['calm'] },
            born: { ...string, format: 'date' },
            mother: ref('Pet'),
            extra: { type: 'object' },
          },
          'id',
        ),
      },
    },
  },
)

function checked(document: object, traffic: Exchange[]) {
  const check = new DriftCheck(document)
  for (const exchange of traffic) check.add(exchange)
  return check
}

function acceptAll(document: object, traffic: Exchange[]): any {
  const comparison = checked(document, traffic).comparison()
  const draft = new Draft(copyOf(document as any))
  acceptCauses(draft, [...comparison.causes.keys()], comparison)
  return draft.document
}

describe.each<[Exchange, string]>([
  [
    call('DELETE /v1/pets/7', undefined, { status: 204, headers: { authorization: 'Bearer abc' } }),
    'The operation is not documented.',
  ],
  [call('GET /health', { up: true }), 'The operation is not documented.'],
  [call('GET /v1/pets/7', { error: 'x' }, { status: 404 }), 'response 404: The status is not documented.'],
  [
    call('POST /v1/pets', { id: 1 }, { status: 201, sent: {} }),
    'response 201 application/json: The body is not documented.',
  ],
  [call('GET /v1/pets?limit=1&sort=name', []), 'query parameter sort: The parameter is not documented.'],
  [call('GET /v1/pets', []), 'query parameter limit: It is required, but missing.'],
  [call('GET /v1/pets?limit=99', []), 'query parameter limit: The value is not at most 50.'],
  [
    call('GET /v1/pets?limit=1&ids=1,x', []),
    'query parameter ids, []: The value is string, but documented as integer.',
  ],
  [call('GET /v1/pets/rex', { id: 1 }), 'path parameter id: The value is string, but documented as integer.'],
  [call('POST /v1/pets', undefined, { status: 201 }), 'request body: It is required, but missing.'],
  [
    call('POST /v1/pets', undefined, { status: 201, sent: { age: 3 } }),
    'request body application/json, age: The field is not documented.',
  ],
  [
    call('GET /v1/pets?limit=1', [{ id: 1, toys: [{ a: 1 }] }]),
    'response 200 application/json, [].toys: The field is not documented.',
  ],
  [call('GET /v1/pets/7', {}), 'response 200 application/json, id: The field is required, but missing.'],
  [
    call('GET /v1/pets/7', { id: 1.5 }),
    'response 200 application/json, id: The value is number, but documented as integer.',
  ],
  [
    call('GET /v1/pets/7', { id: 1, mood: 'wild' }),
    'response 200 application/json, mood: The value is not "calm".',
  ],
  [
    call('GET /v1/pets/7', { id: 1, mood: null }),
    'response 200 application/json, mood: The value is null, but documented as string.',
  ],
  [
    call('GET /v1/pets/7', { id: 1, mother: null }),
    'response 200 application/json, mother: The value is null, but documented as object.',
  ],
  [
    call('GET /v1/pets/7', { id: 1, born: 'May' }),
    'response 200 application/json, born: The value is not a valid date.',
  ],
  [
    call('GET /v1/pets/caf%C3%A9', { kind: 'b', n: 1 }),
    'response 200 application/json, n: The value is integer, but documented as string.',
  ],
])('finding %#', (exchange, message) => {
  test.each(['3.0', '3.1'] as const)(`in %s: ${message}`, async (version) => {
    const { document } = convertDocument(pets, version)
    expect((await findDrift(document, [exchange])).findings.map(describeFinding)).toEqual([message])
    const accepted = acceptAll(document, [exchange])
    expect((await findDrift(accepted, [exchange])).findings).toEqual([])
    expect(validateDocument(accepted, { warnings: false })).toEqual([])
  })
})

test.each([
  ['parameters in their styles', call('GET /v1/pets?limit=05&ids=1,2&code=1.10&filter[age]=3', [])],
  ['a refused request', call('POST /v1/pets', undefined, { status: 422, sent: { mood: 5 } })],
  ['a request without its read-only fields', call('POST /v1/pets', undefined, { status: 201, sent: {} })],
  ['fields of a free-form object', call('GET /v1/pets/7', { id: 1, extra: { any: 1 } })],
  ['a masked value', call('GET /v1/pets/7', { id: 1, born: 'REDACTED' })],
  ['a credential in the query', call('GET /v1/pets/7?api_key=k3y0123456789abcdef', { id: 1 })],
  [
    'the API running elsewhere, without its base path',
    call('GET /pets/7', { id: 1 }, { host: 'localhost:3000' }),
  ],
  ['an asset', call('GET /app.js')],
])('%s is no drift', async (_name, exchange) => {
  expect((await findDrift(pets, [exchange])).findings).toEqual([])
})

test('equal findings are one, with a count, masked evidence and an id that lasts', async () => {
  const traffic = [1, 2, 3, 4, 5, 6].map((n) =>
    call(`GET /v1/pets/${n}?token=s3cr3tvalue0123456789`, { id: n, password: 'hunter2' }),
  )
  const { findings } = await findDrift(pets, [
    ...traffic,
    call('GET /v1/toys/1', {}),
    call('GET /v1/toys/2', {}),
  ])
  expect(findings).toMatchObject([
    { field: 'password', count: 6, id: '398c7a6207f6' },
    { operation: 'GET /v1/toys/{toyId}', count: 2 },
  ])
  expect(findings[0].evidence.map(({ seq }) => seq)).toEqual([1, 2, 3, 4, 5])
  expect(JSON.stringify([findings, acceptAll(pets, traffic)])).not.toMatch(/hunter2|s3cr3t/)
})

test('evidence keeps every digit, and no rounded number is accepted as an example', async () => {
  const exchange = call('GET /v1/pets/7', {})
  exchange.response.body = { text: '{"id": 1, "serial": 9223372036854775807}' }
  expect((await findDrift(pets, [exchange])).findings[0].evidence[0].value).toBe('9223372036854775807')
  expect(JSON.stringify(acceptAll(pets, [exchange]))).not.toContain('92233')
})

test('other hosts are left out and counted, unless they are all there is or are asked for', async () => {
  const [own, other] = [call('GET /v1/pets/7', { id: 1 }), call('GET /rates', {}, { host: 'bank.test' })]
  const report = await findDrift(pets, [own, other])
  expect(report).toMatchObject({ findings: [], exchanges: { checked: 1, otherHosts: { 'bank.test': 1 } } })
  expect(report.coverage).toMatchObject({
    operations: { seen: 1, total: 4 },
    responses: { seen: 1, total: 5 },
  })
  expect((await findDrift(pets, [other])).findings).toHaveLength(1)
  expect((await findDrift(pets, [own, other], { isOwnHost: () => true })).findings).toHaveLength(1)
})

test('a listed third party is noise, unless it serves operations of the description', async () => {
  const host = 'cdn.cookielaw.org'
  const traffic = [call('GET /rates', {}), call('GET /rates', {}), call('GET /banner', {}, { host })]
  const options = { isOwnHost: () => true }
  const report = await findDrift(pets, traffic, options)
  expect(report).toMatchObject({ findings: [{}], unlisted: 0, exchanges: { checked: 2, noise: 1 } })
  const served = [...traffic, call('GET /v1/pets/7', { id: 1 }, { host })]
  expect((await findDrift(pets, served, options)).findings).toHaveLength(2)
})

const answering = (schema: unknown, rest?: object) =>
  documentOf({ '/a': { get: { responses: ok(schema) } } }, rest)
const findingsIn = (document: object, ...traffic: Exchange[]) =>
  checked(document, traffic).report().findings.map(describeFinding)

test('a discriminator says which child an object is, though only its parent is referred to', () => {
  const child = (fields: object) => ({ allOf: [ref('Pet'), object(fields)] })
  const Pet = {
    ...object({ kind: string }),
    discriminator: { propertyName: 'kind', mapping: { cat: 'Cat' } },
  }
  const schemas = { Pet, Cat: child({ lives: integer }), Dog: child({ tricks: integer }) }
  const document = answering(ref('Pet'), { components: { schemas } })
  const fitting = [call('GET /a', { kind: 'cat', lives: 9 }), call('GET /a', { kind: 'Dog', tricks: 1 })]
  const odd = call('GET /a', { kind: 'cat', tricks: 1, lives: 'nine' })
  expect(findingsIn(document, ...fitting)).toEqual([])
  expect(findingsIn(document, odd).join()).toMatch(
    /lives: The value is string.*tricks: The field is not documented/,
  )
  const accepted = acceptAll(document, [odd])
  expect([findingsIn(accepted, odd), accepted.components.schemas.Pet]).toEqual([[], Pet])
})

test.each<[string, unknown, unknown, RegExp]>([
  [
    'a write-only field',
    object({ a: { ...string, writeOnly: true } }),
    { a: 'x' },
    /a: The value is write-only/,
  ],
  ['a branch', { if: { required: ['a'] }, else: { required: ['b'] } }, {}, /b: The field is required/],
  ['a dependent field', { dependentRequired: { a: ['b'] } }, { a: 1 }, /has "a" without "b"/],
  ['a list', { type: 'array', contains: string, minContains: 2 }, ['a', 1], /too few items/],
  ['a name', { propertyNames: { maxLength: 1 } }, { ab: 1 }, /name is not allowed/],
  [
    'a secret outside its enum',
    object({ auth: { enum: ['none'] } }),
    { auth: 'basic' },
    /auth: The value is not/,
  ],
  [
    'the last of many items',
    { type: 'array', items: object({ a: integer }) },
    [...Array.from({ length: 1500 }, () => ({ b: 1 })), { a: 'x' }],
    /a: The value is string/,
  ],
])('drift in %s is found, and can be accepted', (_name, schema, value, message) => {
  const exchange = call('GET /a', value)
  expect(findingsIn(answering(schema), exchange).join()).toMatch(message)
  expect(findingsIn(acceptAll(answering(schema), [exchange]), exchange)).toEqual([])
})

test.each<[string, unknown, unknown]>([
  ['a large amount in cents', { type: 'number', multipleOf: 0.01 }, 1_234_567_890.13],
  [
    'a field of a branch',
    { ...object({ a: string }), if: { required: ['b'] }, else: object({ c: string }) },
    { c: 'x' },
  ],
  ['a masked value under "not"', { not: object({ a: { const: 'x' } }) }, { a: 'REDACTED' }],
  ['an object that is not among forbidden values', { type: 'object', not: { enum: ['a', null] } }, {}],
  ['a masked number', object({ pin: { ...integer, minimum: 1000 } }), { pin: 0 }],
  [
    'constants with limits of their own',
    { anyOf: [{ const: 'a', maxLength: 1 }, { const: 'long' }] },
    'long',
  ],
])('%s is no drift', (_name, schema, value) => {
  expect(findingsIn(answering(schema), call('GET /a', value))).toEqual([])
})

test('a form may hold JSON, brackets, joined lists and variables', () => {
  const ids = { type: 'array', items: integer }
  const schema = object({ meta: object({ n: integer }), tags: ids, ids, count: integer }, 'tags')
  const contentType = 'application/x-www-form-urlencoded'
  const content = { [contentType]: { schema, encoding: { ids: { explode: false } } } }
  const document = documentOf({ '/a': { post: { requestBody: { content }, responses: ok(true) } } })
  const posting = (text: string) => {
    const exchange = call('POST /a')
    return { ...exchange, request: { ...exchange.request, contentType, body: { text } } }
  }
  expect(findingsIn(document, posting('meta={"n":1}&tags[]=1&ids=1,2&count={{count}}'))).toEqual([])
  expect(findingsIn(document, posting('meta={"n":"x"}&tags[]=x&ids=1,x'))).toHaveLength(3)
})

test('every value of a server variable, and each version of a media type, is understood', () => {
  const content = { 'application/json;v=1': { schema: string }, 'application/json;v=2': { schema: integer } }
  const document = documentOf(
    { '/a': { get: { responses: { 200: { description: 'OK', content } } } } },
    { servers: [{ url: '/{version}', variables: { version: { default: 'v1', enum: ['v1', 'v2'] } } }] },
  )
  const exchange = call('GET /v2/a', 5)
  exchange.response.contentType = 'application/json; charset=utf-8; v=2'
  expect(findingsIn(document, exchange)).toEqual([])
})

test('a documented operation is checked, though it looks like a tracker', () => {
  const post = { requestBody: json(object({ n: integer })), responses: { 204: { description: 'Noted' } } }
  const exchange = call('POST /collect', undefined, { status: 204, sent: { n: 'x' } })
  expect(findingsIn(documentOf({ '/collect': { post } }), exchange)).toHaveLength(1)
})

test('what shows nothing is neither checked nor covered, and the report says so', async () => {
  const cutOff = call('GET /v1/pets?limit=1', [])
  cutOff.response.body = { text: '[{', truncated: true }
  const failed = call('GET /v1/pets/7', undefined, { status: 0 })
  expect(await findDrift(pets, [cutOff, failed, call('GET /v1/nothing', {}, { status: 404 })])).toMatchObject(
    {
      findings: [],
      unchecked: [/^1 exchange that got no/, /^1 exchange for an undoc/, /^1 body/].map((each) =>
        expect.stringMatching(each),
      ),
      exchanges: { checked: 1 },
      coverage: { operations: { seen: 1 } },
    },
  )
  const hostless = call('GET /v1/pets/7', {}, { host: '' })
  expect((await findDrift(pets, [hostless], { isOwnHost: () => false })).exchanges.checked).toBe(0)
})

test('a status that no description can hold is reported, and is no finding to accept', async () => {
  expect(await findDrift(pets, [call('GET /v1/pets/7', {}, { status: 999 })])).toMatchObject({
    findings: [],
    unchecked: [expect.stringContaining('1 exchange with a status outside 100 to 599')],
  })
})

test('secrets that only the description or their neighbours give away are masked too', async () => {
  const short = { ...string, maxLength: 2 }
  const parameters = [
    { name: 'token', in: 'path', required: true, schema: short },
    { name: 'visit', in: 'cookie', schema: { enum: ['a'] } },
    { name: 'word', in: 'query', schema: { ...short, format: 'password' } },
  ]
  const schema = object({
    settings: { type: 'array', items: object({ name: string, value: { enum: ['a'] } }) },
    phrase: { ...short, format: 'password' },
    seed: { ...string, writeOnly: true },
  })
  const securitySchemes = {
    a: { type: 'apiKey', in: 'query', name: 'k' },
    b: { type: 'apiKey', in: 'header', name: 'X-Tenant' },
  }
  const document = documentOf(
    { '/reset/{token}': { get: { parameters, responses: ok(schema) } } },
    { components: { securitySchemes } },
  )
  const answer = {
    settings: [{ name: 'password', value: 'hush1' }],
    phrase: 'hush2',
    seed: 'hush3',
    credentials: { user: 'hush4' },
    ghp_hush0123456789abcdef: 1,
  }
  const headers = { cookie: 'visit=hush5', 'x-tenant': 'hush6' }
  const traffic = [
    call('GET /reset/hush7?k=hush8&word=hush9', answer, { headers }),
    call('GET /b?k=hush8', {}, { headers }),
  ]
  const report = await findDrift(document, traffic)
  expect(report.findings).toHaveLength(9)
  expect(JSON.stringify([report, acceptAll(document, traffic)])).not.toContain('hush')
})

const anyExchange = fc
  .record({
    line: fc.constantFrom(
      'GET /api/v1/a',
      'POST /api/v1/a',
      'PATCH /api/v1/a/1',
      'GET /api/v1/a/22',
      'PURGE /api/v1/b',
      'HEAD /api/v1/b',
    ),
    query: fc.subarray(['n=1', 'n=007', 'n=', 't=true', 'l[]=1', 'f[a]=x', 'f[b][c]=1.50']),
    status: fc.constantFrom(200, 200, 204, 404, 0),
    answer: fc.oneof(anyValue, fc.jsonValue({ maxDepth: 2 })),
    sent: fc.option(anyValue, { nil: undefined }),
  })
  .map(({ line, query, answer, ...rest }) => call(`${line}?${query.join('&')}`, answer, rest))

test('a description has no drift against the traffic that it was generated from', () => {
  const property = fc.property(
    fc.array(anyExchange, { minLength: 1, maxLength: 12 }),
    fc.constantFrom('3.0', '3.1', '3.2'),
    (traffic, version) => {
      const document = emit(
        resolve(traffic.reduce((summary, each) => fold(summary, each), createSummary())),
        { version },
      )
      expect(checked(document, traffic).report().findings.map(describeFinding)).toEqual([])
    },
  )
  fc.assert(property, { seed: 1, numRuns: 80 })
})

test('accepting all findings, and then those that this uncovers, ends without drift', () => {
  const property = fc.property(
    anySchema.map(plain),
    fc.array(anyValue, { minLength: 1, maxLength: 4 }),
    fc.constantFrom('3.0', '3.1'),
    (schema, values, version) => {
      const traffic = values.map((value) => call('GET /a', value))
      let { document } = convertDocument(documentOf({ '/a': { get: { responses: ok(schema) } } }), version)
      for (let round = 0; round < 4; round++) document = acceptAll(document, traffic)
      expect(checked(document, traffic).report().findings.map(describeFinding)).toEqual([])
      expect(validateDocument(document, { warnings: false })).toEqual([])
    },
  )
  fc.assert(property, { seed: 1, numRuns: 80 })
})

describe('one acceptance is enough', () => {
  const answering = (schema: unknown) => documentOf({ '/p': { get: { responses: ok(schema) } } })
  const many = (valueOf: (index: number) => unknown) =>
    Array.from({ length: 300 }, (_, index) => valueOf(index))
  test.each<[string, object, unknown[], object]>([
    ['many values above a limit', { ...integer, maximum: 9 }, many((n) => n), { maximum: 299 }],
    ['many values below one', { ...integer, minimum: 9 }, many((n) => -n), { minimum: -299 }],
    ['many long texts', { ...string, maxLength: 9 }, many((n) => 'a '.repeat(n)), { maxLength: 598 }],
    [
      'a new field that is null only late',
      object({ id: integer }),
      many((n) => ({ age: n < 299 ? n : null })),
      { properties: { age: { type: ['integer', 'null'] } } },
    ],
    [
      'a value that only a later part rules out',
      { allOf: [{ enum: ['cat', 'dog'] }, { const: 'cat' }] },
      ['dog'],
      { allOf: [{ enum: ['cat', 'dog'] }, { enum: ['cat', 'dog'] }] },
    ],
  ])('for %s', async (_name, schema, answers, expected) => {
    const traffic = answers.map((answer) => call('GET /p', answer))
    const accepted = acceptAll(answering(schema), traffic)
    expect(accepted).toMatchObject(answering(expected))
    expect((await findDrift(accepted, traffic)).findings).toEqual([])
  })
})

test.each([
  ['form', []],
  ['cookie', ['cookie parameter city: The value is not "New York".']],
])('a cookie in the style "%s" is percent-decoded only if that style says so', async (style, expected) => {
  const parameters = [{ name: 'city', in: 'cookie', style, schema: { enum: ['New York'] } }]
  const document = documentOf({ '/p': { get: { parameters, responses: ok(string) } } }, { openapi: '3.2.0' })
  const { findings } = await findDrift(document, [
    call('GET /p', 'a', { headers: { cookie: 'city=New%20York' } }),
  ])
  expect(findings.map(describeFinding)).toEqual(expected)
})
