import { expect, test } from 'vitest'
import type { Exchange } from '../../../shared/exchange'
import { call, modelOf } from '../testing/traffic'

const RANDOM = 'Zq8xK2mP9vL4nR7tW1yB5cD3fG6hJ0sA'
const UUID = '0b9a2f6e-1c3d-4e5f-8a7b-00000000beef'
const JWT = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2ln'
const documented = (docs: Exchange['docs']): Exchange => ({ ...call('GET /a?q=1', {}), docs })

test.each<[string, string, Exchange]>([
  ['a path', RANDOM, call(`POST /hooks/12345/${RANDOM}`, {})],
  ['a link that resets a password', UUID, call(`GET /reset-password/${UUID}`, {})],
  ['a field of any name', RANDOM, call('GET /a', { refresh: RANDOM })],
  ['a UUID that is no id', UUID, call('GET /a', { key: UUID })],
  ['an address', RANDOM, call('GET /a', { hook: `https://example.com/services/${RANDOM}` })],
  ['a field with a whole header', 'YW5uOmh1bnRlcjI', call('GET /a', { sent: 'Basic YW5uOmh1bnRlcjI=' })],
  ['an object of secrets', 'hunter2', call('GET /a', { credentials: { db: { own: 'hunter2' } } })],
  ['a list of keys', 'hunter2', call('GET /api-keys', [{ label: 'a', key: 'hunter2' }])],
  ['the id of a session', RANDOM, call('POST /sessions', { id: RANDOM })],
  ['the key of an object', RANDOM, call('GET /a', { [RANDOM]: 1, b: 1, c: 'd' })],
  ['a bare query', JWT, call(`GET /a?${JWT}`, {})],
  ['a request header', RANDOM, call('GET /a', {}, { headers: { 'X-Shop-Access': RANDOM } })],
  ['a response header', RANDOM, call('GET /a', {}, { answerHeaders: { Location: `/in/${RANDOM}` } })],
  ["an author's notes", JWT, documented({ description: `curl -H "Authorization: Bearer ${JWT}"` })],
  ["a parameter's notes", JWT, documented({ parameters: [{ in: 'query', name: 'q', description: JWT }] })],
])('a secret in %s does not reach the model', (_place, secret, exchange) => {
  expect(JSON.stringify(modelOf([exchange]))).not.toContain(secret)
})

test('ids and long words are still examples', () => {
  const id = '64b7f0c2a1e3d4f5a6b7c8d1'
  const slug = 'a-rather-long-slug-made-of-words'
  const { operations, schemas } = modelOf([call(`GET /tasks/${id}`, { id, ownerId: UUID, slug })])
  expect(operations[0]!.parameters[0]!.schema.examples).toEqual([id])
  expect(Object.values(schemas.Task!.properties!).flatMap(({ examples }) => examples)).toEqual([
    id,
    UUID,
    slug,
  ])
})
