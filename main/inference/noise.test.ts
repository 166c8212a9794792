import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import type { Correction } from '../../shared/endpoints'
import type { Exchange } from '../../shared/exchange'
import { modelOf as selectedModelOf } from '../workflows/generate'
import { sum } from './collections'
import { noiseKindOf } from './summary/noise'
import { call, modelOf, summaryOf, times } from './testing/traffic'

const SCRIPT = { 'Sec-Fetch-Dest': 'empty' }
const SIGNED_IN = { ...SCRIPT, Authorization: 'Bearer abc' }
const DATED = { 'Last-Modified': 'Tue, 03 Mar 2026 09:00:00 GMT' }

const fetched = (path: string, answeredAs: string, answerHeaders = {}, headers: object = SCRIPT) =>
  call(`GET ${path}`, '{}', { answeredAs, headers: { ...headers }, answerHeaders })
const texts = (path: string, answer: unknown) => call(`GET ${path}`, answer, { headers: SCRIPT })
const posted = (path: string, sent: unknown, headers: object = SCRIPT, answer: unknown = {}) =>
  call(`POST ${path}`, answer, { sent, sentAs: 'text/plain', headers: { ...headers } })
const socket = (protocol: string) =>
  call('GET /?token=abc', undefined, { status: 101, headers: { 'Sec-WebSocket-Protocol': protocol } })
const EVENT = { anonymousId: 'a1', context: { library: {}, page: { referrer: '' } } }

describe('an exchange by itself', () => {
  test.each<[string, Exchange, string | undefined]>([
    ['a view', fetched('/app/cart.html', 'text/html', DATED), 'asset'],
    ['a template', fetched('/js/row.hbs', 'application/octet-stream'), 'asset'],
    ['a catalogue', fetched('/locales/nl/common.json', 'application/json'), 'asset'],
    ['a catalogue with a token', fetched('/i18n/nl.json', 'application/json', DATED, SIGNED_IN), 'asset'],
    [
      'a catalogue without an ending',
      texts('/locales/editor?lng=de-CH', { menu: { save: 'Sichern' } }),
      'asset',
    ],
    ['a catalogue named for its language', texts('/shop/messages/nl', { days: { short: ['ma'] } }), 'asset'],
    ['an inbox in some language', texts('/messages?lang=de', { unread: 2, items: [] }), undefined],
    ['one message in some language', texts('/messages/a?lang=de', { id: 'a', text: 'Hallo' }), undefined],
    ['texts behind an API', texts('/api/translations/de', { save: 'Sichern' }), undefined],
    [
      'any public file on disk',
      fetched('/types/a.d.ts', 'video/mp2t', { ...DATED, 'Cache-Control': 'public' }),
      'asset',
    ],
    ["a user's file on disk", fetched('/files/sales.csv', 'text/csv', DATED), undefined],
    ['settings on disk', fetched('/settings.json', 'application/json', DATED), 'asset'],
    ['a fragment made on request', fetched('/cart/items.html', 'text/html'), undefined],
    ['a format ending', fetched('/orders.json', 'application/json', { ETag: '"1"' }), undefined],
    ['a collection of assets', fetched('/assets/12.json', 'application/json'), undefined],
    [
      "a user's record",
      fetched('/me.json', 'application/json', { ...DATED, 'Cache-Control': 'private' }),
      undefined,
    ],
    ['a file behind an API', fetched('/api/files/a.json', 'application/json', DATED), undefined],
    ['a file behind a token', fetched('/files/a.html', 'text/html', DATED, SIGNED_IN), undefined],
    ['a file that a program read', fetched('/raw/a.html', 'text/html', DATED, {}), undefined],
    ["a router's data", fetched('/blog/__data.json', 'application/json'), 'page'],
    ["a loader's data", fetched('/blog?_data=routes/blog', 'application/json'), 'page'],
    ['a hot update', fetched('/main.3f2a.hot-update.json', 'application/json'), 'asset'],
    ['a reloading socket', socket('vite-hmr'), 'asset'],
    ["an API's socket", socket('graphql-ws'), undefined],
    ['an error tunnel', posted('/monitoring', '{"dsn":"d"}\n{"type":"event"}\n{}'), 'tracker'],
    ['an analytics tunnel', posted('/t', EVENT), 'tracker'],
    ['web vitals', posted('/v', { name: 'LCP', value: 9, navigationType: 'reload' }), 'tracker'],
    [
      'a beacon',
      posted('/m', 'x', { 'Sec-Fetch-Mode': 'no-cors', 'Sec-Fetch-Site': 'cross-site' }),
      'tracker',
    ],
    ['a sign-up', posted('/join', { name: 'Ann', deviceId: 'd', referrer: 'ad' }), undefined],
    ['an event from a program', posted('/t', EVENT, {}), undefined],
    ['an event with a key', posted('/t', EVENT, SIGNED_IN), undefined],
    ['an event answered with data', posted('/t', EVENT, SCRIPT, times(50, String)), undefined],
  ])('%s', (_name, exchange, kind) => {
    expect(noiseKindOf(exchange)).toBe(kind)
  })
})

const pathsOf = (traffic: Exchange[], corrections?: Correction[]) =>
  modelOf(traffic, { corrections }).operations.map(({ path }) => path)
const pets = times(3, () => call('GET /pets', []))
const consent = call('GET https://consent.cookiebot.com/settings', { banner: true })
const ping = call('POST https://www.google.com/log', undefined, { status: 204 })

describe('listed third parties', () => {
  test('are counted as trackers, and come back with them', () => {
    const traffic = [...pets, consent, ping]
    expect(pathsOf(traffic)).toEqual(['/pets'])
    expect(modelOf(traffic).noise).toEqual([
      { noise: 'tracker', exchanges: 2, isShown: false, hosts: ['consent.cookiebot.com', 'www.google.com'] },
    ])
    expect(pathsOf(traffic, [{ kind: 'noise', noise: 'tracker', isShown: true }])).toHaveLength(3)
  })

  test('stay when most of the traffic is for them', () => {
    expect(pathsOf([...pets, ...times(4, () => consent)])).toContain('/settings')
  })

  test('stay when they were called with a key', () => {
    const query = call('GET https://mixpanel.com/funnels', [], { headers: SIGNED_IN })
    expect(pathsOf([...pets, query])).toContain('/funnels')
  })

  test('stay when their own pages were open, but not for a frame in another page', () => {
    const page = (host: string) =>
      fetched(`https://${host}/`, 'text/html', {}, { 'Sec-Fetch-Dest': 'document' })
    const traffic = [...pets, consent, page('www.cookiebot.com')]
    expect(pathsOf(traffic)).toContain('/settings')
    expect(pathsOf([...traffic, page('shop.example.com')])).toEqual(['/pets'])
  })

  test('stay when they are a service that answers with data', () => {
    expect(pathsOf([...pets, call('GET https://api.stripe.com/prices', [])])).toContain('/prices')
  })

  test('can be asked for by host', () => {
    const { operations } = selectedModelOf(summaryOf([...pets, consent]), {
      hosts: ['consent.cookiebot.com'],
    })
    expect(operations.map(({ path }) => path)).toEqual(['/settings'])
  })
})

describe('paths never found', () => {
  const missing = (line: string) => call(line, 'Not found', { status: 404, answeredAs: 'text/plain' })
  const deadEnds = [
    missing('GET /health'),
    missing('GET /old/7'),
    call('POST /login', undefined, { status: 0 }),
  ]

  test('are counted, and can be brought back', () => {
    const traffic = [...pets, ...deadEnds]
    const { hosts, noise } = modelOf(traffic)
    expect(pathsOf(traffic)).toEqual(['/pets'])
    expect(noise).toEqual([{ noise: 'deadEnd', exchanges: 3, isShown: false }])
    expect(hosts.map(({ exchanges }) => exchanges)).toEqual([3])
    expect(pathsOf(traffic, [{ kind: 'noise', noise: 'deadEnd', isShown: true }])).toHaveLength(4)
  })

  test('do not include an operation that was asked for something missing', () => {
    const traffic = [
      ...pets,
      missing('GET /pets/7'),
      call('GET /shops/7/hours', { error: 'No shop' }, { status: 404 }),
    ]
    expect(pathsOf(traffic)).toEqual(['/pets', '/pets/{petId}', '/shops/{shopId}/hours'])
  })

  test('do not include what an author described, or a recording without responses', () => {
    expect(pathsOf([...pets, { ...deadEnds[2]!, docs: { summary: 'Sign in' } }])).toContain('/login')
    expect(pathsOf([deadEnds[2]!])).toEqual(['/login'])
  })

  test('every exchange is described or counted as left out, whatever is shown', () => {
    const all = [
      ...pets,
      ...deadEnds,
      consent,
      ping,
      missing('GET https://www.google.com/x'),
      socket('vite-hmr'),
    ]
    const kinds = fc.subarray(['asset', 'tracker', 'deadEnd'] as const)
    const property = fc.property(fc.shuffledSubarray(all), kinds, (traffic, shown) => {
      const corrections = shown.map((noise) => ({ kind: 'noise', noise, isShown: true }) as const)
      const { operations, noise } = modelOf(traffic, { corrections })
      const hidden = noise.filter(({ isShown }) => !isShown).map(({ exchanges }) => exchanges)
      expect(sum(operations.map(({ samples }) => samples)) + sum(hidden)).toBe(traffic.length)
    })
    fc.assert(property, { seed: 1 })
  })
})
