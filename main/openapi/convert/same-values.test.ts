import { Ajv2020 } from 'ajv/dist/2020.js'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { as2020 } from '../testing/as-2020'
import { documentOf, fitsStandard, ref, string } from '../testing/documents'
import { anyValue, plain } from '../testing/schemas'
import { validateDocument } from '../validate/validate'
import { convertDocument } from './convert'

const ajv = new Ajv2020({ strict: false, validateSchema: false, logger: false, code: { optimize: false } })
// Its tracking of evaluated properties, which no schema here needs, throws on some of them.
ajv.opts.unevaluated = false
const TYPES = ['string', 'integer', 'number', 'object', 'array']
const name = fc.constantFrom('a', 'b', '$ref')
const scalar = fc.constantFrom<unknown>('a', 1, null)
const VALUES = [
  'a',
  'bb',
  0,
  1,
  1.5,
  2,
  null,
  true,
  [],
  ['a'],
  [1, 'a'],
  {},
  { a: 1 },
  { b: 'a' },
  { $ref: 'a' },
]

/** A few keywords at a time, so that many schemas convert without a warning. */
function schemasOf(version: '3.0' | '3.1', canRefer: boolean): fc.Arbitrary<any> {
  return fc.letrec<{ schema: any; leaf: any; nested: any }>((tie) => {
    const inner = tie('schema')
    const list = fc.array(inner, { minLength: 1, maxLength: 2 })
    const some = (keywords: Record<string, fc.Arbitrary<unknown>>) =>
      fc.oneof(...Object.entries(keywords).map(([key, values]) => values.map((value) => ({ [key]: value }))))
    const leaves = {
      enum: fc.uniqueArray(scalar, { minLength: 1 }),
      minimum: fc.nat(2),
      required: name.map((each) => [each]),
      ...(canRefer && { $ref: fc.constant(ref('B').$ref) }),
      ...(version === '3.0'
        ? { type: fc.constantFrom(...TYPES), nullable: fc.constant(true), exclusiveMinimum: fc.boolean() }
        : {
            type: fc.shuffledSubarray([...TYPES, 'null'], { minLength: 1, maxLength: 2 }),
            const: scalar,
            exclusiveMinimum: fc.nat(2),
          }),
    }
    const newer = {
      prefixItems: list,
      contains: inner,
      patternProperties: fc.record({ '^a': inner }),
      dependentRequired: fc.constant({ a: ['b'] }),
    }
    const nested = {
      allOf: list,
      anyOf: list,
      oneOf: list,
      not: inner,
      items: inner,
      additionalProperties: inner,
      properties: fc.dictionary(name, inner, { maxKeys: 2 }),
      ...(version === '3.1' && newer),
    }
    const joined = (parts: fc.Arbitrary<object>) =>
      fc.array(parts, { minLength: 1, maxLength: 3 }).map((all) => Object.assign({}, ...all))
    return {
      leaf: joined(some(leaves)),
      nested: joined(fc.oneof(some(leaves), some(nested), some({ oneOf: list, not: inner }))),
      schema: fc.oneof({ maxDepth: 2 }, tie('leaf'), { arbitrary: tie('nested'), weight: 2 }),
    }
  }).schema
}

function judgeOf({ openapi, components: { schemas } }: any): (value: unknown) => boolean {
  const read = openapi.startsWith('3.0') ? as2020 : plain
  return ajv.compile({ ...ref('A'), components: { schemas: { A: read(schemas.A), B: read(schemas.B) } } })
}

test.each([
  ['3.0', '3.1'],
  ['3.1', '3.0'],
] as const)(
  'from %s to %s, what a schema accepts changes only with a warning, and never shrinks in 3.0',
  (from, to) => {
    let silent = 0
    const property = fc.property(
      schemasOf(from, true),
      schemasOf(from, false),
      fc.array(anyValue),
      (A, B, values) => {
        const schemas = plain({ A, B: JSON.stringify(A).includes('/B') ? B : {} })
        const original = documentOf({}, { openapi: `${from}.0`, components: { schemas } })
        const { document, warnings } = convertDocument(original, to)
        const [before, after] = [judgeOf(original), judgeOf(document)]
        if (warnings.length === 0) silent++
        expect(validateDocument(document, { warnings: false })).toEqual([])
        for (const value of [...VALUES, ...plain(values)])
          if (warnings.length === 0 || (to === '3.0' && before(value)))
            expect(after(value), JSON.stringify(value)).toBe(before(value))
      },
    )
    fc.assert(property, { seed: 1, numRuns: 300 })
    expect(silent).toBeGreaterThan(100)
  },
)

test('"oneOf" and "not" over what 3.0 cannot say are loosened, and come back', () => {
  const A = { oneOf: [ref('B'), { type: 'array', maxItems: 0 }], not: { contains: { type: 'null' } } }
  const original = documentOf({}, { components: { schemas: { A, B: { contains: string } } } })
  const old = convertDocument(original, '3.0').document
  expect(judgeOf(old)([])).toBe(true)
  expect(convertDocument(old, '3.1').document.components).toMatchObject(original.components)
})

test('mutual TLS is still demanded in 3.0, and comes back', async () => {
  const rest = { security: [{ tls: [] }], components: { securitySchemes: { tls: { type: 'mutualTLS' } } } }
  const { document, warnings } = convertDocument(documentOf({}, rest), '3.0')
  expect(document.security).toEqual([{ tls: [] }])
  expect(warnings).toHaveLength(1)
  expect(validateDocument(document)).toEqual([])
  expect(await fitsStandard(document)).toBe(true)
  expect(convertDocument(document, '3.1').document.components).toEqual(rest.components)
})
