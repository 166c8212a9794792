import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { testEngine } from '../../testing/engine'
import { tempFolder } from '../../testing/temp'

const SPEC = `openapi: 3.1.0
info: {title: Pets, version: '1'}
servers: [{url: 'https://pets.example'}]
paths:
  /pets:
    post:
      parameters:
        - {name: limit, in: query, description: At once., schema: {type: integer, maximum: 9}}
        - {name: X-Shop, in: header, required: true, schema: {type: string}}
      requestBody:
        content:
          application/json:
            schema: {type: array, items: {oneOf: [{$ref: '#/components/schemas/Cat'}, {$ref: '#/components/schemas/Dog'}]}}
      responses:
        '400':
          description: Refused
          content: {application/x-ndjson: {schema: {type: array, items: {properties: {code: {type: integer}}}}}}
components:
  schemas:
    Cat: {type: object, required: [kind], properties: {kind: {const: cat}, size: {type: integer, description: In grams.}}}
    Dog: {type: object, required: [kind, size], properties: {kind: {const: dog}, size: {enum: [small, big]}}}
`

function entry(host: string) {
  const pets = [
    ...Array.from({ length: 5 }, () => ({ kind: 'cat', size: 'big' })),
    { kind: 'dog', size: 'big', age: 3 },
  ]
  return {
    request: {
      method: 'POST',
      url: `https://${host}/pets?limit=10`,
      headers: [{ name: 'Accept', value: '*/*' }],
      postData: { mimeType: 'application/json', text: JSON.stringify(pets) },
    },
    response: {
      status: 400,
      content: { mimeType: 'application/x-ndjson', text: '{"code":1}\n{"code":"x"}\n' },
    },
  }
}

test('an exchange is held against its linked spec as that is written, and reading it changes nothing', async () => {
  const folder = tempFolder()
  const [location, traffic] = [join(folder, 'pets.yaml'), join(folder, 'visits.har')]
  writeFileSync(location, SPEC)
  writeFileSync(
    traffic,
    JSON.stringify({ log: { entries: [entry('pets.example'), entry('other.example')] } }),
  )
  const { call, runJob } = testEngine()
  const { id: sessionId } = await call('spec:open', { location, link: true })
  const { revision } = await call('spec:get', { sessionId })
  await runJob('imports:start', { locations: [traffic], sessionId })
  const departures = async () =>
    (await call('traffic:conformance', { sessionId, seq: 1 }))!.departures.map(
      (each) => `${each.isViolation ? 'breaks' : 'adds'} ${each.side} ${each.in} ${each.path.join('.')}`,
    )
  const schemaAt = (place: 'query' | 'body', ...path: (string | number)[]) =>
    call('traffic:fieldSchema', { sessionId, seq: 1, place: { side: 'request', in: place, path } })

  // The request was refused, and one fault repeats: a report on drift would pass over both.
  expect(await departures()).toEqual([
    'breaks request query limit',
    'breaks request header X-Shop',
    ...[0, 1, 2, 3, 4].map((index) => `breaks request body ${index}.size`),
    'breaks response body 1.code',
    'adds request body 5.age',
  ])
  expect(await call('traffic:conformance', { sessionId, seq: 2 })).toBeNull()
  expect(await schemaAt('query', 'limit')).toMatchObject({
    description: 'At once.',
    rules: [['Limits', 'at most 9']],
  })
  expect(await schemaAt('body')).toMatchObject({ type: '(Cat | Dog)[]' })
  expect(await schemaAt('body', 0, 'size')).toMatchObject({
    type: 'integer',
    isRequired: false,
    description: 'In grams.',
  })
  expect(await schemaAt('body', 5, 'size')).toMatchObject({
    isRequired: true,
    rules: [['One of', '"small", "big"']],
  })
  expect(await schemaAt('body', 5, 'age')).toBeNull()

  writeFileSync(location, SPEC.replace('maximum: 9', 'maximum: 10'))
  expect(await departures()).not.toContain('breaks request query limit')
  expect((await call('spec:write', { sessionId, revision, text: `${SPEC}broken: [` })).text).toBeUndefined()
  await expect(departures()).rejects.toThrow(/pets\.yaml:\d+/)
})

test('a spec that is only generated follows the traffic', async () => {
  const traffic = join(tempFolder(), 'visits.ndjson')
  const { call, runJob } = testEngine()
  const add = (body: object, sessionId?: string) => {
    const response = { status: 200, contentType: 'application/json', body }
    writeFileSync(traffic, JSON.stringify({ request: { method: 'GET', path: '/pets' }, response }))
    return runJob('imports:start', { locations: [traffic], sessionId })
  }
  const { sessionId } = await add({ name: 'Rex' })
  const typeOfName = async () =>
    (await call('traffic:fieldSchema', {
      sessionId,
      seq: 1,
      place: { side: 'response', in: 'body', path: ['name'] },
    }))!.type
  expect(await typeOfName()).toBe('string')
  await add({ name: null, age: 3 }, sessionId)
  expect((await call('traffic:conformance', { sessionId, seq: 2 }))!.departures).toEqual([])
  expect(await typeOfName()).toBe('string | null')
})
