// A proxy rule, as the rules file has it: a filter, and the steps to take on the exchanges that match.
import { formatBytes, formatDuration } from '../format'
import { parseAge, parseSize } from '../quantities'
import { parseFilter, type FilterKey } from '../traffic-filter'

export const MAX_RULES = 1000

/** By name. A list sets the header several times, and null removes it. */
export type HeaderChanges = Record<string, string | string[] | null>

export interface RuleResponse {
  /** 200 unless set. */
  status?: number
  headers?: HeaderChanges
  body?: string
  /** Read for each request. An absolute path, once the rule has been read. */
  file?: string
}

export interface Rule {
  name?: string
  enabled?: boolean
  /** In the language of the traffic filter. An empty one matches everything. */
  match: string
  respond?: RuleResponse
  /** An address. A path in it goes before the path of each request. */
  forward?: string
  requestHeaders?: HeaderChanges
  requestBody?: string
  status?: number
  responseHeaders?: HeaderChanges
  responseBody?: string
  /** Such as `500ms`. */
  delay?: string
  /** Bytes a second, such as `50kB`. */
  throttle?: string
  cut?: 'request' | 'response'
  pause?: 'request' | 'response' | 'both'
}

/** A rule whose hits are counted under `id`. */
export interface IdentifiedRule {
  id: string
  rule: Rule
}

/** The terms that the request's first line decides. */
export const ADDRESS_KEYS: readonly (FilterKey | undefined)[] = ['method', 'host', 'path']
export const RESPONSE_KEYS: readonly (FilterKey | undefined)[] = ['status', 'type']

export function labelOf({ name, match }: Rule): string {
  return name?.trim() || match.trim() || 'every request'
}

/** The keys of the steps that can only be taken before the request is sent. */
export function requestStepsOf(rule: Rule): (keyof Rule)[] {
  return [
    ...(['forward', 'requestHeaders', 'requestBody'] as const).filter((key) => rule[key] !== undefined),
    ...(['cut', 'pause'] as const).filter((key) => rule[key] && rule[key] !== 'response'),
  ]
}

/**
 * Whether a rule is tested when the response arrives, and not before the request is sent. A word, `header:` and
 * `body:` may be found on either side, so they wait for the response unless the rule's steps cannot.
 */
export function isResponseRule(rule: Rule): boolean {
  const keys = parseFilter(rule.match).map(({ key }) => key)
  if (keys.some((key) => RESPONSE_KEYS.includes(key))) return true
  const canWait = !rule.respond && requestStepsOf(rule).length === 0
  return canWait && keys.some((key) => !ADDRESS_KEYS.includes(key))
}

/** A bare number counts milliseconds. */
export function delayMsOf(delay: string): number | undefined {
  return parseAge(delay.trim().replace(/\d$/, '$&ms').replace(/min$/, 'm'))
}

export function bytesPerSecondOf(throttle: string): number | undefined {
  return parseSize(throttle.replace(/\/s\s*$/, ''))
}

/** What a rule does, in short phrases. */
export function describeSteps(rule: Rule): string[] {
  const { respond, forward, status, delay, throttle, cut, pause } = rule
  const headers = (side: string, changes: HeaderChanges = {}): string[] =>
    Object.entries(changes).map(
      ([name, value]) => `${value === null ? 'Remove' : 'Set'} ${side} header ${name}`,
    )
  return [
    respond &&
      `Answer ${respond.status ?? 200}${respond.file ? ` from ${respond.file.split(/[\\/]/).at(-1)}` : ''}`,
    forward && `Forward to ${forward}`,
    ...headers('request', rule.requestHeaders),
    rule.requestBody !== undefined && 'Replace the request body',
    status !== undefined && `Set status ${status}`,
    ...headers('response', rule.responseHeaders),
    rule.responseBody !== undefined && 'Replace the response body',
    delay && `Delay ${formatDuration(delayMsOf(delay) ?? 0)}`,
    throttle && `Throttle to ${formatBytes(bytesPerSecondOf(throttle) ?? 0)}/s`,
    cut && `Cut the ${cut}`,
    pause && `Pause the ${pause === 'both' ? 'request and the response' : pause}`,
  ].filter((phrase) => typeof phrase === 'string')
}
