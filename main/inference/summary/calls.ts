import type { ExchangeDocs } from '../../../shared/exchange'
import { addCount, entryOf } from '../collections'
import { addSentCookie } from './cookies'
import { createShape, MAX_FIELDS, mergeShape, type Shape } from './shape'
import { mergeHashesByPlace, type HashesByPlace } from './value-hashes'

/** What is known of the exchanges with one method and path. */
export interface Calls {
  count: number
  /** When the first was made, in milliseconds since the epoch, if that is known. */
  firstAt?: number
  /** Requests that were answered with an error are kept apart, since they may have been malformed. */
  accepted: Requests | undefined
  rejected: Requests | undefined
  /** By status. */
  responses: Map<number, Responses>
  /** What authors wrote, each different text once, by its JSON. */
  docs: Map<string, ExchangeDocs> | undefined
  /** Of a WebSocket: the shapes of its messages by kind, under the keys that `foldMessages` makes. */
  messages?: Content
}

export interface Requests {
  count: number
  /** The query of each request that had one, as an object. */
  query: Shape | undefined
  /** How often each name in the query came without a value, as in `?pretty`. */
  bareWords: Map<string, number> | undefined
  /** The API's own headers in each request that had any, as an object. */
  headers: Shape | undefined
  /** How many had headers recorded at all. One that was answered from a cache has none. */
  withHeaders: number
  /** How often a proxy rule set or removed each header, so that those requests say nothing about it. */
  ruledHeaders?: Map<string, number>
  /** How often each set of credentials was sent: their ids joined by newlines, or '' for none. */
  credentials: Map<string, number>
  /** How often each cookie came, by name, in the requests with no other kind of credential. */
  cookies: Map<string, number> | undefined
  content: Content
  /** The values that may have come from a response. Absent from rejected requests and older summaries. */
  sent?: HashesByPlace
}

export interface Responses {
  count: number
  /** The names of the headers worth describing. Their values are kept by the site. */
  headers: string[]
  content: Content
  /** The values that a later request may send. Absent from errors and older summaries. */
  given?: HashesByPlace
}

/** By media type. */
export type Content = Map<string, Bodies>

export interface Bodies {
  count: number
  /**
   * By the procedure that the request named, as in GraphQL and JSON-RPC, and otherwise under ''.
   * Empty when no body could be read. For a stream, a shape describes one item.
   */
  shapes: Map<string, Shape>
}

/** Takes the place of all procedures once they are too many. */
export const ANY_PROCEDURE = '*'
const MAX_PROCEDURES = 500
const MAX_DOCS = 16

export function createCalls(): Calls {
  return {
    count: 0,
    firstAt: undefined,
    accepted: undefined,
    rejected: undefined,
    responses: new Map(),
    docs: undefined,
  }
}

export function noteTime(calls: Calls, time: number = NaN): void {
  if (time < (calls.firstAt ?? Infinity)) calls.firstAt = time
}

export function createRequests(): Requests {
  return {
    count: 0,
    query: undefined,
    bareWords: undefined,
    headers: undefined,
    withHeaders: 0,
    credentials: new Map(),
    cookies: undefined,
    content: new Map(),
  }
}

export function responsesOf(calls: Calls, status: number): Responses {
  return entryOf(calls.responses, status, () => ({ count: 0, headers: [], content: new Map() }))
}

export function addHeaderName({ headers }: Responses, name: string): void {
  if (!headers.includes(name)) headers.push(name)
}

export function bodiesOf(content: Content, mediaType: string): Bodies {
  return entryOf(content, mediaType, () => ({ count: 0, shapes: new Map() }))
}

export function shapeOf({ shapes }: Bodies, procedure: string): Shape {
  const known = shapes.get(procedure) ?? shapes.get(ANY_PROCEDURE)
  if (known) return known
  if (procedure !== ANY_PROCEDURE && shapes.size < MAX_PROCEDURES)
    return entryOf(shapes, procedure, createShape)
  const all = createShape()
  for (const shape of shapes.values()) mergeShape(all, shape)
  shapes.clear()
  shapes.set(ANY_PROCEDURE, all)
  return all
}

export function addDocs(calls: Calls, docs: ExchangeDocs): void {
  calls.docs ??= new Map()
  calls.docs.set(JSON.stringify(docs), docs)
  if (calls.docs.size > MAX_DOCS) calls.docs.delete([...calls.docs.keys()].sort().at(-1)!)
}

export function mergeCalls(into: Calls, from: Calls): void {
  into.count += from.count
  noteTime(into, from.firstAt)
  if (from.accepted) mergeRequests((into.accepted ??= createRequests()), from.accepted)
  if (from.rejected) mergeRequests((into.rejected ??= createRequests()), from.rejected)
  for (const [status, responses] of from.responses) {
    const target = responsesOf(into, status)
    target.count += responses.count
    for (const name of responses.headers) addHeaderName(target, name)
    mergeContent(target.content, responses.content)
    if (responses.given) mergeHashesByPlace((target.given ??= new Map()), responses.given)
  }
  if (from.messages) mergeContent((into.messages ??= new Map()), from.messages)
  for (const docs of from.docs?.values() ?? []) addDocs(into, docs)
}

/** Past as many as a query has fields, the query itself keeps no names. */
export function addBareWord(requests: Requests, word: string, count: number = 1): void {
  const words = (requests.bareWords ??= new Map())
  if (words.size < 2 * MAX_FIELDS || words.has(word)) addCount(words, word, count)
}

function mergeRequests(into: Requests, from: Requests): void {
  into.count += from.count
  into.withHeaders += from.withHeaders
  if (from.query) mergeShape((into.query ??= createShape()), from.query)
  for (const [word, count] of from.bareWords ?? []) addBareWord(into, word, count)
  if (from.headers) mergeShape((into.headers ??= createShape()), from.headers)
  for (const [name, count] of from.ruledHeaders ?? [])
    addCount((into.ruledHeaders ??= new Map()), name, count)
  for (const [credentials, count] of from.credentials) addCount(into.credentials, credentials, count)
  for (const [name, count] of from.cookies ?? []) addSentCookie((into.cookies ??= new Map()), name, count)
  mergeContent(into.content, from.content)
  if (from.sent) mergeHashesByPlace((into.sent ??= new Map()), from.sent)
}

function mergeContent(into: Content, from: Content): void {
  for (const [mediaType, bodies] of from) {
    const target = bodiesOf(into, mediaType)
    target.count += bodies.count
    for (const [procedure, shape] of bodies.shapes) mergeShape(shapeOf(target, procedure), shape)
  }
}
