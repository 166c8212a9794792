// A GraphQL request as one text: each query laid out, with its variables below it.
import { isObject, parseExact, stringifyExact } from '../../../../shared/exact-json'
import type { Pair } from '../../../../shared/exchange'
import { jsonLines } from './json'
import { bracketOutline, type Outline } from './outline'

const DOCUMENT =
  /^(?:\s|#.*\n)*(?:(?:query|mutation|subscription|fragment)\b[\w\s]*[({@]|\{\s*(?:#|\.\.\.|\w+(?:\s*[({:,}@]|\s+[\w.#])))/
const TOKEN = /"""[^]*?(?:"""|$)|"(?:[^"\\\n]|\\.)*"?|#.*|\.\.\.|[$@]?-?\w+(?:\.\d+)?(?:[eE]?[+-]\d+)?|\S/g
/** Real requests stay far below this, and each JSON body would otherwise be parsed to find out. */
const LONGEST_REQUEST = 1_000_000

/** For a JSON body with one request or a batch of them. Anything else gives `undefined`. */
export function graphqlOutlineOfJson(text: string): Outline | undefined {
  if (text.length > LONGEST_REQUEST || !text.includes('"query"')) return undefined
  try {
    const requests = [parseExact(text)].flat()
    const isRequest = (each: unknown): each is Record<string, unknown> =>
      isObject(each) && typeof each.query === 'string' && DOCUMENT.test(each.query)
    if (requests.length === 0 || !requests.every(isRequest)) return undefined
    return bracketOutline('graphql', (requests as Record<string, unknown>[]).flatMap(blocksOf).join('\n\n'))
  } catch {
    return undefined
  }
}

/** For a request by GET, whose `variables` and `extensions` are JSON. */
export function graphqlOutlineOfQuery(parameters: readonly Pair[]): Outline | undefined {
  const valueOf = (wanted: string): string | undefined => parameters.find(([name]) => name === wanted)?.[1]
  const query = valueOf('query')
  if (!query || !DOCUMENT.test(query)) return undefined
  const others = ['variables', 'extensions'].flatMap((name) =>
    valueOf(name) ? `# ${name}\n${jsonLines(valueOf(name)!)}` : [],
  )
  return bracketOutline('graphql', [queryLines(query), ...others].join('\n\n'))
}

export function graphqlOutline(query: string): Outline {
  return bracketOutline('graphql', queryLines(query))
}

function blocksOf({ query, ...rest }: Record<string, unknown>): string[] {
  const others = Object.entries(rest).flatMap(([name, value]) => {
    const json = stringifyExact(value)
    const isInQuery = name === 'operationName' && String(query).includes(String(value))
    return json === 'null' || json === '{}' || isInQuery ? [] : `# ${name}\n${jsonLines(json)}`
  })
  return [queryLines(String(query)), ...others]
}

/** One field to a line, with its arguments beside it. */
function queryLines(query: string): string {
  let text = ''
  let previous = ''
  let beforePrevious = ''
  let selections = 0
  let parentheses = 0
  for (const [token] of query.matchAll(TOKEN)) {
    if (token === ',' && parentheses === 0) continue
    const isInline = parentheses > 0
    if (token === '(') parentheses++
    else if (token === ')') parentheses = Math.max(0, parentheses - 1)
    else if (!isInline && token === '}') selections = Math.max(0, selections - 1)
    const continues = [':', '...'].includes(previous) || (previous === 'on' && beforePrevious === '...')
    const startsField = selections > 0 && !continues && /^(?:[A-Za-z_]|\.\.\.)/.test(token)
    if (previous === '') text += ''
    else if (!isInline && previous === '}' && selections === 0 && token !== '}') text += '\n\n'
    else if (previous[0] === '#' || (!isInline && (token === '}' || token[0] === '#' || startsField)))
      text += '\n'
    else if (
      !/^[():,!\]]$/.test(token) &&
      !/^[([]$/.test(previous) &&
      (previous !== '...' || /^(?:on$|[{@])/.test(token))
    )
      text += ' '
    if (!isInline && token === '{') selections++
    text += token
    ;[beforePrevious, previous] = [previous, token]
  }
  return text
}
