import { needsDecoding } from '../../../shared/bodies/search'
import { isObject } from '../../../shared/exact-json'
import { mediaTypeOf, type Exchange } from '../../../shared/exchange'
import { readBody } from '../../inference/summary/bodies'
import { hasNoPath, noiseKindOf } from '../../inference/summary/noise'
import { callsInList, procedureCallOf } from '../../inference/summary/procedures'

export type Labels = [noise: string, operation: string, isEncoded: number]

/** Spares all other requests from being parsed. */
const PROCEDURE_FIELD = /\b(?:query|operationName|variables|extensions|jsonrpc)(?:["=]|$)/
const LONGEST_PARSED = 1_000_000
const NAMES_OF_A_BATCH = 5

/** The columns of a row that take a look into the exchange. */
export function labelsOf(exchange: Exchange): Labels {
  const noise = hasNoPath(exchange.request) ? 'asset' : noiseKindOf(exchange)
  return [noise ?? '', operationOf(exchange), Number(needsDecoding(exchange))]
}

/** The GraphQL operation or JSON-RPC method that was called, or ''. */
export function operationOf({ request, response }: Exchange): string {
  const text = request.body?.text ?? ''
  const isBareQuery = text !== '' && mediaTypeOf(request.contentType) === 'application/graphql'
  const mayCall =
    isBareQuery || PROCEDURE_FIELD.test(text) || request.query.some(([name]) => PROCEDURE_FIELD.test(name))
  if (!mayCall || text.length > LONGEST_PARSED) return ''
  const sent = isBareQuery ? { query: text } : readBody(request.body, request.contentType)?.values[0]
  // A search for the words "query planner" is no operation called `planner`.
  if (isObject(sent) && typeof sent.query === 'string' && /^[^{]+$/.test(sent.query)) return ''
  const names = callsInList(sent, undefined).map(({ name }) => name)
  if (names.length > 0)
    return names.slice(0, NAMES_OF_A_BATCH).join(', ') + (names.length > NAMES_OF_A_BATCH ? ', …' : '')
  const nameGiven = (answer: unknown): string => procedureCallOf(request.query, sent, answer).name
  const isShort = (response.body?.text?.length ?? 0) <= LONGEST_PARSED
  return (
    nameGiven(undefined) ||
    (isShort ? nameGiven(readBody(response.body, response.contentType)?.values[0]) : '')
  )
}
