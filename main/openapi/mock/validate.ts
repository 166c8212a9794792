import { headerValue, type ExchangeRequest } from '../../../shared/exchange'
import { Masker } from '../../../shared/secrets'
import type { Description } from '../document/description'
import { operationLabel } from '../document/operations'
import type { RouteMatch } from '../document/routes'
import { ExchangeCheck } from '../drift/exchange-check'
import type { Observation } from '../drift/observation'
import { Secrets } from '../drift/secret-fields'
import { isViolation } from '../schemas/mismatch'
import { problem, type MockResponse } from './response'

const MAX_LISTED = 20
const MAX_IN_REASON = 3

/** The refusal of a request that breaks its operation. A parameter or field that is merely not listed breaks nothing. */
export function refusalOf(
  description: Description,
  request: ExchangeRequest,
  match: RouteMatch,
): MockResponse | undefined {
  // A recording may lack the cookies that were sent. A request without the header has none.
  const headers = [...request.headers, ['cookie', ''] as const]
  const whole = headerValue(request.headers, 'cookie') === undefined ? { ...request, headers } : request
  const check = new ExchangeCheck(description, new Secrets(description, new Masker()), undefined)
  const faults = check.runRequest(whole, match).observations.filter(isFault)
  const errors = faults.map(({ place, field, message }) => ({ place, field, message }))
  if (check.unreadBodies > 0 && !request.body?.truncated)
    errors.push({ place: 'request body', field: undefined, message: 'It cannot be parsed.' })
  if (errors.length === 0) return undefined
  const sentences = errors
    .slice(0, MAX_IN_REASON)
    .map(({ place, field, message }) => `In ${place}${field ? `, ${field}` : ''}: ${message}`)
  if (errors.length > MAX_IN_REASON) sentences.push(`There are ${errors.length - MAX_IN_REASON} more.`)
  return {
    ...problem(
      faults.some(({ kind }) => kind === 'undocumented-media-type') ? 415 : 400,
      `The request breaks ${operationLabel(match.operation)}. ${sentences.join(' ')}`,
      [],
      { title: 'The request does not fit the description', errors: errors.slice(0, MAX_LISTED) },
    ),
    source: 'refused',
  }
}

function isFault({ kind, mismatch }: Observation): boolean {
  return mismatch ? isViolation(mismatch) : kind !== 'undocumented-parameter'
}
