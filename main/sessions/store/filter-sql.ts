import { rangeOf, type FilterKey, type FilterTerm, type RowState } from '../../../shared/traffic-filter'
import { FIRST_OPEN_SEQ } from '../../../shared/traffic-rows'
import { headerTermOf, spellingsInAddress, typeTermOf } from '../../../shared/traffic-terms'

/** A condition on the table `exchanges`. What the user typed is only ever among its values. */
export interface Condition {
  sql: string
  values: (string | number)[]
  /** It reads whole exchanges, which is some twenty times slower. */
  isDeep?: boolean
}

const WORD_TEXT = `method || ' ' || status || ' ' || host || path || ' ' || media_type`
/** A request with no time was never sent, and one that is under way may still be answered. */
const UNANSWERED = `status = 0 AND seq < ${FIRST_OPEN_SEQ} AND coalesce(started_at, duration_ms) IS NOT NULL`
const LIKE = `LIKE ? ESCAPE '\\'`
/** SQLite refuses an expression that is a thousand deep, as a chain of that many terms is. */
const LONGEST_CHAIN = 100

/** `taught` holds the rows that `is:taught` matches. */
export function conditionOf(terms: readonly FilterTerm[], taught: readonly number[] = []): Condition {
  const conditions = terms.map(({ key, values, isNegated }): Condition => {
    const any = join(
      values.map((value) => test(key, value, taught)),
      'OR',
    )
    // A row without a size or a time gives NULL, which must count as no match.
    return isNegated ? { ...any, sql: `${any.sql} IS NOT TRUE` } : any
  })
  return join([{ sql: 'TRUE', values: [] }, ...conditions], 'AND')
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
      return inBodies(value)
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
    case 'websocket':
      return { sql: 'status = 101', values: [] }
  }
}

function inBodies(text: string): Condition {
  const holds = (source: string, body: string): string =>
    `(${source} ->> '${body}.encoding' IS NULL AND ${source} ->> '${body}.text' ${LIKE})`
  const inFrames = `EXISTS (SELECT 1 FROM json_each(c.json, '$.frames') WHERE ${holds('value', '$.body')})`
  // Looking through the stored text first spares nearly every row from being parsed.
  const asStored = containing(JSON.stringify(text).slice(1, -1))
  return inContent(
    `json ${LIKE} AND (${holds('json', '$.request.body')} OR ${holds('json', '$.response.body')} OR ${inFrames})`,
    [asStored, ...Array<string>(3).fill(containing(text))],
  )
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
  const content = 'SELECT 1 FROM exchange_contents c WHERE c.id = (session_key << 32) + seq'
  return { sql: `EXISTS (${content} AND (${sql}))`, values, isDeep: true }
}

function containing(text: string): string {
  return `%${literal(text)}%`
}

function literal(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&')
}
