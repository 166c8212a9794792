import { expect, test } from 'vitest'
import { diffDocuments } from '../diff/diff'
import { documentOf, integer, json, object, ok, ref, richDocument, string } from '../testing/documents'
import { validateDocument } from '../validate/validate'
import { mergeDocuments } from './merge'

function merge(...documents: object[]): any {
  const merged = mergeDocuments(
    documents.map((document, index) => ({ name: `input ${index + 1}`, document })),
  )
  expect(validateDocument(merged.document, { warnings: false })).toEqual([])
  return merged
}

const get = (schema: unknown, fields: object = {}) => ({ get: { responses: ok(schema), ...fields } })
/** What merging did to the operations of one input. */
const changesFor = (input: object, merged: object) =>
  diffDocuments(input, merged).changes.filter(
    ({ rule }) => !['operation-added', 'server-added'].includes(rule),
  )

test('a description merged with itself is unchanged', () => {
  expect(merge(richDocument(), richDocument())).toEqual({
    document: richDocument(),
    clashes: [],
    warnings: [],
  })
})

test('operations keep their meaning: their schemas, servers and credentials', () => {
  const api = (path: string, id: object, scheme: object, openapi: string) =>
    documentOf(
      { [path]: get(ref('Page')) },
      {
        openapi,
        servers: [{ url: `https://${path.slice(1)}.test` }],
        security: [{ auth: [] }],
        components: {
          securitySchemes: { auth: scheme },
          schemas: { Page: object({ id: ref('Id') }), Id: id },
        },
      },
    )
  const first = api('/pets', { ...string, nullable: true }, { type: 'http', scheme: 'basic' }, '3.0.3')
  const second = api('/toys', integer, { type: 'http', scheme: 'bearer' }, '3.1.0')
  const { document, clashes } = merge(first, second)
  expect(document.openapi).toBe('3.1.0')
  expect(clashes.map(({ path, outcome }) => `${outcome} ${path.at(-1)}`)).toEqual([
    'renamed auth',
    'renamed Id',
    'renamed Page',
  ])
  expect([...changesFor(first, document), ...changesFor(second, document)]).toEqual([])
  expect(document.paths['/toys'].get.servers).toEqual([{ url: 'https://toys.test' }])
})

test('one operation in both is joined, and what cannot be joined is kept aside', () => {
  const parameter = (name: string, place: string) => ({ name, in: place, required: true, schema: string })
  const first = documentOf({
    '/pets/{id}': { parameters: [parameter('id', 'path')], ...get(string, { summary: 'Read' }) },
  })
  const parameters = [parameter('petId', 'path'), parameter('view', 'query')]
  const responses = { ...ok(integer), 404: { description: 'Gone' } }
  const { document, clashes } = merge(
    first,
    documentOf({ '/pets/{petId}': get({}, { summary: 'Fetch', parameters, responses }) }),
  )
  expect(document.paths).toEqual({
    '/pets/{id}': {
      get: {
        summary: 'Read',
        parameters: [parameter('id', 'path'), { name: 'view', in: 'query', schema: string }],
        responses: { ...responses, ...ok({ anyOf: [string, integer] }) },
      },
    },
  })
  expect(clashes.map(({ outcome }) => outcome).sort()).toEqual([
    'combined',
    'combined',
    'renamed',
    'set-aside',
  ])
  expect(document['x-merge-clashes']).toEqual([
    { at: '#/paths/~1pets~1%7Bid%7D/get/summary', source: 'input 2', value: 'Fetch' },
  ])
})

test('servers that no operation inherits are kept aside', () => {
  const servers = [{ url: 'https://b.test' }]
  expect(merge(documentOf({}), documentOf({}, { servers })).document['x-merge-clashes']).toMatchObject([
    { value: servers },
  ])
})

test('operation ids stay unique', () => {
  const { document } = merge(
    ...['/a', '/b', '/c'].map((path) => documentOf({ [path]: get(string, { operationId: 'list' }) })),
  )
  expect(Object.values(document.paths).map((item: any) => item.get.operationId)).toEqual([
    'list',
    'list2',
    'list3',
  ])
})

test('renaming a schema does not change the value of its discriminator', () => {
  const api = (path: string, Cat: object) =>
    documentOf(
      { [path]: get({ oneOf: [ref('Cat')], discriminator: { propertyName: 'kind' } }) },
      { components: { schemas: { Cat } } },
    )
  const { document } = merge(api('/a', object({ a: string })), api('/b', object({ b: string })))
  expect(
    document.paths['/b'].get.responses[200].content['application/json'].schema.discriminator.mapping,
  ).toEqual({ Cat: ref('Cat2').$ref })
})

test('nor does renaming a child, which its parent does not name', () => {
  const Pet = { ...object({ kind: string }), discriminator: { propertyName: 'kind' } }
  const api = (path: string, fields: object) =>
    documentOf(
      { [path]: get(ref('Pet')) },
      { components: { schemas: { Pet, Cat: { allOf: [ref('Pet'), object(fields)] } } } },
    )
  const inputs = [api('/a', { a: string }), api('/b', { b: string })]
  const { document } = merge(...inputs)
  expect(inputs.flatMap((input) => changesFor(input, document))).toEqual([])
})

test('what one input requires or styles is not quietly demanded of the other', () => {
  const ids = { name: 'ids', in: 'query', schema: { type: 'array', items: string } }
  const api = (fields: object, headers: object) =>
    documentOf({ '/a': { post: { ...fields, responses: { 204: { description: 'Done', headers } } } } })
  const header = { required: true, schema: string }
  const { document, clashes } = merge(
    api({ parameters: [ids] }, { ETag: header }),
    api(
      { parameters: [{ ...ids, explode: false }], requestBody: { ...json(string), required: true } },
      { etag: header, Age: header },
    ),
  )
  expect(document.paths['/a'].post).toEqual({
    parameters: [{ ...ids, explode: true }],
    requestBody: json(string),
    responses: { 204: { description: 'Done', headers: { ETag: header, Age: { schema: string } } } },
  })
  expect(clashes.map(({ path }) => path.at(-1)).sort()).toEqual(['Age', 'explode', 'requestBody'])
})

test('a webhook does not take on the credentials of another input', () => {
  const first = documentOf(
    { '/pets': get(string) },
    { security: [{ key: [] }], components: { securitySchemes: { key: { type: 'http', scheme: 'basic' } } } },
  )
  const second = documentOf({}, { webhooks: { born: { post: { responses: ok(string) } } } })
  expect(merge(first, second).document.webhooks.born.post.security).toEqual([])
})
