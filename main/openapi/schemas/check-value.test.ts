import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Description } from '../document/description'
import { sampleOf } from '../mock/sample'
import { fitsSchema, integer, object, ref, string } from '../testing/documents'
import { anySchema, anyValue, plain } from '../testing/schemas'
import { checkValue } from './check-value'
import { isViolation } from './mismatch'

const schemaOf = (schema: unknown, schemas: object = {}) =>
  new Description({ components: { schemas } }).schemas.of(schema, [])

test('values are judged as a JSON Schema validator judges them', () => {
  const property = fc.property(
    anySchema.map(plain),
    fc.array(anyValue.map(plain), { minLength: 5 }),
    (schema, values) => {
      for (const value of values)
        expect(!checkValue(value, schemaOf(schema), { direction: 'response' }).some(isViolation)).toBe(
          fitsSchema(value, schema),
        )
    },
  )
  fc.assert(property, { seed: 1, numRuns: 100 })
})

test.each([
  ['^(a+)+$', `${'a'.repeat(60)}!`],
  [`^${'(a|.)'.repeat(38)}$`, 'a'.repeat(39)],
  ['.*.*x', 'a'.repeat(4999)],
])('pattern %# would backtrack for ever, so it is given up and named', (pattern, text) => {
  const unchecked: string[] = []
  const options = { direction: 'response' as const, onUnchecked: (what: string) => unchecked.push(what) }
  expect(checkValue(text, schemaOf({ ...string, pattern }), options)).toEqual([])
  expect(unchecked).toEqual([`the pattern ${pattern}`])
})

test('unions inside unions take no exponential time', () => {
  const schemas = { A: { anyOf: ['x', 'y', 'z'].map((name) => object({ next: ref('A') }, name)) } }
  const value = Array.from({ length: 40 }).reduce((next) => ({ next }), {})
  expect(checkValue(value, schemaOf(ref('A'), schemas), { direction: 'response' })).toHaveLength(41)
})

test('nor do lists of text that may hold themselves, or schemas that deny themselves', () => {
  const list = { type: 'array', items: ref('List') }
  const schemas = {
    List: { anyOf: [list, { ...list }] },
    Not: { allOf: Array.from({ length: 12 }, () => ({ not: ref('Not') })) },
  }
  const unchecked = new Set<string>()
  const options = {
    direction: 'request' as const,
    isText: true,
    onUnchecked: (what: string) => unchecked.add(what),
  }
  for (const name of Object.keys(schemas)) checkValue('a', schemaOf(ref(name), schemas), options)
  expect([...unchecked]).toEqual(['values nested over 200 deep', 'conditions nested over 3 deep'])
})

test('a sample fits its schema', () => {
  fc.assert(
    fc.property(anySchema.map(plain), (schema) => fitsSchema(sampleOf(schemaOf(schema)), schema)),
    { seed: 1, numRuns: 100 },
  )
})

const schemas = {
  Tree: object(
    { children: { type: 'array', items: ref('Tree') }, parent: { anyOf: [ref('Tree'), { type: 'null' }] } },
    'children',
    'parent',
  ),
}

test.each([
  ref('Tree'),
  { oneOf: [object({ a: string }, 'a'), object({ b: string })] },
  { ...string, pattern: '^[A-Z]{3}-\\d{4}$' },
  { ...string, minLength: 20 },
  { ...string, examples: [5] },
  { type: 'number', exclusiveMinimum: 0, exclusiveMaximum: 1 },
  { ...integer, maximum: -10, multipleOf: 7 },
  { type: 'number', minimum: 0.25, multipleOf: 0.1 },
  { type: 'array', items: integer, minItems: 3, uniqueItems: true },
  { type: 'array', items: { enum: ['a', 'b'] }, minItems: 2, uniqueItems: true },
  { type: 'array', prefixItems: [string, integer], items: false },
  { type: 'object', additionalProperties: integer, minProperties: 2 },
  ...['email', 'date', 'time', 'uri', 'ipv4', 'byte'].map((format) => ({
    type: 'array',
    items: { ...string, format },
    minItems: 3,
    uniqueItems: true,
  })),
  { type: 'array', items: { type: 'array', items: integer }, minItems: 2, uniqueItems: true },
  { type: 'array', items: integer, contains: { minimum: 7 }, minContains: 2 },
  { ...string, pattern: '^[a-f]+$', minLength: 32, maxLength: 32 },
  { ...integer, not: { const: 1 } },
  { type: 'object', if: { required: ['a'] }, else: object({ b: integer }, 'b') },
  { ...integer, multipleOf: 0.001, minimum: 2.5 },
  { ...object({ a: string, b: string }), not: { required: ['a', 'b'] } },
  { ...object({ a: string, b: string }), oneOf: [{ required: ['a'] }, { required: ['b'] }] },
  { type: 'object', patternProperties: { '^x-': integer }, additionalProperties: false, minProperties: 2 },
  { type: 'object', propertyNames: { enum: ['a', 'b'] }, additionalProperties: integer, minProperties: 2 },
  { allOf: [{ ...object({ a: string }), additionalProperties: false }, object({ b: string })] },
  { allOf: [object({ a: integer }, 'a'), object({ a: { minimum: 5 } })] },
  ...['date-time', 'date', 'time', 'email', 'uuid', 'uri', 'ipv4', 'ipv6', 'byte'].map((format) => ({
    ...string,
    format,
  })),
])('a sample fits %j', (schema) => {
  expect(fitsSchema(sampleOf(schemaOf(schema, schemas)), schema, { schemas })).toBe(true)
})
