// The traffic filter, applied to an exchange under way. It must agree with the SQL that filters the list.
import { bodyHolds, searchPattern } from '../../../shared/bodies/search'
import { mediaTypeOf, type ExchangeResponse } from '../../../shared/exchange'
import { ADDRESS_KEYS } from '../../../shared/rules/rule'
import { parseFilter, rangeOf, type FilterKey } from '../../../shared/traffic-filter'
import { listedPath } from '../../../shared/traffic-rows'
import { headerTermOf, spellingsInAddress, typeTermOf } from '../../../shared/traffic-terms'
import { splitUrl } from '../../traffic/url'
import { rawHeader, type RawExchange } from '../raw-exchange'

/** What the list would show of an exchange so far. */
export interface Row {
  method: string
  /** These three have their ASCII letters in lower case. */
  host: string
  path: string
  mediaType: string
  status: number
  /** Of both messages, as alternating names and values. */
  headers: readonly string[]
}

export type Content = Pick<ExchangeResponse, 'contentType' | 'body'>

/** A filter in three parts, so that no body is read for an exchange that its head rules out. */
export interface Matcher {
  address(row: Row): boolean
  /** Includes `address`. */
  head(row: Row): boolean
  /** Absent if the filter asks nothing of the bodies. */
  bodies?(contents: readonly Content[]): boolean
}

export function requestRow({ method, url, requestHeaders: headers }: RawExchange): Row {
  const parts = splitUrl(url)
  return {
    method,
    host: parts.host ?? '',
    path: foldCase(listedPath({ request: parts })),
    mediaType: '',
    status: 0,
    headers,
  }
}

export function responseRow(request: Row, { status, headers }: { status: number; headers: string[] }): Row {
  const mediaType = mediaTypeOf(rawHeader(headers, 'content-type'))
  return { ...request, status, mediaType, headers: [...request.headers, ...headers] }
}

/** `filter` must be free of the mistakes that `mistakesInRule` finds. */
export function compileMatch(filter: string): Matcher {
  const terms = parseFilter(filter)
  const allOf = <Subject>(
    isWanted: (key: FilterKey | undefined) => boolean,
    compile: (value: string, key: FilterKey | undefined) => (subject: Subject) => boolean,
  ): ((subject: Subject) => boolean) => {
    const tests = terms
      .filter(({ key }) => isWanted(key))
      .map(({ key, values, isNegated }) => ({ isNegated, any: values.map((value) => compile(value, key)) }))
    return (subject) => tests.every(({ isNegated, any }) => any.some((test) => test(subject)) !== isNegated)
  }
  const asksOfBodies = terms.some(({ key }) => key === 'body')
  return {
    address: allOf((key) => ADDRESS_KEYS.includes(key), rowTest),
    head: allOf((key) => key !== 'body', rowTest),
    bodies: asksOfBodies ? allOf((key) => key === 'body', bodyTest) : undefined,
  }
}

function rowTest(value: string, key: FilterKey | undefined): (row: Row) => boolean {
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
      const patterns = spellingsInAddress(value).map((spelling) => foldCase(`*${spelling}*`).split('*'))
      return (row) => patterns.some((pieces) => fits(row[key], pieces))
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
      return ({ headers }) =>
        headers.some(
          (text, at) =>
            at % 2 === 0 && fits(text.toLowerCase(), pieces) && foldCase(headers[at + 1]!).includes(part),
        )
    }
    default:
      throw new Error(`A rule cannot test ${key}:.`)
  }
}

function bodyTest(value: string): (contents: readonly Content[]) => boolean {
  const pattern = searchPattern(value)
  return (contents) => contents.some((content) => bodyHolds(content, pattern))
}

/** Whether the whole text is these pieces with anything between them. Unlike a regular expression, it never backtracks. */
function fits(text: string, pieces: readonly string[]): boolean {
  if (pieces.length === 1) return text === pieces[0]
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
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase())
}
