// Which single changes to send, and on which recorded requests.
import type { Claim } from '../../../shared/probe'
import { inputText } from '../../../shared/proofs'
import { partsOf } from '../../inference/summary/headers'
import type { Sample } from './recording'
import { finished, occurrencesOf, type EditableRequest } from './request'

/** A test of one claim. */
export type Trial = Pick<Claim, 'subject' | 'kind'>

/** Plain enough to pass any check of a value's form. */
const UNLISTED_VALUE = 'wharfunlisted'

export function trialsOf(claims: readonly Claim[]): Trial[] {
  const credentials: Trial = { subject: 'credentials', kind: 'required' }
  // A token from `--header` can be needed where the recording had none.
  const open = claims.some(({ subject }) => subject === 'credentials') ? [] : [credentials]
  return [...open, ...claims.filter(({ basis }) => basis !== 'seen')]
}

export function fits({ subject }: Trial, sample: Sample): boolean {
  return subject === 'credentials' || sample.inputs.has(subject)
}

export function purposeOf({ subject, kind }: Trial): string {
  if (subject === 'credentials') return 'without credentials'
  if (kind === 'required') return `without ${inputText(subject)}`
  return `with ${kind === 'nullable' ? 'null' : 'an unlisted value'} for ${inputText(subject)}`
}

/** What a refusal proves. An acceptance proves the opposite. */
export function holdsIfRefused({ kind }: Trial): boolean {
  return kind !== 'nullable'
}

/** Makes the trial's change, and says whether there was anything to change. */
export function applyTrial({ subject, kind }: Trial, request: EditableRequest): boolean {
  if (subject === 'credentials') return removeCredentials(request)
  const occurrences = occurrencesOf(request, subject)
  for (const { value, set, remove } of occurrences) {
    if (kind === 'required') remove()
    else if (kind === 'nullable') set(null)
    else set(Array.isArray(value) ? [UNLISTED_VALUE] : UNLISTED_VALUE)
  }
  return occurrences.length > 0
}

function removeCredentials(request: EditableRequest): boolean {
  const bare = finished({ ...request, query: [], headers: [], json: undefined, form: undefined })
  const before = request.query.length + request.headers.length
  request.query = request.query.filter(
    ({ name, value }) => partsOf({ ...bare, query: [[name, value]] }).credentials.length === 0,
  )
  // Any cookie may be the session's.
  request.headers = request.headers.filter(
    ({ name, value }) =>
      !/^cookie$/i.test(name) && partsOf({ ...bare, headers: [[name, value]] }).credentials.length === 0,
  )
  return request.query.length + request.headers.length < before
}
