import { landmarksOf } from '../../../shared/bodies/search'
import type { HiddenNoise } from '../../../shared/calls/traffic'
import { rangeOf, type FilterKey, type FilterTerm, type RowState } from '../../../shared/traffic-filter'
import { FIRST_OPEN_SEQ } from '../../../shared/traffic-rows'
import { headerTermOf, spellingsInAddress, typeTermOf } from '../../../shared/traffic-terms'

/** A condition on the table `exchanges`. What the user typed is only ever among its values. */
export interface Condition {
  sql: string
  values: (string | number)[]
  /** It reads whole exchanges, through `CONTENT_JOIN`, which is some ten times slower. */
  isDeep?: boolean
}

/** SQL cannot say whether a body holds a text. It only rules out most of those that do not. */
export interface BodySearch {
  text: string
  isNegated: boolean
  mayHold: Condition
}

/** A row matches if it meets the condition and all the searches. */
export interface RowQuery {
  condition: Condition
  searches: BodySearch[]
  isNoise: Condition
  /** SQL for the rows that lack the columns that `labelsOf` fills, and cannot be judged without. */
  needsLabels: string
}

export const CONTENT_JOIN = 'CROSS JOIN exchange_contents c ON c.id = (session_key << 32) + seq'
/** A row without labels is judged by its stored text, erring towards yes. */
export const IS_ENCODED = `CASE WHEN is_encoded IS NOT NULL THEN is_encoded WHEN json GLOB '*u00[2-7]*' THEN 1
  WHEN method = 'GET' AND media_type NOT LIKE '%form%' THEN 0
  ELSE json LIKE '%x-www-form-urlencoded%' OR json LIKE '%/form-data%' END`

const MAY_NAME_OPERATION = `(method <> 'GET' OR instr(path, 'query=') OR instr(path, 'variables=') OR instr(path, 'extensions='))`
/** Roughly from the most common in stored traffic. Any other character is rarer still. */
const COMMON_CHARACTERS = 'et0aisrno1c2dlpum-.h354g6789fb_yvwkxjqz'

const TRUE: Condition = { sql: 'TRUE', values: [] }
const WORD_TEXT = `method || ' ' || status || ' ' || host || path || ' ' || media_type || ' ' || coalesce(operation, '')`
/** A request with no time was never sent, and one that is under way may still be answered. */
const UNANSWERED = `status = 0 AND seq < ${FIRST_OPEN_SEQ} AND coalesce(started_at, duration_ms) IS NOT NULL`
const LIKE = `LIKE ? ESCAPE '\\'`
/** SQLite refuses an expression that is a thousand deep, as a chain of that many terms is. */
const LONGEST_CHAIN = 100

/** `taught` holds the rows that `is:taught` matches. */
export function queryOf(
  terms: readonly FilterTerm[],
  hide: HiddenNoise | undefined,
  taught: readonly number[] = [],
): RowQuery {
  const conditions: Condition[] = []
  const searches: BodySearch[] = []
  for (const { key, values, isNegated } of terms) {
    const any = join(
      values.map((value) => test(key, value, taught)),
      'OR',
    )
    if (key === 'body') searches.push({ text: values[0]!, isNegated, mayHold: any })
    if (!isNegated) conditions.push(any)
    // A row without a size or a time gives NULL, which must count as no match.
    else if (key !== 'body') conditions.push({ ...any, sql: `${any.sql} IS NOT TRUE` })
  }
  return {
    condition: join([TRUE, ...conditions], 'AND'),
    searches,
    isNoise: hide ? isNoise(hide) : { sql: 'FALSE', values: [] },
    needsLabels: hide
      ? 'noise IS NULL'
      : terms.some(({ key }) => !key)
        ? `noise IS NULL AND ${MAY_NAME_OPERATION}`
        : 'FALSE',
  }
}

function isNoise({ kinds, hosts }: HiddenNoise): Condition {
  const among = 'IN (SELECT value FROM json_each(?))'
  return {
    // Whoever wrote a rule wants to see what it touched.
    sql: `rules IS NULL AND (noise ${among} OR (noise = '' AND host ${among}))`,
    values: [JSON.stringify(kinds), JSON.stringify(hosts)],
  }
}

function join(conditions: Condition[], word: 'AND' | 'OR'): Condition {
  const half = conditions.length >> 1
  if (conditions.length > LONGEST_CHAIN)
    return join([join(conditions.slice(0, half), word), join(conditions.slice(half), word)], word)
  return {
    sql: `(${conditions.map(({ sql }) => `(${sql})`).join(` ${word} `)})`,
    values: conditions.flatMap(({ values }) => values),
    isDeep: conditions.some(({ isDeep }) => isDeep),
  }
}

function test(key: FilterKey | undefined, value: string, taught: readonly number[]): Condition {
  switch (key) {
    case undefined:
      return inAddress(WORD_TEXT, value, containing)
    case 'method':
      return { sql: 'method = ?', values: [value.toUpperCase()] }
    case 'host':
    case 'path':
      return inAddress(key, value, (text) => containing(text).replaceAll('*', '%'))
    case 'type':
      return { sql: `media_type ${LIKE}`, values: [containing(typeTermOf(value))] }
    case 'status':
    case 'size':
    case 'time': {
      const { least, most } = rangeOf(key, value)!
      return { sql: `${key === 'time' ? 'duration_ms' : key} BETWEEN ? AND ?`, values: [least, most] }
    }
    case 'body':
      return mayBeInBodies(value)
    case 'header':
      return inHeaders(value)
    case 'is':
      return inState(value.toLowerCase() as RowState, taught)
  }
}

function inAddress(column: string, typed: string, patternOf: (text: string) => string): Condition {
  return join(
    spellingsInAddress(typed).map((spelling) => ({
      sql: `${column} ${LIKE}`,
      values: [patternOf(spelling)],
    })),
    'OR',
  )
}

function inState(state: RowState, taught: readonly number[]): Condition {
  switch (state) {
    case 'failed':
      return join([{ sql: UNANSWERED, values: [] }, inContent(`json ->> '$.error' IS NOT NULL`, [])], 'OR')
    case 'taught':
      return { sql: 'seq IN (SELECT value FROM json_each(?))', values: [JSON.stringify(taught)] }
    case 'ruled':
      return { sql: 'rules IS NOT NULL', values: [] }
    case 'websocket':
      return { sql: 'status = 101', values: [] }
  }
}

function mayBeInBodies(text: string): Condition {
  const all = landmarksOf(text)
  const landmarks = [...all.slice(0, 1).map((spellings) => spellings.map(fromRarest)), ...all].map(
    (spellings) =>
      join(
        spellings.map((spelling) => inContent(`json ${LIKE}`, [containing(spelling)])),
        'OR',
      ),
  )
  return join([join([TRUE, ...landmarks], 'AND'), inContent(IS_ENCODED, [])], 'OR')
}

/** LIKE stops wherever a pattern's first character stands, so an ending that starts with a rare one is found sooner. */
function fromRarest(text: string): string {
  const rarities = Array.from(text.slice(0, -2), (char) =>
    (COMMON_CHARACTERS + char).toLowerCase().indexOf(char.toLowerCase()),
  )
  return text.slice(Math.max(0, rarities.indexOf(Math.max(...rarities))))
}

/** `name`, or `name=part of its value`. */
function inHeaders(text: string): Condition {
  const { name, part } = headerTermOf(text)
  const among = (message: string): string =>
    `EXISTS (SELECT 1 FROM json_each(c.json, '$.${message}.headers') WHERE value ->> 0 ${LIKE} AND value ->> 1 ${LIKE})`
  const patterns = [literal(name).replaceAll('*', '%'), containing(part)]
  return inContent(`${among('request')} OR ${among('response')}`, [...patterns, ...patterns])
}

function inContent(sql: string, values: string[]): Condition {
  return { sql, values, isDeep: true }
}

function containing(text: string): string {
  return `%${literal(text)}%`
}

function literal(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&')
}
