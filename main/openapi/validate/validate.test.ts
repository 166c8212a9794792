import { isDeepStrictEqual } from 'node:util'
import { describe, expect, test } from 'vitest'
import { isObject } from '../../../shared/exact-json'
import { convertDocument } from '../convert/convert'
import { copyOf, valueAt } from '../document/nodes'
import { documentOf, fitsStandard, ok, ref, richDocument, string } from '../testing/documents'
import { validateDocument } from './validate'

function pathsIn(value: any, path: string[] = []): string[][] {
  if (typeof value !== 'object' || value === null) return []
  return Object.keys(value).flatMap((key) => [[...path, key], ...pathsIn(value[key], [...path, key])])
}

const MUTATIONS: Record<string, (parent: any, key: string) => void> = {
  removed: (parent, key) => (Array.isArray(parent) ? parent.splice(Number(key), 1) : delete parent[key]),
  'made a number': (parent, key) => (parent[key] = -1),
  'made text': (parent, key) => (parent[key] = 'other'),
  'made a list': (parent, key) => (parent[key] = []),
  // Beside a `$ref`, the standard says to ignore it, so there it is only a warning.
  'given a stranger': (parent, key) =>
    isObject(parent[key]) && !parent[key].$ref && Object.assign(parent[key], { stranger: {} }),
}

describe.each(['3.0', '3.1', '3.2'] as const)('OpenAPI %s', (version) => {
  const { document } = convertDocument(richDocument(), version)

  test('a valid description has no errors', async () => {
    expect(await fitsStandard(document)).toBe(true)
    expect(validateDocument(document, { warnings: false })).toEqual([])
  })

  test("every small change that the standard's schema refuses is an error", async () => {
    const missed: string[] = []
    let caught = 0
    for (const path of pathsIn(document))
      for (const [name, mutate] of Object.entries(MUTATIONS)) {
        const changed = copyOf(document)
        mutate(valueAt(changed, path.slice(0, -1)), path.at(-1)!)
        if (validateDocument(changed, { warnings: false }).length > 0) caught++
        else if (!isDeepStrictEqual(changed, document) && !(await fitsStandard(changed)))
          missed.push(`${path.join('.')} ${name}`)
      }
    expect(missed).toEqual([])
    expect(caught).toBeGreaterThan(400)
  })
})

const get = (fields: object = {}) => ({ get: { responses: ok(string), ...fields } })
const schemas = (all: object) => ({ components: { schemas: all } })
const limit = { name: 'limit', in: 'query', schema: string }

test.each([
  ['an undeclared path parameter', documentOf({ '/a/{id}': get() }), /"id" is not declared/],
  [
    'a parameter that the path lacks',
    documentOf({ '/a': get({ parameters: [{ ...limit, in: 'path', required: true }] }) }),
    /not in \/a/,
  ],
  ['a repeated parameter', documentOf({ '/a': get({ parameters: [limit, limit] }) }), /twice/],
  [
    'a repeated operation id',
    documentOf({ '/a': get({ operationId: 'x' }), '/b': get({ operationId: 'x' }) }),
    /Another operation/,
  ],
  [
    'an unknown security scheme',
    documentOf({ '/a': get({ security: [{ key: [] }] }) }),
    /no security scheme named "key"/,
  ],
  [
    'a dangling reference',
    documentOf({}, schemas({ Pet: string, A: ref('Pets') })),
    /leads nowhere. Did you mean "Pet"/,
  ],
  [
    'a reference to what every object inherits',
    documentOf({}, schemas({ A: ref('constructor') })),
    /leads nowhere/,
  ],
  ['a circle of references', documentOf({}, schemas({ A: ref('B'), B: ref('A') })), /circle/],
  [
    'a reference to another kind',
    documentOf({ '/a': get({ parameters: [ref('A')] }) }, schemas({ A: string })),
    /is not a parameter/,
  ],
  [
    'a reference to what is no component',
    documentOf({}, schemas({ A: { $ref: '#/info' } })),
    /is not a schema/,
  ],
  [
    'a fault in an extension that is referred to',
    documentOf({}, { ...schemas({ A: { $ref: '#/x-parts/B' } }), 'x-parts': { B: { items: ref('Gone') } } }),
    /leads nowhere/,
  ],
  [
    'a circle of tags',
    documentOf(
      {},
      {
        openapi: '3.2.0',
        tags: [
          { name: 'a', parent: 'b' },
          { name: 'b', parent: 'a' },
        ],
      },
    ),
    /circle/,
  ],
  ...(
    [
      [
        {
          pathItems: {
            P: {
              get: {
                parameters: ['a', 'b'].map((name) => ({
                  name,
                  in: 'querystring',
                  content: { 'text/plain': {} },
                })),
              },
            },
          },
        },
        /allows no other/,
      ],
      [{ responses: { R: { headers: { 'No=Good': { schema: {} } } } } }, /no header named/],
      [{ parameters: { P: { name: 'No Good', in: 'header', schema: {} } } }, /no header named/],
      [{ pathItems: { P: { additionalOperations: { 'NO GOOD': {} } } } }, /no method named/],
      [{ schemas: { S: { xml: { nodeType: 'element', wrapped: true } } } }, /cannot be used together/],
    ] as const
  ).map(([components, message]): [string, object, RegExp] => [
    `in 3.2, ${message}`,
    documentOf({}, { openapi: '3.2.0', components }),
    message,
  ]),
  ['a field of a later version', documentOf({ '/a': { query: {} } }), /needs OpenAPI 3.2/],
  ['Swagger', { swagger: '1.2' }, /must be "2.0"/],
])('%s is an error', (_name, document, message) => {
  expect(validateDocument(document, { warnings: false })[0]?.message).toMatch(message)
})

test.each([
  ['an unused component', documentOf({ '/a': get() }, schemas({ A: string })), /Nothing refers to "A"/],
  [
    'a link to no operation',
    documentOf({}, { components: { links: { A: { operationId: 'gone' } } } }),
    /No operation has the id/,
  ],
  [
    'a field that does not apply',
    documentOf(
      {},
      { components: { securitySchemes: { A: { type: 'http', scheme: 'basic', bearerFormat: 'JWT' } } } },
    ),
    /means nothing/,
  ],
  ['nullable in 3.1', documentOf({}, schemas({ A: { ...string, nullable: true } })), /does nothing/],
  ['a misspelt keyword', documentOf({}, schemas({ A: { minLenght: 1 } })), /Did you mean "minLength"/],
])('%s is a warning', (_name, document, message) => {
  expect(validateDocument(document)).toMatchObject([
    { severity: 'warning', message: expect.stringMatching(message) },
  ])
})

test('the children of a schema with a discriminator are in use', () => {
  const Pet = { discriminator: { propertyName: 'kind' } }
  const paths = { '/a': { get: { responses: ok(ref('Pet')) } } }
  expect(validateDocument(documentOf(paths, schemas({ Pet, Cat: { allOf: [ref('Pet')] } })))).toEqual([])
})

test('a schema may follow an older draft of JSON Schema, if it says so', () => {
  const A = { items: [{ minimum: 1, exclusiveMinimum: true }] }
  const draft = 'http://json-schema.org/draft-04/schema#'
  expect(validateDocument(documentOf({}, schemas({ A })))).toHaveLength(1)
  expect(validateDocument(documentOf({}, schemas({ A: { ...A, $schema: draft } })))).toEqual([])
  expect(validateDocument(documentOf({}, { ...schemas({ A }), jsonSchemaDialect: draft }))).toEqual([])
})

test('examples, and fields that are named like keywords, are data', () => {
  const A = {
    properties: { $ref: string, type: string },
    examples: [{ $ref: '#/nowhere' }],
    $anchor: 'a',
    items: { $ref: '#a' },
  }
  expect(validateDocument(documentOf({}, schemas({ A })))).toEqual([])
})
