import fc from 'fast-check'
import { expect, test } from 'vitest'
import { diffAsText } from '../../../shared/diff-text'
import { documentOf, integer, json, object, ok, ref, string } from '../testing/documents'
import { diffDocuments } from './diff'
import { nearestPaths } from './nearest-paths'

const sending = (schema: unknown) => documentOf({ '/a': { post: { requestBody: json(schema) } } })
const giving = (schema: unknown, rest = {}) => documentOf({ '/a': { get: { responses: ok(schema) } } }, rest)
const changes = (old: object, now: object) =>
  diffDocuments(old, now).changes.map(({ level, rule, field }) => [level, rule, field].join(' ').trim())

const payment = (rest: object) => ({ ...object({ card: string, cvc: string, land: string }), ...rest })
const ifLand = (lands: string[], then: object) =>
  Object.fromEntries([
    ['if', object({ land: { enum: lands } })],
    // oxlint-disable-next-line unicorn/no-thenable -- the keyword has this name
    ['then', then],
  ])
const needsCvc = { required: ['cvc'] }

test('a response whose constant changed breaks clients', () => {
  expect(changes(giving({ const: 'ok' }), giving({ const: 'done' }))).toEqual(['breaking const-changed'])
  expect(changes(giving({ const: 'ok' }), giving({ enum: ['ok', 'done'] }))).toEqual([
    'warning enum-value-added',
  ])
})

test.each<[object, object, string]>([
  [
    { dependentRequired: { card: ['land'] } },
    { dependentRequired: { card: ['land', 'cvc'] } },
    'condition-added cvc',
  ],
  [{}, { dependentSchemas: { card: needsCvc } }, 'condition-added cvc'],
  [ifLand(['US'], {}), ifLand(['US'], needsCvc), 'condition-added cvc'],
  [ifLand(['US'], needsCvc), ifLand(['US', 'CA'], needsCvc), 'condition-added'],
  [
    { allOf: [ifLand(['US'], needsCvc)] },
    { allOf: [ifLand(['US'], needsCvc), ifLand(['CA'], { required: ['card'] })] },
    'condition-added card',
  ],
  [
    {},
    ifLand(['US'], { properties: { cvc: { maxLength: 3 } } }),
    'constraint-tightened cvc (when "land" is "US")',
  ],
  [{}, { dependentSchemas: { card: { minProperties: 2 } } }, 'condition-added'],
])('from %j to %j demands more', (old, now, change) => {
  expect(changes(sending(payment(old)), sending(payment(now)))).toEqual([`breaking ${change}`])
  expect(diffDocuments(sending(payment(now)), sending(payment(old))).counts).toEqual({
    breaking: 0,
    warning: 0,
    safe: 1,
  })
  expect(diffDocuments(giving(payment(now)), giving(payment(old))).counts.breaking).toBe(1)
})

test('two spellings of one condition are no change', () => {
  const [old, now] = [{ dependentRequired: { card: ['cvc'] } }, { dependentSchemas: { card: needsCvc } }]
  expect(changes(sending(payment(old)), sending(payment(now)))).toEqual([])
})

const [cat, dog] = ['meow', 'bark'].map((name) => object({ [name]: string }, name))
const tagged = (...kinds: string[]) => object({ kind: { enum: kinds } }, 'kind')

test.each<[object, object, boolean]>([
  [{ oneOf: [cat, dog] }, { oneOf: [cat, object({ bark: string })] }, true],
  [{ oneOf: [integer, string] }, { oneOf: [integer, string, { type: 'number' }] }, true],
  [{ oneOf: [tagged('a'), tagged('b')] }, { oneOf: [tagged('a'), tagged('b', 'a')] }, true],
  [{ oneOf: [{ maximum: 5 }, { minimum: 6 }] }, { oneOf: [{ maximum: 6 }, { minimum: 6 }] }, true],
  [{ anyOf: [integer, { type: 'number' }] }, { oneOf: [integer, { type: 'number' }] }, true],
  [{ oneOf: [cat] }, { oneOf: [cat, dog] }, false],
  [{ oneOf: [tagged('a'), tagged('b')] }, { oneOf: [tagged('a'), tagged('b', 'c')] }, false],
])('from %j to %j, branches come to overlap: %s', (old, now, overlaps) => {
  expect(changes(sending(old), sending(now)).includes('breaking alternatives-overlap')).toBe(overlaps)
})

test.each([
  [{ deprecated: true, 'x-sunset': '2020-01-01' }, 'safe operation-sunset'],
  [{ deprecated: true, 'x-sunset': 'Wed, 01 Jan 2020 00:00:00 GMT' }, 'safe operation-sunset'],
  [{ deprecated: true, 'x-sunset': '2999-01-01' }, 'breaking operation-removed'],
  [{ deprecated: true, 'x-sunset': '2.1' }, 'breaking operation-removed'],
  [{ 'x-sunset': '2020-01-01' }, 'breaking operation-removed'],
])('removing an operation with %j', (get, change) => {
  expect(changes(documentOf({ '/a': { get } }), documentOf({}))).toEqual([change])
})

test('ignored changes are counted', () => {
  const trace = { name: 'X-Trace', in: 'header', required: true, schema: string }
  const old = documentOf({ '/internal/a': { get: {} }, '/b/{id}': { get: {}, put: {} }, '/c': { get: {} } })
  const now = documentOf({ '/c': { get: { parameters: [trace] } } })
  const ignore = {
    paths: ['/internal/**'],
    parameters: ['x-trace'],
    changes: ['operation-removed get /b/{b}'],
  }
  const diff = diffDocuments(old, now, { ignore })
  expect(diff.changes.map(({ operation }) => operation)).toEqual(['PUT /b/{id}'])
  expect(diffAsText(diff)).toContain('1 breaking change (3 changes ignored).')
  expect(() => diffDocuments(old, now, { ignore: { changes: ['operation-remove'] } })).toThrow(
    'Did you mean "operation-removed"?',
  )
})

test('the members of a large union are paired, though all of them changed', () => {
  const union = (id: object) => {
    const members = Array.from(
      { length: 1100 },
      (_, at) => [`S${at}`, object({ kind: { const: at }, id }, 'kind')] as const,
    )
    return giving(
      { oneOf: members.map(([name]) => ref(name)) },
      { components: { schemas: Object.fromEntries(members) } },
    )
  }
  expect(changes(union(integer), union(string))).toEqual(['breaking type-changed id'])
})

test('searching from all roots at once finds what a search from each one does', () => {
  const nodes = fc.array(fc.nat(11), { maxLength: 12 })
  fc.assert(
    fc.property(
      fc.array(fc.array(fc.nat(11), { maxLength: 3 }), { minLength: 12, maxLength: 12 }),
      nodes,
      nodes,
      (edges, roots, goals) => {
        const found = nearestPaths(
          new Set(roots),
          (node) => edges[node],
          (node) => goals.includes(node),
        )
        for (const root of roots) {
          const ways = new Map<number, number[]>([[root, []]])
          for (const [node, turns] of ways)
            edges[node].forEach((next, turn) => ways.has(next) || ways.set(next, [...turns, turn]))
          expect(found.get(root) ?? []).toEqual(
            [...ways].filter(([goal]) => goals.includes(goal)).map(([goal, turns]) => ({ goal, turns })),
          )
        }
      },
    ),
    { seed: 1, numRuns: 500 },
  )
})

test('a change is seen in a union of 8,000', () => {
  const spec = (type: string) => {
    const names = Array.from({ length: 8000 }, (_, index) => `S${index}`)
    const schemas = Object.fromEntries(
      names.map((name) => [name, { properties: { [name]: { type: name === 'S7' ? type : 'string' } } }]),
    )
    const schema = {
      oneOf: names.map((name) => ({ $ref: `#/components/schemas/${name}` })),
      discriminator: { propertyName: 'kind' },
    }
    const responses = { 200: { content: { 'application/json': { schema } } } }
    return { openapi: '3.1.0', paths: { '/a': { get: { responses } } }, components: { schemas } }
  }
  expect(diffDocuments(spec('string'), spec('integer')).changes).toMatchObject([{ level: 'breaking' }])
})
