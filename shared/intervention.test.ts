import { expect, test } from 'vitest'
import { maskExchange } from './secrets'

test('an original response is masked in the light of the request that the server got', () => {
  const contentType = 'application/json'
  const asked = { text: '{"query":"query { viewer { shown: password } }"}' }
  const answered = { text: '{"data":{"viewer":{"shown":"plum-tree-42"}}}' }
  const request = { method: 'POST', path: '/graphql', query: [], headers: [], contentType, body: asked }
  const response = { status: 200, headers: [], contentType, body: answered }
  for (const before of [undefined, { ...request, body: { text: '{}' } }]) {
    const intervention = { rules: ['Rule'], request: before, response }
    const masked = maskExchange({ request, response: { status: 500, headers: [] }, intervention })
    expect(masked.intervention!.response!.body!.text).toBe('{"data":{"viewer":{"shown":"REDACTED"}}}')
  }
})
