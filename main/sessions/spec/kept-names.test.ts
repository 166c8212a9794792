import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import { call, modelOf } from '../../inference/testing/traffic'
import { documentText, emit } from '../../openapi/generate'
import { parseSpec } from '../../openapi/read/parse'
import { mergeThreeWays } from './spec-changes'

/** What 0.2.0 wrote for `TRAFFIC`. Never regenerate it. */
const GENERATED = readFileSync(join(__dirname, 'fixtures/generated-by-0.2.0.yaml'), 'utf8')

const get = (path: string, answer: object, headers = {}, answerHeaders = {}) =>
  call(`GET https://api.harbour.example/v1${path}`, answer, {
    headers: { Authorization: 'Bearer x', ...headers },
    answerHeaders,
  })
const meta = { draught: 1, beam: 2 }
const TRAFFIC = [
  get('/user', { id: 1, login: 'ann' }, { 'X-XSRFToken': 'a' }, { 'X-Ratelimit-Limit': '5' }),
  get('/users/1', { id: 1, login: 'ann' }),
  get('/ports/1/docks/2/ships/3', { id: 3, meta, flag: 'NO' }),
  get('/ports/1/docks/2/cranes/4', { id: 4, meta, reach: 2, load: 3, maker: 'a' }),
]
const EDITED = {
  text: GENERATED.replace('info:\n', 'info: # Agreed with the harbour office.\n'),
  generated: GENERATED,
  lineage: null,
}

function learn(spec: Parameters<typeof mergeThreeWays>[0], traffic: Exchange[]) {
  const { change, clashes } = mergeThreeWays(spec, documentText(emit(modelOf(traffic)), 'json'))
  expect(clashes).toEqual([])
  return change
}

test('a spec that was edited in 0.2.0 keeps the names that inference would give differently', () => {
  const fresh = documentText(emit(modelOf(TRAFFIC)), 'yaml')
  for (const name of [
    'Generated API',
    'getUserV1',
    'getDockShip',
    'schemas/Meta',
    'X-Xsrftoken',
    'X-RateLimit-Limit',
  ]) {
    expect(GENERATED).toContain(name)
    expect(fresh).not.toContain(name)
  }
  const withoutExamples = (text: string) => text.replace(/ +examples:\n.*\n/g, '')
  expect(withoutExamples(learn(learn(EDITED, TRAFFIC), TRAFFIC).text)).toBe(withoutExamples(EDITED.text))
})

test('it goes on learning under those names, and a newcomer gives way', () => {
  const more = [
    get('/ports/1/docks/2/ships/3', { id: 3, meta: { ...meta, mast: 9 }, flag: 'NO' }),
    get('/docks/7/ships/8', { id: 8, meta, flag: 'NO' }),
  ]
  const { paths, components }: any = parseSpec(
    learn(learn(EDITED, TRAFFIC), [...TRAFFIC, ...more]).text,
  ).document
  expect(components.schemas.Meta.properties).toHaveProperty('mast')
  expect(
    Object.values<any>(paths)
      .map(({ get }) => get.operationId)
      .sort(),
  ).toEqual(['getDockCrane', 'getDockShip', 'getDockShipByShipId', 'getUser', 'getUserV1'])
})
