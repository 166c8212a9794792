import { expect, test } from 'vitest'
import type { ResolveOptions } from '.'
import { call, modelOf } from './testing/traffic'

const address = { street: 'a', city: 'b', zip: 'c', geo: { lat: 1 } }
const TRAFFIC = [
  call('GET /pets/1', { id: 1, home: address }),
  call('GET /pets/2', { id: 2, home: address }),
  call('GET /shop', { site: address, open: true }),
]
const pathsWith = (options: ResolveOptions) => modelOf(TRAFFIC, options).operations.map(({ path }) => path)

test('without detection, only corrections make parameters', () => {
  expect(pathsWith({ detectPathParams: false })).toEqual(['/pets/1', '/pets/2', '/shop'])
  const corrections = [{ kind: 'segment', parent: '/pets', isParameter: true } as const]
  expect(pathsWith({ detectPathParams: false, corrections })).toEqual(['/pets/{petId}', '/shop'])
})

test('operations that are too rare are left out', () => {
  expect(pathsWith({ minOccurrences: 2 })).toEqual(['/pets/{petId}'])
  expect(modelOf(TRAFFIC, { minOccurrences: 3 }).warnings).toEqual(['No operation has 3 exchanges.'])
})

test('alike objects stay apart when schemas are not merged', () => {
  expect(Object.keys(modelOf(TRAFFIC).schemas)).toHaveLength(2)
  expect(Object.keys(modelOf(TRAFFIC, { mergeSchemas: false }).schemas)).toEqual(['Pet'])
})

test('objects below the greatest depth are left open', () => {
  const { home } = modelOf(TRAFFIC.slice(0, 2), { maxSchemaDepth: 2 }).schemas.Pet!.properties!
  expect(home!.properties).toMatchObject({ city: { type: 'string' } })
  expect(home!.properties!.geo).toEqual({ type: 'object' })
})

test('a capture without its answers says how to get them', () => {
  const bare = call('GET /pets', [])
  bare.response.body = {}
  expect(modelOf([bare, call('GET /shop', undefined, { status: 304 })]).warnings).toEqual([
    expect.stringContaining('Export the traffic with its content'),
    expect.stringContaining('cache disabled'),
  ])
  expect(modelOf([bare, ...TRAFFIC]).warnings).toEqual([])
})
