// The language of the traffic filter: words, and terms such as `status:4xx` or `-host:cdn`. A row must meet them all.

export const FILTER_KEYS = [
  'status',
  'method',
  'host',
  'path',
  'type',
  'body',
  'header',
  'size',
  'time',
  'is',
] as const
export type FilterKey = (typeof FILTER_KEYS)[number]

/** What may follow `is:`. */
const ROW_STATES = ['failed', 'taught', 'websocket', 'ruled'] as const
export type RowState = (typeof ROW_STATES)[number]

export interface FilterTerm {
  /** As it was typed. */
  source: string
  /** Absent for a plain word. */
  key?: FilterKey
  /** A row must match one of them. Empty while nothing follows the colon. */
  values: string[]
  isNegated: boolean
}

/** Both ends count. */
export interface NumberRange {
  least: number
  most: number
}

const PIECE = String.raw`"(?:[^"]|"")*"?|[^\s"]`
/** JSON is typed as it is shown, so the space in `body:"a": 1, "b": 2` ends no term. */
const SPACE_IN_JSON = String.raw`(?<=":) (?!-?(?:${FILTER_KEYS.join('|')}):)|(?<=":.*,) (?="|$)`
const TERM = new RegExp(`-?body:(?:${PIECE}|${SPACE_IN_JSON})*|(?:${PIECE})+`, 'gi')
const QUOTED = /^"((?:[^"]|"")*)"?$/
/** The others take free text, in which a comma is a comma. */
const TAKES_A_LIST = new Set<FilterKey | undefined>(['status', 'method', 'host', 'type', 'is'])
const UNITS = {
  size: new Map([
    ['', 1],
    ['b', 1],
    ['kb', 1e3],
    ['mb', 1e6],
    ['gb', 1e9],
  ]),
  time: new Map([
    ['', 1],
    ['ms', 1],
    ['s', 1e3],
    ['min', 6e4],
  ]),
  status: new Map([['', 1]]),
}
const EXAMPLES = { status: '404, 4xx or >=500', size: '>100kb or <1mb', time: '>500ms or <2s' }

export function parseFilter(text: string): FilterTerm[] {
  return (text.match(TERM) ?? []).map(parseTerm)
}

function parseTerm(source: string): FilterTerm {
  const isNegated = source.length > 1 && source.startsWith('-')
  const bare = isNegated ? source.slice(1) : source
  const key = FILTER_KEYS.find((each) => bare.toLowerCase().startsWith(`${each}:`))
  const written = key ? bare.slice(key.length + 1) : bare
  const value = key === 'body' && !QUOTED.test(written) ? asJson(written) : unquote(written)
  return {
    source,
    key,
    isNegated,
    values: (TAKES_A_LIST.has(key) ? value.split(',') : [value]).filter(Boolean),
  }
}

function unquote(written: string): string {
  return written.startsWith('"') ? written.slice(1).replace(/""?/g, (quotes) => quotes.slice(1)) : written
}

/** Its quotes are its own, but for a pair around it all. */
function asJson(written: string): string {
  return /^""[^"].*"$/s.test(written) ? written.slice(1, -1) : written
}

/** Writes a value so that it reads back the same. */
export function quoteFilterValue(value: string): string {
  return /[\s"]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value
}

/** A size or a time without a sign means "at least". */
export function rangeOf(key: keyof typeof UNITS, value: string): NumberRange | undefined {
  const [, digit] = (key === 'status' && /^(\d)(?:xx)?$/i.exec(value)) || []
  if (digit) return { least: Number(digit) * 100, most: Number(digit) * 100 + 99 }
  const [, sign, amount, unit = ''] = /^([<>]=?|=)?(\d+(?:\.\d+)?)([a-z]*)$/i.exec(value) ?? []
  const bound = Number(amount) * (UNITS[key].get(unit.toLowerCase()) ?? Number.NaN)
  if (!Number.isFinite(bound)) return undefined
  const relation = sign ?? (key === 'status' ? '=' : '>=')
  const hair = relation.endsWith('=') ? 0 : 0.001
  return {
    least: relation.startsWith('<') ? 0 : bound + hair,
    most: relation.startsWith('>') ? Number.MAX_SAFE_INTEGER : bound - hair,
  }
}

/** Why a term cannot be applied, if it cannot. */
export function problemOf({ key, values }: FilterTerm): string | undefined {
  if (key === 'is' && !values.every((value) => ROW_STATES.includes(value.toLowerCase() as RowState)))
    return `After is: comes one of ${ROW_STATES.join(', ')}.`
  if ((key === 'status' || key === 'size' || key === 'time') && !values.every((value) => rangeOf(key, value)))
    return `Write a ${key} like ${EXAMPLES[key]}.`
  return undefined
}

/** The terms that take effect. Those that are half typed or wrong do not. */
export function appliedTerms(text: string): FilterTerm[] {
  return parseFilter(text).filter((term) => term.values.length > 0 && !problemOf(term))
}

/** The texts that a filter's rows hold in a body, for showing where. */
export function searchedInBodies(text: string): string[] {
  return appliedTerms(text).flatMap(({ key, values, isNegated }) =>
    key === 'body' && !isNegated ? values : [],
  )
}

export function asksForLessons(terms: readonly FilterTerm[]): boolean {
  return terms.some(
    ({ key, values }) => key === 'is' && values.some((value) => value.toLowerCase() === 'taught'),
  )
}
