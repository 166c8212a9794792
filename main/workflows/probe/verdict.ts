// What an answer says about the request that it answers.
import { isObject } from '../../../shared/exact-json'
import type { Exchange, ExchangeResponse } from '../../../shared/exchange'
import { parseJson } from './request'

/** They speak of the moment, the server's load or what exists already, and not of the request's form. */
const SAYS_NOTHING = new Set([407, 408, 409, 423, 425, 429])
const LONGEST_QUIET_FAILURE = 20_000
const LONGEST_MESSAGE = 160

export function isAccepted({ status, body }: ExchangeResponse): boolean {
  return status >= 200 && status < 300 && !isQuietFailure(body?.text)
}

/** The work is only queued, and its input may be checked when its turn comes. */
export function isPutOff({ status }: ExchangeResponse): boolean {
  return status === 202
}

/** Some APIs answer everything with 200, and tell of a failure in the body. */
function isQuietFailure(text: string = ''): boolean {
  const body = text.length <= LONGEST_QUIET_FAILURE && text.startsWith('{') && parseJson(text)
  if (!isObject(body)) return false
  if (body.ok === false || body.success === false) return true
  const error = Array.isArray(body.errors) ? body.errors[0] : body.error
  return Boolean(error) && !body.data && !body.id
}

/** A redirect is a refusal only of missing credentials, where it leads to a sign-in page. */
export function isRefused(response: ExchangeResponse, isOfCredentials: boolean): boolean {
  const { status } = response
  if (status >= 300 && status < 400) return isOfCredentials
  return status >= 200 && status < 500 && !SAYS_NOTHING.has(status) && !isAccepted(response)
}

/** Such as `404`, `no answer` or `422 (“name is taken”)`. */
export function answerText({ response: { status, body } }: Exchange): string {
  const said = status === 400 || status === 422 ? messageIn(body?.text) : undefined
  if (said) return `${status} (“${said}”)`
  if (status === 0) return 'no answer'
  if (status >= 300 && status < 400) return `a redirect (${status}), which is not followed`
  return status < 300 ? `${status} with an error in its body` : String(status)
}

/** A long one is left out whole, since a cut could leave part of a secret that masking no longer knows. */
function messageIn(text: string = ''): string | undefined {
  const body = text.length <= LONGEST_QUIET_FAILURE && parseJson(text)
  const said = isObject(body) && (body.message ?? body.detail ?? body.error)
  return typeof said === 'string' && said.length <= LONGEST_MESSAGE ? said : undefined
}
