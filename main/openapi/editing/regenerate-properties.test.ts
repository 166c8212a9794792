import fc from 'fast-check'
import { expect, test } from 'vitest'
import { call } from '../../inference/testing/traffic'
import { operationsOf } from '../document/operations'
import { References } from '../document/references'
import { walkDocument } from '../document/walk'
import { factsOf, Workbench } from './testing/workbench'

const RUNS = {
  endOnFailure: true,
  numRuns: Number(process.env.PROPERTY_RUNS ?? 40),
  seed: Number(process.env.PROPERTY_SEED ?? 8),
}

// Bodies that overlap and nest, so that inference shares, splits and renames schemas as traffic grows.
const optional = <Fields extends Record<string, fc.Arbitrary<unknown>>>(
  fields: Fields,
  ...requiredKeys: (keyof Fields)[]
) => fc.record(fields, { requiredKeys, noNullPrototype: true })
const [word, number] = [fc.constantFrom('red', 'a b', 'long text here'), fc.integer({ min: 1, max: 99 })]
const person = optional({ id: number, login: word, bio: fc.option(word), title: word }, 'id', 'login')
const place = optional({ street: word, city: word, zip: word, owner: person }, 'street', 'city')
const thing = optional(
  {
    id: number,
    name: word,
    description: word,
    owner: fc.option(person),
    editor: person,
    place,
    helpers: fc.array(person, { maxLength: 2 }),
  },
  'id',
  'name',
)
const exchange = fc
  .tuple(
    fc.constantFrom('GET', 'GET', 'PUT'),
    fc.oneof(
      fc.tuple(fc.constantFrom('/v1/pets/#', '/v1/shops/#', '/status'), thing),
      fc.tuple(fc.constant('/v1/pets'), fc.array(thing, { maxLength: 2 })),
      fc.tuple(fc.constantFrom('/v1/people/#', '/v1/pets/#/owner'), person),
      fc.tuple(fc.constant('/v1/shops/#/address'), place),
    ),
    number,
    fc.constantFrom('', '', '?page=1', '?sort=name'),
  )
  .map(([method, [path, body], id, query]) =>
    call(`${method} ${path.replace('#', String(id))}${query}`, body),
  )
const traffic = fc.array(exchange, { minLength: 1, maxLength: 6 })
const edit = fc.tuple(
  fc.constantFrom('describe', 'describe', 'comment', 'rename', 'renameParameter', 'delete'),
  fc.nat(),
)
const rounds = fc.array(fc.tuple(fc.array(edit, { maxLength: 4 }), traffic), { minLength: 1, maxLength: 3 })
const version = fc.constantFrom('3.0' as const, '3.1' as const)

function placesOf(document: object, ...kinds: string[]) {
  const places: (string | number)[][] = []
  walkDocument(document, (node, kind, path) => kinds.includes(kind) && !node.$ref && places.push([...path]))
  return places
}

const operationsIn = (facts: Set<string>) => [...facts].filter((fact) => fact.split(' ').length === 2)

test('through any edits and traffic: edits stand, deleted operations stay away, all news arrives, and it stays valid', () => {
  fc.assert(
    fc.property(traffic, rounds, version, (start, all, version) => {
      const bench = new Workbench(start, version)
      const deleted: string[] = []
      let count = 0
      for (const [edits, more] of all) {
        for (const [what, choice] of edits) {
          const { document } = bench
          const pick = <Item>(items: Item[]) => items[choice % items.length]
          const mark = `Mark${count++}x`
          const [spot, name] = [
            pick(placesOf(document, 'schema', 'operation', 'parameter')),
            pick(Object.keys(document.components?.schemas ?? {})),
          ]
          const [template, operation] = [
            pick(Object.keys(document.paths).filter((path) => path.includes('{'))),
            pick(operationsOf(new References(document))),
          ]
          if (what === 'describe' && spot) bench.set([...spot, 'description'], mark)
          if (what === 'comment' && spot) bench.comment(spot, mark)
          if (what === 'rename' && name) bench.rename(['components', 'schemas', name], mark)
          if (what === 'renameParameter' && template) bench.rename(['paths', template], mark)
          if (what === 'delete' && operation) {
            const before = operationsIn(factsOf(document))
            const isAlone = Object.keys(operation.item.node).filter((key) => key !== 'servers').length === 1
            const after = factsOf(bench.set(isAlone ? operation.item.path : operation.path).document)
            deleted.push(...before.filter((fact) => !after.has(fact)))
          }
        }
        const marks = bench.text.match(/Mark\d+x/g) ?? []
        bench.learn(more)

        for (const mark of marks) expect(bench.text).toContain(mark)
        expect(bench.errors).toEqual([])
        expect(bench.drift).toEqual([])
        expect(bench.clashes.map(({ id }) => id)).toEqual([])
        const facts = factsOf(bench.document)
        const isDeleted = (fact: string) => deleted.some((name) => `${fact} `.startsWith(`${name} `))
        expect([...facts].filter(isDeleted)).toEqual([])
        expect(
          [...factsOf(bench.generated())].filter((fact) => !isDeleted(fact) && !facts.has(fact)),
        ).toEqual([])
      }
      const { text } = bench
      expect(bench.learn().text).toBe(text)
    }),
    RUNS,
  )
})

test('with only the title edited, the schemas are those that traffic alone would give', () => {
  fc.assert(
    fc.property(traffic, traffic, traffic, (start, second, third) => {
      const bench = new Workbench(start).set(['info', 'title'], 'Mine').learn(second).learn(third)
      const sorted = (value: unknown) =>
        JSON.parse(JSON.stringify(value ?? {}), (key, item) =>
          ['required', 'enum', 'type'].includes(key) && Array.isArray(item) ? item.sort() : item,
        )
      expect(sorted(bench.document.components)).toEqual(sorted(bench.generated().components))
      expect(factsOf(bench.document)).toEqual(factsOf(bench.generated()))
    }),
    RUNS,
  )
})

test('with a comment on every line, traffic takes none of them away', () => {
  const commentsOf = (text: string): string[] => text.match(/# at\d+x/g) ?? []
  fc.assert(
    fc.property(traffic, traffic, traffic, (start, second, third) => {
      const bench = new Workbench(start)
      bench.text = bench.text.replace(/\n/g, (_break, offset) => ` # at${offset}x\n`)
      const comments = commentsOf(bench.text)
      const kept = new Set(commentsOf(bench.learn(second).learn(third).text))
      expect(comments.filter((comment) => !kept.has(comment))).toEqual([])
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 4 },
  )
})

test('a hand-written description keeps every value, however the traffic is split', () => {
  const valuesOf = (value: any, path = ''): string[] =>
    value && typeof value === 'object'
      ? Object.entries(value).flatMap(([key, inner]) =>
          valuesOf(inner, `${path}/${Array.isArray(value) ? '' : key}`),
        )
      : [`${path} ${value}`]
  fc.assert(
    fc.property(traffic, traffic, traffic, (start, second, third) => {
      const bench = new Workbench(new Workbench(start).text)
      const written = valuesOf(bench.document)
      const kept = new Set(valuesOf(bench.learn(start).learn(second).learn(third).document))
      expect(written.filter((value) => !kept.has(value))).toEqual([])
      expect(bench.errors).toEqual([])
    }),
    { ...RUNS, numRuns: RUNS.numRuns / 4 },
  )
})
