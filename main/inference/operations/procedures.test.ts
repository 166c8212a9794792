import { expect, test } from 'vitest'
import { findDrift } from '../../openapi/drift/drift'
import { emit } from '../../openapi/generate'
import { validateDocument } from '../../openapi/validate/validate'
import { readRecords } from '../../traffic'
import { Readable } from 'node:stream'
import type { Exchange } from '../../../shared/exchange'
import { call, modelOf } from '../testing/traffic'

const FORM = 'application/x-www-form-urlencoded'
const encoded = (fields: Record<string, unknown>) =>
  String(
    new URLSearchParams(
      Object.entries(fields).map(([name, value]) => [
        name,
        typeof value === 'string' ? value : JSON.stringify(value),
      ]),
    ),
  )

/** Also holds that the description is valid, and true of its own traffic. */
async function operationsOf(traffic: Exchange[]): Promise<any[]> {
  const model = modelOf(traffic)
  const document = emit(model)
  expect(validateDocument(document, { warnings: false })).toEqual([])
  expect((await findDrift(document, traffic)).findings).toEqual([])
  return model.operations
}

const fieldsByTitle = ({ anyOf }: any, inner = (each: any) => each) =>
  Object.fromEntries(anyOf.map((each: any) => [each.title, Object.keys(inner(each)?.properties ?? {})]))
const answersOf = (operation: any) => operation.responses[0].content['application/json'].schema

test('GraphQL over GET gives each operation its own variables and answer', async () => {
  const [operation] = await operationsOf([
    call(`GET /gql?${encoded({ query: 'query Book($isbn: ID) { book }', variables: { isbn: 'a' } })}`, {
      data: { book: 1 },
    }),
    call(`GET /gql?${encoded({ variables: { first: 2 }, extensions: { persistedQuery: { version: 1 } } })}`, {
      data: { shelves: [1] },
    }),
  ])
  const { schema } = operation.parameters.find(({ name }: any) => name === 'variables')
  expect(fieldsByTitle(schema)).toEqual({ Book: ['isbn'], shelves: ['first'] })
  expect(fieldsByTitle(answersOf(operation), (each) => each.properties.data)).toEqual({
    Book: ['book'],
    shelves: ['shelves'],
  })
  expect(operation.requestBody).toBeUndefined()
})

test('so do persisted queries in a form', async () => {
  const post = (sent: object, data: object) =>
    call('POST /gql', { data }, { sent: encoded({ ...sent }), sentAs: FORM })
  const [{ requestBody }] = await operationsOf([
    post({ documentId: '81', variables: { isbn: 'a' } }, { book: 1 }),
    post({ documentId: '82', variables: { first: 2 } }, { shelves: [1] }),
  ])
  expect(Object.keys(requestBody.content)).toEqual([FORM])
  expect(
    fieldsByTitle(requestBody.content[FORM].schema, (each) => each.properties.variables.contentSchema),
  ).toEqual({ book: ['isbn'], shelves: ['first'] })
})

test('a search with braces in its query is no GraphQL', async () => {
  const [operation] = await operationsOf(
    ['{ red }', '{ blue }'].map((query) => call(`GET /find?${encoded({ query })}`, { hits: 1 })),
  )
  expect(answersOf(operation).anyOf).toBeUndefined()
})

test('a batch in the path counts for each of its procedures, and a list of names does not', async () => {
  const input = encoded({ input: { 0: { id: 1 }, 1: { page: 2 } } })
  const operations = await operationsOf([
    call(`GET /rpc/book.get,shelf.list?${input}`, [{ result: { title: 'a' } }, { result: { count: 1 } }]),
    call('GET /authors/ann,bob', [{ age: 1 }, { age: 2 }]),
  ])
  const procedures = operations.filter(({ path }) => path.startsWith('/rpc'))
  expect(
    procedures.map((each) => [each.path, Object.keys(answersOf(each).items.properties.result.properties)]),
  ).toEqual([
    ['/rpc/book.get', ['title']],
    ['/rpc/shelf.list', ['count']],
  ])
  expect(operations.filter(({ path }) => path.startsWith('/authors')).map(({ samples }) => samples)).toEqual([
    1,
  ])
})

test('a JSON-RPC batch teaches each method, whatever the order of its answers', async () => {
  const sent = [
    { jsonrpc: '2.0', id: 1, method: 'balance', params: { of: 'a' } },
    { jsonrpc: '2.0', id: 2, method: 'block', params: { at: 5 } },
  ]
  const traffic = [
    call(
      'POST /',
      [
        { id: 2, result: { height: 5 } },
        { id: 1, result: { amount: 3 } },
      ],
      { sent },
    ),
  ]
  const [operation] = await operationsOf(traffic)
  const { Balance, Block } = modelOf(traffic).schemas
  expect(Balance).toHaveProperty('properties.result.properties.amount')
  expect(Block).toHaveProperty('properties.result.properties.height')
  const methods = ['Balance', 'Block'].map((name) => ({ $ref: `#/components/schemas/${name}` }))
  expect(answersOf(operation).anyOf).toEqual([
    ...methods,
    { title: 'Batch', type: 'array', items: { anyOf: methods } },
  ])
  const requests = operation.requestBody.content['application/json'].schema
  expect(fieldsByTitle(requests, (each) => each.properties?.params)).toEqual({
    balance: ['of'],
    block: ['at'],
    Batch: [],
  })
})

test("a collection's disabled form fields are optional properties, with their descriptions", async () => {
  const request = (path: string, mode: string, fields: object[]) => ({
    request: { method: 'POST', url: `https://shop.example${path}`, body: { mode, [mode]: fields } },
  })
  const item = [
    request('/gifts', 'urlencoded', [
      { key: 'to', value: 'x', description: 'Who gets it' },
      { key: 'card', disabled: true },
    ]),
    request('/photos', 'formdata', [{ key: 'image', type: 'file', disabled: true, description: 'A JPEG' }]),
  ]
  const traffic: Exchange[] = []
  for await (const exchange of readRecords({
    name: 'shop',
    bytes: Readable.from([Buffer.from(JSON.stringify({ item }))]),
  }))
    traffic.push(exchange)
  const [gifts, photos] = (await operationsOf(traffic)).map(({ requestBody }) => requestBody)
  expect(gifts.content[FORM].schema.properties).toMatchObject({
    to: { description: 'Who gets it' },
    card: { type: 'string' },
  })
  expect(gifts.content[FORM].schema.required ?? []).not.toContain('card')
  expect(photos).toEqual({
    required: false,
    content: {
      'multipart/form-data': {
        schema: {
          type: 'object',
          properties: { image: { type: 'string', format: 'binary', description: 'A JPEG' } },
        },
      },
    },
  })
})
