import fc from 'fast-check'
import { expect, test } from 'vitest'
import { diffDocuments } from '../diff/diff'
import { documentOf, fitsSchema, fitsStandard, ok, ref, richDocument, string } from '../testing/documents'
import { anySchema, anyValue, plain } from '../testing/schemas'
import { validateDocument } from '../validate/validate'
import { convertDocument } from './convert'

const holding = (A: unknown, openapi: string) =>
  documentOf({}, { openapi, components: { schemas: { A, B: string } } })
const schemaIn = ({ document }: any) => document.components.schemas.A

test.each([
  [{ type: 'string', nullable: true }, { type: ['string', 'null'] }],
  [
    { type: 'string', nullable: true, enum: ['a', null] },
    { type: ['string', 'null'], enum: ['a', null] },
  ],
  [{ type: 'object', nullable: true, enum: [null] }, { type: 'null' }],
  [{ minimum: 1, exclusiveMinimum: true }, { exclusiveMinimum: 1 }],
  [{ example: 5 }, { examples: [5] }],
  [{ 'x-$defs': { C: string } }, { $defs: { C: string } }],
])('%j in 3.0 is %j in 3.1, and back', (old, now) => {
  expect(schemaIn(convertDocument(holding(old, '3.0.3'), '3.1'))).toEqual(now)
  expect(schemaIn(convertDocument(holding(now, '3.1.0'), '3.0'))).toEqual(old)
})

test.each([
  [{ const: 1 }, { enum: [1] }],
  [{ type: 'array' }, { type: 'array', items: {} }],
  [
    { ...ref('B'), title: 'T' },
    { allOf: [ref('B')], title: 'T' },
  ],
  [
    { properties: { a: true, b: false }, additionalProperties: false },
    { properties: { a: {}, b: { not: {} } }, additionalProperties: false },
  ],
  [
    { $defs: { C: string }, items: ref('A/$defs/C') },
    { 'x-$defs': { C: string }, items: ref('A/x-$defs/C') },
  ],
])('%j in 3.1 is %j in 3.0', (now, old) => {
  expect(schemaIn(convertDocument(holding(now, '3.1.0'), '3.0'))).toEqual(old)
})

test('nothing that the author wrote is replaced or dropped without a warning', () => {
  const schema = { type: 'string', nullable: true, 'x-$comment': 'Mine', $comment: 'Also mine' }
  const converted = convertDocument(holding(schema, '3.1.0'), '3.0')
  expect(schemaIn(converted)).toEqual({ type: 'string', 'x-$comment': 'Mine', 'x-$comment-2': 'Also mine' })
  expect(converted.warnings.map(({ path }) => path.at(-1))).toEqual(['nullable', '$comment'])
})

test('what a version cannot say is kept, with a warning, and comes back', () => {
  const original = richDocument()
  const { document, warnings } = convertDocument(original, '3.0')
  expect(warnings.map(({ path }) => path.at(-1)).sort()).toEqual([
    'additionalOperations',
    'itemSchema',
    'name',
    'parent',
    'summary',
    'webhooks',
  ])
  const back: any = convertDocument(document, '3.2').document
  expect(original).toEqual(richDocument())
  expect(back.paths['/events']).toEqual(original.paths['/events'])
  expect(back.paths['/pets/{id}'].query).toEqual(original.paths['/pets/{id}'].query)
  expect(diffDocuments(original, document).changes).toEqual([])
  expect(diffDocuments(original, back).changes).toEqual([])
})

test('what has no place at all still gives a valid 3.0, and a warning each', async () => {
  const form = { 'application/x-www-form-urlencoded': { schema: { type: 'object' } } }
  const get = { security: [{ tls: [] }], parameters: [{ name: 'q', in: 'querystring', content: form }] }
  const post = { responses: { 200: { content: { 'text/plain': { $ref: '#/components/mediaTypes/Text' } } } } }
  const components = {
    securitySchemes: { tls: { type: 'mutualTLS' } },
    mediaTypes: { Text: { schema: string } },
  }
  const { document, warnings } = convertDocument(
    documentOf({ '/a': { get, post } }, { openapi: '3.2.0', components }),
    '3.0',
  )
  expect(validateDocument(document, { warnings: false })).toEqual([])
  expect(await fitsStandard(document)).toBe(true)
  expect(warnings).toHaveLength(4)
})

test('a schema allows the same values after going to 3.0 and back', () => {
  const property = fc.property(
    anySchema.map(plain),
    fc.array(anyValue.map(plain), { minLength: 5 }),
    (schema, values) => {
      const original = documentOf(
        { '/a': { get: { responses: ok(ref('A')) } } },
        { components: { schemas: { A: schema } } },
      )
      const old = convertDocument(original, '3.0').document
      expect(validateDocument(old, { warnings: false })).toEqual([])
      expect(diffDocuments(original, old).changes).toEqual([])
      const back = schemaIn(convertDocument(old, '3.1'))
      for (const value of values) expect(fitsSchema(value, back)).toBe(fitsSchema(value, schema))
    },
  )
  fc.assert(property, { seed: 1, numRuns: 60 })
})
