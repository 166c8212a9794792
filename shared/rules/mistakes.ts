// What can be wrong with a rule of the right shape. The file, the editor and the engine all ask here.
import { HTTP_TOKEN } from '../exchange'
import type { DocumentPath, Mistake } from '../spec-problems'
import { parseFilter, problemOf, quoteFilterValue, type FilterTerm } from '../traffic-filter'
import {
  ADDRESS_KEYS,
  bytesPerSecondOf,
  delayMsOf,
  describeSteps,
  requestStepsOf,
  RESPONSE_KEYS,
  type HeaderChanges,
  type Rule,
} from './rule'

/** They describe one connection or the length of a body, so the proxy writes them itself. */
export const FRAMING_HEADER =
  /^(?:content-length|transfer-encoding|connection|keep-alive|upgrade|te|proxy-connection|http2-settings)$/i

const MAX_DELAY_MS = 3_600_000
const TESTED_KEYS = [undefined, 'header', 'body', ...ADDRESS_KEYS, ...RESPONSE_KEYS]

export function mistakesInRule(rule: Rule): Mistake[] {
  const { respond, forward, status, delay, throttle } = rule
  const terms = parseFilter(rule.match)
  const aboutResponse = terms.find(({ key }) => RESPONSE_KEYS.includes(key))
  const found: [DocumentPath, string | false | undefined][] = [
    ...terms.map((term): [DocumentPath, string | undefined] => [['match'], mistakeInTerm(term)]),
    ...(aboutResponse ? requestStepsOf(rule) : []).map((key): Mistake => [
      [key],
      `${key} acts on the request, which has been sent by the time that “${aboutResponse!.source}” can be tested.`,
    ]),
    [
      ['match'],
      describeSteps(rule).length === 0 && 'The rule does nothing. Give it a step, such as respond or delay.',
    ],
    [['forward'], forward !== undefined && mistakeInForward(forward)],
    [['forward'], forward !== undefined && respond && 'A rule cannot both answer a request and forward it.'],
    [['status'], status !== undefined && mistakeInStatus(status)],
    [['respond', 'status'], respond?.status !== undefined && mistakeInStatus(respond.status)],
    [
      ['respond', 'file'],
      respond?.file !== undefined &&
        respond.body !== undefined &&
        'Answer from a body or from a file, not both.',
    ],
    [['respond', 'file'], respond?.file?.trim() === '' && 'Name the file to answer from.'],
    [
      ['delay'],
      delay !== undefined &&
        !(delayMsOf(delay)! <= MAX_DELAY_MS) &&
        'Write a delay like 500ms or 2s, of an hour at most.',
    ],
    [
      ['throttle'],
      throttle !== undefined && !(bytesPerSecondOf(throttle)! >= 1) && 'Write a throttle like 50kB/s.',
    ],
    ...mistakesInHeaders(['requestHeaders'], rule.requestHeaders),
    ...mistakesInHeaders(['respond', 'headers'], respond?.headers),
    ...mistakesInHeaders(['responseHeaders'], rule.responseHeaders),
  ]
  return found.filter((mistake): mistake is Mistake => Boolean(mistake[1]))
}

/** The list passes over a term that is wrong. A rule must not, since it would then match more than was meant. */
function mistakeInTerm(term: FilterTerm): string | undefined {
  const { key, values, source } = term
  if (values.length === 0) return `“${source}” needs a value.`
  if (key === 'size' || key === 'time')
    return `“${source}” cannot work in a rule: the ${key} is known only once the client has the whole response.`
  if (!TESTED_KEYS.includes(key))
    return `“${source}” cannot work in a rule: it is known only once an exchange has been recorded.`
  return key ? problemOf(term) : mistakeInWord(values[0]!)
}

/** The list also finds a word in the status, the type and an operation's name, so only a path may go without a key. */
function mistakeInWord(word: string): string | undefined {
  const keys = TESTED_KEYS.filter(Boolean)
    .map((key) => `${key}:`)
    .join(' ')
  const [, unknownKey] = /^([a-z]+:)(?!\d+\/)/i.exec(word) ?? []
  if (unknownKey) return `“${unknownKey}” is not a term that a rule knows. These are: ${keys}`
  return word.startsWith('/')
    ? undefined
    : `In a rule, say where “${word}” is to be found, as in path:${quoteFilterValue(word)}. The terms are: ${keys}`
}

export function mistakeInStatus(status: number): string | undefined {
  return Number.isInteger(status) && status >= 200 && status <= 599
    ? undefined
    : 'A status must be a number from 200 to 599.'
}

function mistakeInForward(address: string): string | undefined {
  const isValid = /^https?:\/\/(?:[\p{L}\d_.-]+|\[[\da-f:.]+\])(?::\d{1,5})?(?:\/[^\s?#]*)?$/iu.test(address)
  const port = Number(/^[^/]+\/\/[^/]+:(\d+)(?:\/|$)/.exec(address)?.[1] ?? 80)
  return isValid && port > 0 && port <= 65_535
    ? undefined
    : 'Forward to an address such as http://localhost:3000, without credentials or a query.'
}

function mistakesInHeaders(
  path: DocumentPath,
  changes: HeaderChanges = {},
): [DocumentPath, string | undefined][] {
  return Object.entries(changes).flatMap(([name, values]) =>
    [values].flat().map((value): [DocumentPath, string | undefined] => {
      const isFixed = FRAMING_HEADER.test(name) || (/^host$/i.test(name) && !value)
      return [[...path, name], isFixed ? `${name} is set by the proxy.` : mistakeInHeader(name, value ?? '')]
    }),
  )
}

export function mistakeInHeader(name: string, value: string): string | undefined {
  if (!HTTP_TOKEN.test(name)) return `“${name}” cannot be the name of a header.`
  // oxlint-disable-next-line no-control-regex -- A line break would begin another header.
  return /[\0-\x08\n-\x1f\x7f]/.test(value)
    ? `The value of ${name} cannot hold a line break or a control character.`
    : undefined
}
