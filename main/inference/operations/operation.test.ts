import { describe, expect, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import { emit, type EmitOptions } from '../../openapi/generate'
import { call, modelOf, times } from '../testing/traffic'

const documentOf = (exchanges: Exchange[], options?: EmitOptions): any => emit(modelOf(exchanges), options)
const operationOf = (exchanges: Exchange[], options?: EmitOptions): any =>
  Object.values<object>(documentOf(exchanges, options).paths).flatMap(Object.values)[0]
const byName = (parameters: any[]) =>
  Object.fromEntries(parameters.map((parameter) => [parameter.name, parameter]))

test.each([
  ['GET /pets', 'listPets'],
  ['POST /pets', 'createPet'],
  ['GET /pets/1', 'getPet'],
  ['DELETE /pets/1/photos/2', 'deletePetPhoto'],
  ['POST /pets/1/lifecycle/activate', 'activatePet'],
  ['GET /pet/findByStatus', 'findPetByStatus'],
  ['GET /users/me', 'getCurrentUser'],
  ['POST /jobs/7:cancel', 'cancelJob'],
  ['POST /pets/bulk-delete', 'deletePetsInBulk'],
  ['POST /rpc/Invoices/GetInvoice', 'getInvoice'],
  ['POST /api/chat.history', 'callChatHistory'],
  ['POST /Menu.svc/json/GetNavigation', 'getNavigation'],
  ['GET /odata/Customers(1)', 'getCustomer'],
  ['GET /', 'getRoot'],
])('%s is called %s', (line, operationId) => {
  expect(operationOf([call(line, line === 'GET /pets' ? [] : {})]).operationId).toBe(operationId)
})

describe('parameters', () => {
  test('the query is typed, with arrays, deep objects and pagination', () => {
    const operation = operationOf([
      call('GET /pets?q=a&page=1&per_page=5&tag=x&tag=y&filter[age]=3&zip=007&full=true&=', []),
      call('GET /pets?q=b&page=2&tag=z', []),
    ])
    expect(byName(operation.parameters)).toMatchObject({
      q: { required: true, schema: { type: 'string' } },
      page: { schema: { type: 'integer' }, description: expect.stringContaining('page') },
      tag: { schema: { type: 'array', items: { type: 'string' } } },
      filter: { style: 'deepObject', schema: { properties: { age: { type: 'integer' } } } },
      zip: { schema: { type: 'string' } },
      full: { schema: { type: 'boolean' } },
    })
    expect(operation.parameters).toHaveLength(7)
    expect(byName(operation.parameters).page.required).toBeUndefined()
    expect(operation['x-pagination']).toEqual({ style: 'page', parameters: ['page', 'per_page'] })
  })

  test('a search for a number is still text, indices are no fields, and a cache buster is not needed', () => {
    const { parameters } = operationOf(
      times(2, () => call('GET /pets?q=42&sort[0]=age&_=1699999999&1699999999', [])),
    )
    expect(parameters).toMatchObject([
      { name: '_' },
      { name: 'q', schema: { type: 'string', examples: ['42'] } },
      { name: 'sort', style: 'deepObject', schema: { type: 'array', items: { type: 'string' } } },
    ])
    expect(parameters[0].required).toBeUndefined()
  })

  test("only the API's own headers are parameters, and a cache hit says nothing of them", () => {
    const headers = { 'User-Agent': 'a', 'Sec-Fetch-Mode': 'cors', Cookie: 'theme=1', 'x-tenant-id': '7' }
    const cached = call('GET /pets', [])
    cached.request.headers = []
    expect(operationOf([...times(2, () => call('GET /pets', [], { headers })), cached]).parameters).toEqual([
      { name: 'X-Tenant-ID', in: 'header', required: true, schema: { type: 'integer', examples: [7] } },
    ])
  })

  test('rate limits are described once', () => {
    const document = documentOf([
      call('GET /pets', [], { answerHeaders: { 'x-ratelimit-remaining': '59', Server: 'a' } }),
    ])
    expect(Object.keys(document.paths['/pets'].get.responses[200].headers)).toEqual(['X-RateLimit-Remaining'])
    expect(document.components.headers['X-RateLimit-Remaining'].schema.type).toBe('integer')
  })
})

describe('security', () => {
  test.each([
    [
      { Authorization: 'Bearer eyJhbGciOiJub25lIn0.e30.SECRET' },
      '',
      { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' },
    ],
    [{ Authorization: 'bearer SECRET' }, '', { type: 'http', scheme: 'bearer' }],
    [{ Authorization: 'Basic SECRET' }, '', { type: 'http', scheme: 'basic' }],
    [{ Authorization: 'SECRET' }, '', { type: 'apiKey', in: 'header', name: 'Authorization' }],
    [{ 'x-api-key': 'SECRET' }, '', { type: 'apiKey', in: 'header', name: 'X-API-Key' }],
    [{}, '?api_key=SECRET', { type: 'apiKey', in: 'query', name: 'api_key' }],
    [{ Cookie: 'theme=dark; session=SECRET' }, '', { type: 'apiKey', in: 'cookie', name: 'session' }],
  ])('%j%s is a scheme and no parameter', (headers, query, scheme) => {
    const document = documentOf([call(`GET /pets${query}`, [], { headers })])
    const { securitySchemes } = document.components
    expect(Object.values(securitySchemes)).toEqual([scheme])
    expect(document.paths['/pets'].get.security).toEqual([{ [Object.keys(securitySchemes)[0]!]: [] }])
    expect(JSON.stringify(document)).not.toMatch(/SECRET|parameters/)
  })

  test('it is optional only where a call worked without it', () => {
    const signedIn = call('GET /pets', [], { headers: { Authorization: 'Bearer a' } })
    expect(operationOf([signedIn, call('GET /pets', {}, { status: 401 })]).security).toEqual([
      { bearerAuth: [] },
    ])
    expect(operationOf([signedIn, call('GET /pets', [])]).security).toEqual([{}, { bearerAuth: [] }])
  })
})

describe('bodies', () => {
  const sentSchema = (exchanges: Exchange[], type = 'application/json') =>
    operationOf(exchanges).requestBody.content[type].schema

  test('nothing is required in a PATCH, and rejected requests are no evidence', () => {
    const sent = { name: 'a', address: { city: 'b' } }
    expect(JSON.stringify(sentSchema([call('PATCH /pets/1', {}, { sent })]))).not.toContain('required')
    const rejected = call('POST /pets', {}, { sent: { name: 5 }, status: 422 })
    expect(sentSchema([call('POST /pets', {}, { sent }), rejected])).toMatchObject({
      required: ['name', 'address'],
      properties: { name: { type: 'string' } },
    })
  })

  test('forms and uploads have typed fields', () => {
    const form = 'application/x-www-form-urlencoded'
    expect(
      sentSchema([call('POST /a', {}, { sent: 'n=1&card[cvc]=123', sentAs: `${form}; charset=utf-8` })], form)
        .properties,
    ).toEqual({
      n: { type: 'integer', examples: [1] },
      card: { type: 'object', properties: { cvc: { type: 'string' } } },
    })
    const part = (head: string, value: string) =>
      `--X\r\nContent-Disposition: form-data; ${head}\r\n\r\n${value}\r\n`
    const sent = `${part('name="title"', 'Hi')}${part('name="photo"; filename="a.png"', 'PNG')}--X--`
    expect(
      sentSchema(
        [call('POST /a', {}, { sent, sentAs: 'multipart/form-data; boundary=X' })],
        'multipart/form-data',
      ).properties,
    ).toEqual({
      title: { type: 'string', examples: ['Hi'] },
      photo: { type: 'string', format: 'binary' },
    })
  })

  test('each status and media type has its own schema, and some have no content', () => {
    const { responses } = operationOf([
      call('GET /a', '{"n":1}', { answeredAs: 'text/plain; charset=utf-8' }),
      call('GET /a', 'a,b', { answeredAs: 'text/csv' }),
      call('GET /a', { title: 'Gone' }, { answeredAs: 'application/problem+json', status: 410 }),
      call('GET /a', { cached: true }, { status: 304 }),
    ])
    expect(responses[200].content['text/plain'].schema.required).toEqual(['n'])
    expect(responses[200].content['text/csv'].schema).toEqual({ type: 'string' })
    expect(responses[410].content['application/problem+json'].schema.required).toEqual(['title'])
    expect(responses[304]).toEqual({ description: 'Not Modified' })
  })

  test('every procedure on one URL is kept', () => {
    const { requestBody, responses } = operationOf([
      call(
        'POST /graphql',
        { data: { pet: { age: 1 } } },
        { sent: { query: 'query GetPet { pet { age } }' } },
      ),
      call(
        'POST /graphql',
        { data: { shops: [] } },
        { sent: { query: '{ shops { city } }', variables: {} } },
      ),
    ])
    for (const { content } of [requestBody, responses[200]]) {
      expect(content['application/json'].schema.anyOf.map(({ title }: any) => title)).toEqual([
        'GetPet',
        'shops',
      ])
    }
  })
})

describe('versions', () => {
  const events = [call('GET /feed', 'event: tick\ndata: {"n":1}\n\n', { answeredAs: 'text/event-stream' })]

  test('3.2 describes the items of a stream, and earlier versions its text', () => {
    const media = (version: EmitOptions['version']) =>
      operationOf(events, { version }).responses[200].content['text/event-stream']
    expect(media('3.2').itemSchema.properties.data).toMatchObject({
      type: 'string',
      contentMediaType: 'application/json',
      contentSchema: { required: ['n'] },
    })
    expect(media('3.1').schema).toEqual({ type: 'string' })
  })

  test('unlisted methods have a place in 3.2, and an extension and a warning before', () => {
    const traffic = [call('QUERY /a', {}), call('PURGE /a', {})]
    expect(Object.keys(documentOf(traffic, { version: '3.2' }).paths['/a']).sort()).toEqual([
      'additionalOperations',
      'query',
    ])
    const warnings: string[] = []
    const { paths } = documentOf(traffic, { onWarning: (message) => warnings.push(message) })
    expect(Object.keys(paths['/a']['x-additionalOperations'])).toEqual(['PURGE', 'QUERY'])
    expect(warnings).toHaveLength(2)
  })

  test('3.0 says nullable beside a type', () => {
    const { schema } = operationOf([call('GET /a', { b: null }), call('GET /a', { b: 'x' })], {
      version: '3.0',
    }).responses[200].content['application/json']
    expect(schema.properties.b).toEqual({ type: 'string', nullable: true, example: 'x' })
  })
})

test("an author's words reach the document, and no response is made up", () => {
  const exchange = call('GET /pets?limit={{limit}}', undefined, { status: 0 })
  exchange.docs = {
    operationId: 'allPets',
    description: 'Every pet.',
    tags: ['Shop > Pets'],
    tagDescriptions: { 'Shop > Pets': 'Animals.' },
    parameters: [{ in: 'query', name: 'sort', description: 'The order.', optional: true }],
  }
  const document = documentOf([exchange], { version: '3.2' })
  expect(document.paths['/pets'].get).toMatchObject({ operationId: 'allPets', description: 'Every pet.' })
  expect(Object.keys(document.paths['/pets'].get.responses)).toEqual(['default'])
  expect(byName(document.paths['/pets'].get.parameters)).toMatchObject({
    limit: { schema: { type: 'string' } },
    sort: { description: 'The order.' },
  })
  expect(document.tags).toEqual([
    { name: 'Shop', kind: 'nav' },
    { name: 'Shop > Pets', description: 'Animals.', parent: 'Shop', kind: 'nav' },
  ])
})

describe('hosts and noise', () => {
  const traffic = [
    call('GET /v2/pets', []),
    call('GET /v2/pets', []),
    call('POST https://auth.example.com/v2/tokens', {}),
    call('GET https://cdn.example.com/logo.png', '', { answeredAs: 'image/png' }),
    call('OPTIONS /v2/pets', undefined, { headers: { 'Access-Control-Request-Method': 'POST' } }),
    call('POST https://analytics.example.net/collect', undefined, { status: 204 }),
    call('GET https://www.example.com/', '<html>', {
      answeredAs: 'text/html',
      headers: { 'Sec-Fetch-Dest': 'document' },
    }),
  ]

  test('noise is counted and left out, and each operation names its own host', () => {
    expect(modelOf(traffic).noise.map(({ noise, exchanges }) => `${exchanges} ${noise}`)).toEqual([
      '1 asset',
      '1 page',
      '1 preflight',
      '1 tracker',
    ])
    const { servers, paths } = documentOf(traffic)
    expect(servers).toEqual([{ url: 'https://api.example.com/v2' }, { url: 'https://auth.example.com/v2' }])
    expect(Object.keys(paths)).toEqual(['/pets', '/tokens'])
    expect(paths['/tokens'].post.servers).toEqual([servers[1]])
  })

  test("with the user's own server, the addresses still work", () => {
    expect(Object.keys(documentOf(traffic, { servers: ['https://a.example'] }).paths)).toContain('/v2/pets')
    expect(Object.keys(documentOf(traffic, { servers: ['https://a.example/v2'] }).paths)).toContain('/pets')
  })
})

test('confidence grows with samples, and a threshold drops operations with their components', () => {
  const traffic = [...times(10, (n) => call(`GET /pets/${n}`, { id: n })), call('GET /shops/1', { id: 1 })]
  const { paths, components } = documentOf(traffic, { minConfidence: 0.8, includeMetadata: true })
  expect(paths).toEqual({ '/pets/{petId}': { get: expect.objectContaining({ 'x-wharf-samples': 10 }) } })
  expect(Object.keys(components.schemas)).toEqual(['Pet'])
})
