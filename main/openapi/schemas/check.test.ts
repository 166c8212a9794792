import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Description } from '../document/description'
import { sampleOf } from '../mock/sample'
import { fitsSchema, integer, object, ref, string } from '../testing/documents'
import { anySchema, anyValue, plain } from '../testing/schemas'
import { checkValue } from './check'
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

test('a pattern that would backtrack for ever is given up, and named', () => {
  const unchecked: string[] = []
  const options = { direction: 'response' as const, onUnchecked: (what: string) => unchecked.push(what) }
  expect(checkValue(`${'a'.repeat(60)}!`, schemaOf({ ...string, pattern: '^(a+)+$' }), options)).toEqual([])
  expect(unchecked).toEqual(['the pattern ^(a+)+$'])
})

test('unions inside unions take no exponential time', () => {
  const schemas = { A: { anyOf: ['x', 'y', 'z'].map((name) => object({ next: ref('A') }, name)) } }
  const value = Array.from({ length: 40 }).reduce((next) => ({ next }), {})
  expect(checkValue(value, schemaOf(ref('A'), schemas), { direction: 'response' })).toHaveLength(41)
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
  { allOf: [object({ a: integer }, 'a'), object({ a: { minimum: 5 } })] },
  ...['date-time', 'date', 'time', 'email', 'uuid', 'uri', 'ipv4', 'ipv6', 'byte'].map((format) => ({
    ...string,
    format,
  })),
])('a sample fits %j', (schema) => {
  expect(fitsSchema(sampleOf(schemaOf(schema, schemas)), schema, { schemas })).toBe(true)
})
