import { stringifyExact } from '../../../shared/exact-json'
import type { Pair } from '../../../shared/exchange'
import type { MockLogEntry } from '../../../shared/mock'

export interface MockResponse<Body = string> extends Omit<MockLogEntry, 'method' | 'path'> {
  headers: Pair[]
  body?: Body
}

/** An example may be a page with scripts, and must not run as one. */
export const INERT: Pair[] = [
  ['content-security-policy', "sandbox; default-src 'none'"],
  ['x-content-type-options', 'nosniff'],
]

export function asHeaderValue(text: string): string {
  return text.replace(/[^\x20-\x7e]/g, '?')
}

/** As RFC 9457 has it. */
export function problem(status: number, detail: string, headers: Pair[] = [], more?: object): MockResponse {
  return {
    status,
    headers: [...headers, ['content-type', 'application/problem+json'], ...INERT],
    body: `${stringifyExact({ title: 'The mock cannot answer this', status, detail, ...more }, 2)}\n`,
    source: 'none',
    reason: detail,
  }
}
