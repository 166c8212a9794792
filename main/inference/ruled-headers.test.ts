import { expect, test } from 'vitest'
import type { Exchange, Pair } from '../../shared/exchange'
import { createSummary, fold, merge, parseSummary, resolve, serialiseSummary } from '.'

const HOST: Pair = ['Host', 'api.test']
const TOKEN: Pair = ['Authorization', 'Bearer abc123def456']
const ACCOUNT: Pair = ['X-Account', 'acme']
const TENANT: Pair = ['X-Tenant', 'blue']

/** `added` are a rule's. */
function order(own: Pair[], added?: Pair[]): Exchange {
  const request = { method: 'POST', host: 'api.test', path: '/orders', query: [], headers: [HOST, ...own] }
  return {
    request: { ...request, headers: [...request.headers, ...(added ?? [])] },
    response: { status: 204, headers: [] },
    intervention: added && { rules: ['Rule'], request },
  }
}

function modelOf(...exchanges: Exchange[]) {
  const stored = exchanges.map((each) => parseSummary(serialiseSummary(fold(createSummary(), each))))
  const model = resolve(stored.reduce((all, each) => merge(all, each)))
  const [{ parameters, security }] = model.operations
  return { ...model, security, headers: parameters.map(({ name, required }) => [name, required]) }
}

test('the headers and credentials that a rule left alone teach, and its own do not', () => {
  const ruled = order([TOKEN, ACCOUNT], [TENANT])
  expect(modelOf(ruled, ruled)).toMatchObject({ security: [['bearerAuth']], headers: [['X-Account', true]] })
})

test('a header or a credential that a rule supplied does not look optional', () => {
  const genuine = order([TOKEN, TENANT])
  expect(modelOf(genuine, genuine, order([], [TOKEN, TENANT]))).toMatchObject({
    security: [['bearerAuth']],
    headers: [['X-Tenant', true]],
  })
  expect(modelOf(order([], [TOKEN]))).toMatchObject({ security: [], hasRuledCredentials: true })
})
