import fc from 'fast-check'
import { expect, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import { createRouter } from '..'
import { call, modelOf } from '../testing/traffic'

const SECTIONS = ['admin', 'billing', 'cluster', 'kiln', 'ledger', 'orchard', 'orders', 'vault']
const LEAVES = ['audit', 'config', 'health', 'keys', 'leader', 'members', 'quota', 'rules', 'status', 'usage']
const FIELDS = ['id', 'name', 'path', 'key', 'slug', 'origin_path', 'section', 'full_name']

/** Sections of three or more operations, no two of which answer in the same shape. */
const api = fc
  .uniqueArray(fc.tuple(fc.constantFrom(...SECTIONS), fc.subarray(LEAVES, { minLength: 3, maxLength: 6 })), {
    minLength: 2,
    maxLength: 5,
    selector: ([section]) => section,
  })
  .chain((sections) =>
    fc.constantFrom('', '/v1', '/api/console').map((base) => ({
      base,
      paths: sections.flatMap(([section, leaves]) => leaves.map((leaf) => `${section}/${leaf}`)),
    })),
  )

/** Any one call, whose answer repeats or lists any part of its own path, or of the others. */
function strayCall(base: string, paths: string[]): fc.Arbitrary<Exchange> {
  const word = fc.constantFrom(...paths.flatMap((path) => path.split('/')), '7', 'Ann', 'notes.txt', 'tulip')
  return fc
    .record({
      start: fc.constantFrom(...paths.map((path) => path.split('/')[0]!), '7', 'Ann'),
      rest: fc.array(word, { maxLength: 3 }),
      method: fc.constantFrom('GET', 'POST', 'PUT'),
      field: fc.constantFrom(...FIELDS),
      from: fc.nat(1),
      length: fc.integer({ min: 1, max: 4 }),
      answer: fc.constantFrom('echo', 'nested', 'list', 'names'),
    })
    .map(({ start, rest, method, field, from, length, answer }) => {
      const pieces = [start, ...rest]
      const echo = { [field]: pieces.slice(from, from + length).join('/') }
      const names = paths.flatMap((path) => path.split('/'))
      const body = { echo, nested: { thing: echo }, list: names.map((name) => ({ [field]: name })), names }[
        answer
      ]
      return call(`${method} ${base}/${pieces.join('/')}`, body)
    })
}

test('one more exchange never merges unlike operations, nor makes their section a parameter', () => {
  const traffic = api.chain(({ base, paths }) =>
    fc.tuple(fc.constant({ base, paths }), strayCall(base, paths)),
  )
  fc.assert(
    fc.property(traffic, ([{ base, paths }, stray]) => {
      const exchanges = paths.map((path) =>
        call(`GET ${base}/${path}`, { [path.replace('/', 'Of')]: 1, [path.replace('/', 'At')]: 'a' }),
      )
      const idsWith = (...more: Exchange[]) => {
        const route = createRouter(modelOf([...exchanges, ...more]))
        return exchanges.map(({ request }) => route('GET', request.path)!.id)
      }
      const [before, after] = [idsWith(), idsWith(stray)]
      const sectionsOf = (ids: string[]) => ids.map((id) => id.slice(0, id.lastIndexOf('/')))
      expect(sectionsOf(after)).toEqual(sectionsOf(before))
      expect(new Set(after).size).toBe(new Set(before).size)
    }),
    { seed: Number(process.env.WHARF_TEST_SEED ?? 1), numRuns: 300 },
  )
})

test('a list of all the names in a section does not merge two unlike operations of it', () => {
  const paths = [
    'vault/leader',
    'vault/keys',
    ...['audit', 'config', 'leader', 'members', 'status'].map((leaf) => `ledger/${leaf}`),
  ]
  const list = call(
    'GET /v1/ledger/audit/ledger/ledger',
    paths.flatMap((path) => path.split('/')).map((id) => ({ id })),
  )
  const route = createRouter(
    modelOf([...paths.map((path) => call(`GET /v1/${path}`, { [path.replace('/', 'Of')]: 1 })), list]),
  )
  expect(new Set(paths.map((path) => route('GET', `/v1/${path}`)!.id)).size).toBe(paths.length)
})
