import type { TrafficValues } from '../../../shared/calls/traffic'
import { FILTER_KEYS, parseFilter, quoteFilterValue, type FilterKey } from '../../../shared/traffic-filter'

export interface Suggestion {
  /** Takes the place of the term that is being typed. One that ends in a colon still needs its value. */
  text: string
  meaning: string
}

const MOST_SUGGESTIONS = 10

const KEYS: Record<FilterKey, string> = {
  status: 'A status or a class of them, such as 404 or 4xx',
  method: 'The request’s method',
  host: 'Part of the host',
  path: 'Part of the path or query; * stands for anything',
  type: 'The response’s media type',
  body: 'Text in a body or a WebSocket message',
  header: 'A header’s name, or name=value',
  size: 'The response’s size, such as >100kb',
  time: 'How long it took, such as >500ms',
  is: 'Failed, a WebSocket, or taught the spec something',
}

const USUAL_VALUES: Partial<Record<FilterKey, Record<string, string>>> = {
  status: { '2xx': 'Successes', '3xx': 'Redirects', '4xx': 'Client errors', '5xx': 'Server errors' },
  type: {
    json: 'JSON responses',
    html: 'Pages',
    js: 'Scripts',
    image: 'Images',
    events: 'Server-sent events',
  },
  size: { '>100kb': 'Responses over 100 kB', '>1mb': 'Responses over 1 MB' },
  time: { '>500ms': 'Slower than half a second', '>2s': 'Slower than two seconds' },
  header: { authorization: 'Requests with credentials', 'set-cookie': 'Responses that set a cookie' },
  is: {
    failed: 'No response, or one that broke off',
    taught: 'Taught the spec something',
    websocket: 'WebSocket connections',
    ruled: 'Touched by a proxy rule',
  },
}

/** What the term being typed could become. `seen` completes it from the session's own traffic. */
export function suggestionsFor(typed: string, seen: TrafficValues | undefined): Suggestion[] {
  const sign = typed.startsWith('-') ? '-' : ''
  const bare = typed.slice(sign.length)
  const [term] = parseFilter(bare)
  const found = term?.key ? completeValue(term.key, bare, seen) : completeWord(term?.values[0] ?? '', seen)
  return found
    .slice(0, MOST_SUGGESTIONS)
    .map(({ text, meaning }) => ({ text: sign + text, meaning: sign ? `Leave out: ${meaning}` : meaning }))
}

function completeWord(word: string, seen: TrafficValues | undefined): Suggestion[] {
  const lower = word.toLowerCase()
  const keys = FILTER_KEYS.filter((key) => key.startsWith(lower)).map((key) => ({
    text: `${key}:`,
    meaning: KEYS[key],
  }))
  if (word === '') return keys
  const values = FILTER_KEYS.flatMap((key) =>
    choicesOf(key, seen)
      .filter(([value]) => value.toLowerCase().startsWith(lower))
      .map(([value, meaning]) => ({ text: `${key}:${value}`, meaning })),
  )
  const inBodies = { text: `body:${quoteFilterValue(word)}`, meaning: 'Search in bodies' }
  return [...[...keys, ...values].slice(0, MOST_SUGGESTIONS - 1), inBodies]
}

function completeValue(key: FilterKey, typed: string, seen: TrafficValues | undefined): Suggestion[] {
  const cut = Math.max(key.length, typed.lastIndexOf(',')) + 1
  const start = typed.slice(cut).toLowerCase()
  const found = choicesOf(key, seen)
    .filter(([value]) => (key === 'status' ? value.startsWith(start) : value.toLowerCase().includes(start)))
    .map(([value, meaning]) => ({ text: typed.slice(0, cut) + value, meaning }))
  return found.length > 0 || start !== '' ? found : [{ text: typed, meaning: KEYS[key] }]
}

function choicesOf(
  key: FilterKey,
  seen: Partial<Record<FilterKey, string[]>> | undefined,
): [value: string, meaning: string][] {
  const own = (seen?.[key] ?? []).map((value): [string, string] => [
    quoteFilterValue(value),
    'Seen in this session',
  ])
  return [...Object.entries(USUAL_VALUES[key] ?? {}), ...own]
}
