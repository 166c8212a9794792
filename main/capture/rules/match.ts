// The traffic filter, applied to an exchange under way. It must agree with the SQL that filters the list.
import { bodyHolds, searchPattern } from '../../../shared/bodies/search'
import { mediaTypeOf, type ExchangeResponse } from '../../../shared/exchange'
import { ADDRESS_KEYS } from '../../../shared/rules/rule'
import { parseFilter, rangeOf, type FilterKey } from '../../../shared/traffic-filter'
import { listedPath, MAX_LISTED_PATH } from '../../../shared/traffic-rows'
import { headerTermOf, spellingsInAddress, typeTermOf } from '../../../shared/traffic-terms'
import { normalHost, splitUrl } from '../../traffic/url'
import { rawHeader, type RawExchange } from '../raw-exchange'

/** What the list would show of an exchange so far. */
export interface Row {
  method: string
  /** These three have their ASCII letters in lower case. */
  host: string
  path: string
  mediaType: string
  status: number
  /** As alternating names and values. */
  requestHeaders: readonly string[]
  responseHeaders: readonly string[]
}

export type Content = Pick<ExchangeResponse, 'contentType' | 'body'>

type Test<Subject> = (subject: Subject) => boolean

/** A filter in three parts, which must all hold. Each is tested once, as soon as what it needs has come. */
export interface Matcher {
  address: Test<Row>
  /** The status, the type and the headers. */
  head: Test<Row>
  /** Absent if the filter asks nothing of the bodies. */
  bodies?: Test<readonly Content[]>
}

const NO_HEADERS: readonly string[] = []
/** A URL whose path the list shows as it was sent, with no query or one that decoding and encoding leave alone. */
const PLAIN_URL = /^(https?):\/\/([^/?#@]+)(\/[^?#]*(?:\?[\w.~-]+=[\w.~-]*(?:&[\w.~-]+=[\w.~-]*)*)?)$/

/** Every request comes through here, so the usual one is not taken apart and put together again. */
export function requestRow({ method, url, requestHeaders }: RawExchange): Row {
  const plain = url.length <= MAX_LISTED_PATH ? PLAIN_URL.exec(url) : null
  const parts = plain ? undefined : splitUrl(url)
  const host = parts ? (parts.host ?? '') : normalHost(plain![2]!, plain![1] as 'http' | 'https')
  const path = foldCase(parts ? listedPath({ request: parts }) : plain![3]!)
  return { method, host, path, mediaType: '', status: 0, requestHeaders, responseHeaders: NO_HEADERS }
}

export function responseRow(
  { method, host, path, requestHeaders }: Row,
  { status, headers }: { status: number; headers: string[] },
): Row {
  const mediaType = mediaTypeOf(rawHeader(headers, 'content-type'))
  return { method, host, path, mediaType, status, requestHeaders, responseHeaders: headers }
}

/** `filter` must be free of the mistakes that `mistakesInRule` finds. */
export function compileMatch(filter: string): Matcher {
  const terms = parseFilter(filter)
  const part = <Subject>(
    isWanted: (key: FilterKey | undefined) => boolean,
    compile: (value: string, key: FilterKey | undefined) => Test<Subject>,
  ): Test<Subject> =>
    allOf(
      terms
        .filter(({ key }) => isWanted(key))
        .map(({ key, values, isNegated }) => {
          const test = anyOf(values.map((value) => compile(value, key)))
          return isNegated ? (subject) => !test(subject) : test
        }),
    )
  const asksOfBodies = terms.some(({ key }) => key === 'body')
  return {
    address: part((key) => ADDRESS_KEYS.includes(key), rowTest),
    head: part((key) => key !== 'body' && !ADDRESS_KEYS.includes(key), rowTest),
    bodies: asksOfBodies ? part((key) => key === 'body', bodyTest) : undefined,
  }
}

// Both join their tests beforehand, so that testing allocates nothing and a single test is called directly.
function allOf<Subject>(tests: Test<Subject>[]): Test<Subject> {
  if (tests.length === 0) return () => true
  return tests.reduce((first, second) => (subject) => first(subject) && second(subject))
}

function anyOf<Subject>(tests: Test<Subject>[]): Test<Subject> {
  return tests.reduce((first, second) => (subject) => first(subject) || second(subject))
}

function rowTest(value: string, key: FilterKey | undefined): Test<Row> {
  switch (key) {
    case undefined: {
      const words = spellingsInAddress(value).map(foldCase)
      return ({ method, status, host, path, mediaType }) => {
        const text = `${method.toLowerCase()} ${status} ${host}${path} ${mediaType}`
        return words.some((word) => text.includes(word))
      }
    }
    case 'method': {
      const wanted = value.toUpperCase()
      return ({ method }) => method === wanted
    }
    case 'host':
    case 'path': {
      const isFound = anyOf(
        spellingsInAddress(value)
          .map(foldCase)
          .map((spelling): Test<string> => {
            const pieces = `*${spelling}*`.split('*')
            return spelling.includes('*') ? (text) => fits(text, pieces) : (text) => text.includes(spelling)
          }),
      )
      return key === 'host' ? ({ host }) => isFound(host) : ({ path }) => isFound(path)
    }
    case 'type': {
      const part = foldCase(typeTermOf(value))
      return ({ mediaType }) => mediaType.includes(part)
    }
    case 'status': {
      const { least, most } = rangeOf(key, value)!
      return ({ status }) => status >= least && status <= most
    }
    case 'header': {
      const { name, part } = headerTermOf(foldCase(value))
      const pieces = name.split('*')
      const isNamed: Test<string> = name.includes('*')
        ? (text) => fits(text.toLowerCase(), pieces)
        : (text) => text.length === name.length && text.toLowerCase() === name
      return ({ requestHeaders, responseHeaders }) =>
        hasHeader(requestHeaders, isNamed, part) || hasHeader(responseHeaders, isNamed, part)
    }
    default:
      throw new Error(`A rule cannot test ${key}:.`)
  }
}

function hasHeader(headers: readonly string[], isNamed: Test<string>, part: string): boolean {
  for (let at = 0; at < headers.length; at += 2)
    if (isNamed(headers[at]!) && foldCase(headers[at + 1]!).includes(part)) return true
  return false
}

function bodyTest(value: string): Test<readonly Content[]> {
  const pattern = searchPattern(value)
  return (contents) => contents.some((content) => bodyHolds(content, pattern))
}

/** Whether the whole text is these pieces, two or more, with anything between them. Unlike a regular expression, it never backtracks. */
function fits(text: string, pieces: readonly string[]): boolean {
  if (!text.startsWith(pieces[0]!)) return false
  let at = pieces[0]!.length
  for (let index = 1; index < pieces.length - 1; index++) {
    const found = text.indexOf(pieces[index]!, at)
    if (found < 0) return false
    at = found + pieces[index]!.length
  }
  return text.length - at >= pieces.at(-1)!.length && text.endsWith(pieces.at(-1)!)
}

/** As in SQLite's LIKE, only ASCII letters have a case. */
function foldCase(text: string): string {
  const lower = text.toLowerCase()
  return lower === text ? text : text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())
}
