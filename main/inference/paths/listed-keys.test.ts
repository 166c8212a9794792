import { expect, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import { call, modelOf } from '../testing/traffic'

const NO_CONTENT = [undefined, { status: 204 }] as const
const idsOf = (traffic: Exchange[]) =>
  modelOf(traffic)
    .operations.map(({ id }) => id)
    .sort()

const ENGINES = [
  call('GET /system/engine', { data: { 'ledger/': { ttl: 1, on: true }, 'kiln/': { ttl: 2, on: false } } }),
  ...['ledger', 'kiln'].map((name) => call(`POST /system/engine/${name}`, ...NO_CONTENT)),
]

test('the keys of a map are the values of the path below it', () => {
  expect(idsOf(ENGINES)).toEqual(['GET /system/engine', 'POST /system/engine/{}'])
})

test('the unlike parts of a thing are not', () => {
  const parts = { ledger: { currency: 'EUR' }, kiln: { heat: 900 } }
  const traffic = Object.entries(parts).map(([name, part]) => call(`GET /system/config/${name}`, part))
  expect(idsOf([call('GET /system/config', parts), ...traffic])).toHaveLength(3)
})

test('such names stay fixed where each heads operations of its own', () => {
  const paths = ['ledger/audit/log', 'ledger/totals', 'kiln/heat/limit', 'kiln/door']
  const traffic = paths.map((path) => call(`GET /engine/${path}`, { [path.replaceAll('/', '_')]: 1 }))
  expect(idsOf([...ENGINES, ...traffic])).toEqual(
    expect.arrayContaining(paths.map((path) => `GET /engine/${path}`)),
  )
})

test('paths that differ only in known names do not set a value apart', () => {
  const links = { events: ['mail', 'thumbs', 'audio'], orders: ['paid'] }
  const traffic = Object.entries(links).flatMap(([topic, queues]) => [
    call(`GET /topics/${topic}`, { name: topic, durable: true }),
    ...queues.flatMap((queue) => [
      call(`GET /queues/${queue}`, { name: queue, depth: 1 }),
      call(`POST /links/t/${topic}/q/${queue}`, ...NO_CONTENT),
    ]),
  ])
  expect(idsOf(traffic)).toEqual(['GET /queues/{}', 'GET /topics/{}', 'POST /links/t/{}/q/{}'])
})

test('a map whose keys are the values of a parameter is described as one', () => {
  const { operations, schemas } = modelOf([
    call('GET /system/engine', { ledger: { ttl: 1 }, kiln: { ttl: 2 } }),
    ...ENGINES.slice(1),
  ])
  expect(JSON.stringify([operations[0]!.responses, schemas])).not.toMatch(/"properties":\{"(?:kiln|ledger)/)
})

test('common words are values where a collection holds texts under them', () => {
  const traffic = [
    call('GET /apps/7/aliases', { beta: '2.0', stable: '1.0' }),
    ...['beta', 'stable'].map((name) => call(`PUT /apps/7/aliases/${name}`, ...NO_CONTENT)),
  ]
  expect(idsOf(traffic)).toEqual(['GET /apps/{}/aliases', 'PUT /apps/{}/aliases/{}'])
})

test('a word between a collection and its members is fixed', () => {
  const traffic = ['kettle', 'walnut'].flatMap((name) => [
    call(`GET /admin/package/${name}`, { name, readme: 'text' }),
    call(`GET /site/package/readme/${name}`, 'text', { answeredAs: 'text/plain' }),
  ])
  expect(idsOf(traffic)).toEqual(['GET /admin/package/{}', 'GET /site/package/readme/{}'])
})
