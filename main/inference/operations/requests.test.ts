import { describe, expect, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import { DriftCheck } from '../../openapi/drift/drift'
import { emit, type EmitOptions } from '../../openapi/generate'
import { merge, parseSummary, redact, resolve, serialiseSummary } from '..'
import { call, modelOf, summaryOf, times } from '../testing/traffic'

const FORM = 'application/x-www-form-urlencoded'

/** Whatever is generated must also have no drift against its own traffic. */
function documentOf(exchanges: Exchange[], options?: EmitOptions): any {
  const document = emit(modelOf(exchanges), options)
  const check = new DriftCheck(document)
  for (const exchange of exchanges) check.add(exchange)
  expect(check.report().findings).toEqual([])
  return document
}
const operationOf = (exchanges: Exchange[]): any =>
  Object.values<object>(documentOf(exchanges).paths).flatMap(Object.values)[0]
const requiredParameters = (exchanges: Exchange[]) =>
  operationOf(exchanges).parameters.flatMap(({ name, in: place, required }: any) =>
    required && place !== 'path' ? name : [],
  )
const sentSchema = (exchanges: Exchange[]) =>
  Object.values<any>(operationOf(exchanges).requestBody.content)[0].schema
const answerSchema = (exchanges: Exchange[], options?: EmitOptions) =>
  Object.values<any>(documentOf(exchanges, options).paths)[0].get.responses[200].content['application/json']
    .schema

describe('what is required', () => {
  test('a filter that was always sent is not, until a call without it is refused', () => {
    const always = times(20, () => call('GET /loans?branch=north&name=a', []))
    expect(requiredParameters(always)).toEqual([])
    expect(requiredParameters([...always, call('GET /loans?name=a', {}, { status: 500 })])).toEqual([])
    expect(requiredParameters([...always, call('GET /loans?name=a', {}, { status: 400 })])).toEqual([
      'branch',
    ])
  })

  test("a client's habits never are, and its headers keep their spelling", () => {
    const headers = { 'X-XSRFToken': 'a', 'Idempotency-Key': 'b', 'X-SDK-Version': '1', 'X-Request-ID': 'c' }
    const traffic = [
      ...times(5, () => call('GET /loans?_=1&cb=2', [], { headers })),
      call('GET /loans', {}, { status: 400 }),
    ]
    expect(requiredParameters(traffic)).toEqual([])
    expect(operationOf(traffic).parameters.map(({ name }: any) => name)).toEqual(
      expect.arrayContaining(Object.keys(headers)),
    )
  })

  test('a field is by its role, by a refusal, or by staying while others come and go', () => {
    const post = (sent: object, status = 201) => call('POST /loans', {}, { sent, status })
    const whole = { renew: true, title: 'a', shelf: 'b', description: 'c' }
    expect(sentSchema(times(20, () => post(whole))).required).toEqual(['title'])
    expect(sentSchema([post(whole), post({ ...whole, shelf: undefined }, 422)]).required).toEqual([
      'title',
      'shelf',
    ])
    const varied = times(12, (n) => post({ renew: true, shelf: 'b', [['floor', 'wing', 'desk'][n % 3]!]: 1 }))
    expect(sentSchema(varied).required).toEqual(['shelf'])
  })

  test('a partial update needs only its envelope', () => {
    const schema = sentSchema([
      call('PATCH /loans/1', {}, { sent: { data: { type: 'loan', id: '1', attributes: { name: 'a' } } } }),
    ])
    expect(schema.required).toEqual(['data'])
    expect(schema.properties.data.required).toEqual(['type', 'id'])
    expect(schema.properties.data.properties.attributes.required).toBeUndefined()
  })
})

describe('structure in text', () => {
  test('indexed fields of a form are arrays, and ids in brackets are the keys of a map', () => {
    const send = (sent: string) => call('POST /loans', {}, { sent, sentAs: FORM })
    const { schema, encoding } = operationOf([
      send('rows[0][n]=1&rows[1][n]=2&due[507]=3'),
      send('rows[4][n]=1'),
    ]).requestBody.content[FORM]
    expect(schema.properties).toMatchObject({
      rows: { type: 'array', items: { properties: { n: { type: 'integer' } } } },
      due: { additionalProperties: { type: 'integer' } },
    })
    expect(encoding.rows).toEqual({ style: 'deepObject', explode: true })
  })

  const json = (schema: object) => ({ content: { 'application/json': { schema } } })
  test.each([
    [['ids=1,2', 'ids=3'], { explode: false, schema: { type: 'array', items: { type: 'integer' } } }],
    [['ids=1,2', 'ids=3&ids=4'], { schema: { type: 'array', items: { type: 'string' } } }],
    [['ids=[4,"a"]'], json({ type: 'array', items: { type: ['string', 'integer'] } })],
    [['where={"open":true}'], json({ properties: { open: { type: 'boolean' } } })],
    [['where={"open":true}', 'where=all'], { schema: { type: 'string' } }],
    [['where=[broken'], { schema: { type: 'string' } }],
    [['q=salt,pepper'], { schema: { type: 'string' } }],
    [['place=Lima,+Peru'], { schema: { type: 'string' } }],
  ])('the queries %j', (queries, parameter) => {
    expect(operationOf(queries.map((query) => call(`GET /loans?${query}`, []))).parameters).toMatchObject([
      parameter,
    ])
  })

  test('a bare cache-buster is no parameter', () => {
    expect(
      operationOf(times(3, (n) => call(`GET /loans?${1_700_000_000_000 + n}`, []))).parameters,
    ).toBeUndefined()
  })

  test('a number with an exponent need not be whole', () => {
    const { properties } = answerSchema([
      call('GET /disk', '{"free":3.1E8,"used":310000000}', { answeredAs: 'application/json' }),
    ])
    expect([properties.free.type, properties.used.type]).toEqual(['number', 'integer'])
  })
})

describe('keys and values that are data', () => {
  test.each([
    [{ oak: { name: 'oak', height: 3 } }, true],
    [{ Oslo: 3, Lima: 8 }, true],
    [{ '1.0.0': 'a', '1.2.0-beta.1': 'b' }, true],
    [{ user: { name: 'user', height: 3 } }, false],
    [{ Count: 3, Total: 8 }, false],
  ])('%j is a map: %s', (value, isMap) => {
    const { properties } = answerSchema([call('GET /report', { year: 1, value })])
    expect('additionalProperties' in properties.value).toBe(isMap)
  })

  test('names that the API gave out elsewhere are keys of a map', () => {
    const scans = call('GET /a/scans', { poetry: { took: 3 } })
    expect(answerSchema([scans]).required).toEqual(['poetry'])
    expect(
      answerSchema([scans, call('GET /shelves', [{ id: 'poetry' }])]).additionalProperties.required,
    ).toEqual(['took'])
  })

  test('a store of anything requires nothing of what it holds', () => {
    const schema = answerSchema([
      call('GET /state', { 'tab:1': { open: { file: 'a' } }, 'pane:2': { width: 3 } }),
    ])
    expect(JSON.stringify(schema)).not.toContain('required')
  })

  test('no type is named after a key that is data', () => {
    const file = { id: 1, size: 2, mode: 3, owner: 4, lines: 5, words: 6, pages: 7, links: 8 }
    const { components } = documentOf([call('GET /folder', { files: { 'notes.txt': file, count: 1 } })])
    expect(Object.keys(components.schemas)).toEqual(['File'])
  })

  test('open data is no enum', () => {
    const pick = (n: number, ...values: string[]) => values[n % 2]
    const { properties } = answerSchema(
      times(80, (n) =>
        call('GET /node', {
          region: pick(n, 'north', 'south'),
          home: pick(n, 'eu-west-1', 'us-east-2'),
          state: pick(n, 'up', 'down'),
        }),
      ),
    )
    expect(Object.keys(properties).filter((key) => properties[key].enum)).toEqual(['state'])
  })

  test.each(['3.0', '3.1', '3.2'] as const)('a property named $ref is no key in %s', (version) => {
    const schema = answerSchema([call('GET /form', { size: 1, $ref: '#/a', inner: { $ref: '#/b' } })], {
      version,
    })
    expect(JSON.stringify(schema)).not.toContain('"$ref":')
    if (version !== '3.0') expect(schema.patternProperties).toMatchObject({ '^\\$ref$': { type: 'string' } })
  })
})

describe('sessions and open operations', () => {
  const signedIn = (value: string) => [
    call('GET /news', [], { answerHeaders: { 'Set-Cookie': `lane=${value}; HttpOnly` } }),
    call(
      'POST /door',
      {},
      {
        sent: 'user=ann&password=pw',
        sentAs: FORM,
        answerHeaders: {
          'Set-Cookie': `lane=${value}; HttpOnly, theme=${value}; Path=/, ticket=${value}; Expires=Fri, 1 Jan 2100 00:00:00 GMT; HttpOnly`,
        },
      },
    ),
    call('GET /loans', [], {
      headers: {
        Cookie: `_statsSession=${value}; lane=${value}; theme=${value}; ticket=${value}; n.8f3k2j9d7s1a=1`,
      },
    }),
  ]

  test.each([
    ['traffic', summaryOf(signedIn('SECRET'))],
    ['masked traffic', summaryOf(signedIn('REDACTED'))],
    ['a redacted summary', parseSummary(serialiseSummary(redact(summaryOf(signedIn('SECRET')))))],
  ])('the cookie that a login set is found in %s', (_source, summary) => {
    const { paths, components, security }: any = emit(resolve(summary))
    expect(components.securitySchemes).toEqual({
      ticketCookie: { type: 'apiKey', in: 'cookie', name: 'ticket' },
    })
    expect([security, paths['/door'].post.security, paths['/loans'].get.security]).toEqual([
      undefined,
      [],
      [{ ticketCookie: [] }],
    ])
  })

  test("a redacted summary has no cookie's value, nor a random name", () => {
    expect(serialiseSummary(redact(summaryOf(signedIn('SECRET'))))).not.toMatch(/SECRET|8f3k2j9d7s1a/)
  })

  test('a summary without the later fields opens and merges', () => {
    const stored = JSON.parse(
      serialiseSummary(summaryOf([call('GET /loans?ids=1', [], { headers: { 'x-branchid': '1' } })])),
    )
    delete stored.summary.headerSpellings
    delete stored.summary.issuedCookies
    const later = () => summaryOf([call('GET /loans?ids=1,2', [], { headers: { 'X-BranchID': '1' } })])
    const earlier = () => parseSummary(JSON.stringify(stored))
    const model = resolve(merge(earlier(), later()))
    expect(model.operations[0]!.parameters).toMatchObject([
      { isCommaSeparated: true },
      { name: 'X-BranchID' },
    ])
    expect(resolve(merge(later(), earlier()))).toEqual(model)
  })

  test('the document speaks for an API without credentials, and for operations of which nothing is known', () => {
    expect(documentOf([call('GET /news', [])]).security).toEqual([])
    const refused = call('GET /fines', {}, { status: 401 })
    expect(documentOf([refused]).security).toBeUndefined()
    expect(
      documentOf([refused, call('GET /loans', [], { headers: { Authorization: 'Bearer a' } })]).security,
    ).toEqual([{ bearerAuth: [] }])
  })
})

describe('names', () => {
  test.each([
    [
      ['GET /v1/user', 'getCurrentUser'],
      ['GET /v1/users/1', 'getUser'],
    ],
    [
      ['GET /account', 'getCurrentAccount'],
      ['GET /accounts/1', 'getAccount'],
    ],
    [
      ['GET /v1/loans/1', 'getLegacyLoan'],
      ['GET /v2/loans/1', 'getLoan'],
    ],
    [
      ['POST /loans', 'createLoan'],
      ['POST /loans/1', 'updateLoan'],
    ],
    [
      ['GET /shops/1/racks/2/books/3', 'getShopRackBook'],
      ['GET /depots/1/racks/2/books/3', 'getDepotRackBook'],
    ],
  ])('%j stands beside %j', (...pair) => {
    const { operations } = modelOf(pair.map(([line]) => call(line!, {})))
    expect(operations.map(({ operationId }) => operationId).sort()).toEqual(pair.map(([, id]) => id).sort())
  })

  test('a trailing slash makes no second operation, unless the address without it only redirects', () => {
    const paths = (status: number) =>
      Object.keys(documentOf([call('GET /loans/1', {}, { status }), call('GET /loans/2/', {})]).paths)
    expect(paths(200)).toEqual(['/loans/{loanId}'])
    expect(paths(301)).toContain('/loans/{loanId}/')
  })

  test('however many want one name, none is told apart by a digit', () => {
    const model = modelOf(times(9, (n) => call(`GET /v${n + 1}/loans/1`, { id: 1, ['abcdefghi'[n]!]: 1 })))
    const names = [...model.operations.map(({ operationId }) => operationId), ...Object.keys(model.schemas)]
    expect(new Set(names).size).toBe(18)
    expect(names.join()).not.toMatch(/\d/)
  })

  test.each([
    ['api.corner-shop.co.uk', 'Corner Shop API'],
    ['ledger.herokuapp.com', 'Ledger API'],
    ['billing:8080', 'Billing API'],
    ['localhost:3000', 'Generated API'],
    ['api.localhost', 'Generated API'],
    ['10.0.0.7', 'Generated API'],
    ['[::1]:80', 'Generated API'],
  ])('traffic to %s is titled %s', (host, title) => {
    expect(documentOf([call(`GET https://${host}/loans`, [])]).info.title).toBe(title)
  })
})
