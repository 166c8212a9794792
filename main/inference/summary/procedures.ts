// Which procedure a request calls, where one URL serves many: GraphQL and JSON-RPC.
import { isObject } from '../../../shared/exact-json'
import type { Pair } from '../../../shared/exchange'

type Fields = Record<string, unknown>

/** What an exchange says to a server of procedures. */
export interface ProcedureCall {
  /** '' if it names none. */
  name: string
  /** GraphQL's variables, where they travel as JSON text in a query or a form. */
  variables?: unknown
}

/** A key of `Requests.content` that is no media type. It holds `ProcedureCall.variables`, by procedure. */
export const VARIABLES = '?variables'

const NO_CALL: ProcedureCall = { name: '' }
const NAME = /^[A-Za-z_][\w./]{0,79}$/
/** The operation's name, or else its first field. */
const GRAPHQL_NAME =
  /^\s*(?:(?:query|mutation|subscription)\b\s*(?:(\w+)|(?:\([^)]*\)\s*)?\{\s*(\w+))|\{\s*(\w+))/
const GRAPHQL_FIELD = /^(?:query|operationName|variables|extensions)$/

/** `sent` and `answer` are the parsed bodies. */
export function procedureCallOf(query: readonly Pair[], sent: unknown, answer: unknown): ProcedureCall {
  if (isObject(sent)) {
    const name = nameIn(sent) || persistedName(sent, answer)
    if (name) return { name, variables: parsed(sent.variables) }
  }
  if (!query.some(([name]) => GRAPHQL_FIELD.test(name))) return NO_CALL
  const fields: Fields = Object.fromEntries(query)
  // A search may well have a parameter called `query`, with braces in it.
  const isGraphql =
    'variables' in fields ||
    'extensions' in fields ||
    (isObject(answer) && ('data' in answer || 'errors' in answer))
  const name = isGraphql ? nameIn(fields) || persistedName(fields, answer) : ''
  return name ? { name, variables: parsed(fields.variables) } : NO_CALL
}

/** The calls of a batch that is sent as a list, each with its answer. */
export function callsInList(
  sent: unknown,
  answer: unknown,
): { name: string; sent: unknown; answer: unknown }[] {
  if (!Array.isArray(sent) || !sent.every((call) => isObject(call) && nameIn(call))) return []
  const answers: unknown[] = Array.isArray(answer) ? answer : []
  const byId = new Map(answers.flatMap((each) => (isObject(each) ? [[each.id, each]] : [])))
  // JSON-RPC may answer in any order, and answers no call that lacks an id.
  return (sent as Fields[]).map((call, index) => ({
    name: nameIn(call),
    sent: call,
    answer: 'jsonrpc' in call ? (call.id === undefined ? undefined : byId.get(call.id)) : answers[index],
  }))
}

function nameIn({ query, operationName, jsonrpc, params, method }: Fields): string {
  let name: unknown
  if (jsonrpc !== undefined || params !== undefined) name = method
  else if (typeof operationName === 'string' && operationName) name = operationName
  else if (typeof query === 'string') name = GRAPHQL_NAME.exec(query.slice(0, 500))?.slice(1).find(Boolean)
  return typeof name === 'string' && NAME.test(name) ? name : ''
}

/** A persisted query is sent as an id or a hash. Like any other without a name, it goes by its first field. */
function persistedName(fields: Fields, answer: unknown): string {
  if (fields.query !== undefined || (fields.variables === undefined && fields.extensions === undefined))
    return ''
  const hasId = Object.keys(fields).some((key) =>
    /^(?:(?:doc|document|query)_?)?(?:id|hash)$|^extensions$/i.test(key),
  )
  const [first = ''] = hasId && isObject(answer) && isObject(answer.data) ? Object.keys(answer.data) : []
  return NAME.test(first) ? first : ''
}

function parsed(text: unknown): unknown {
  try {
    return typeof text === 'string' ? JSON.parse(text) : undefined
  } catch {
    return undefined
  }
}
