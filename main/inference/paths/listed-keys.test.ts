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
