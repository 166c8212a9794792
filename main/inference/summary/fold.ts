import type { Exchange, ExchangeRequest } from '../../../shared/exchange'
import { genuineExchange, splitRuledHeaders } from '../../../shared/intervention'
import { createKnownSecrets, learnSecrets } from '../../../shared/secrets'
import { addCount, entryOf } from '../collections'
import { readBody, type ReadBody } from './bodies'
import { splitBatch } from './batches'
import {
  addBareWord,
  addDocs,
  addHeaderName,
  bodiesOf,
  createRequests,
  noteTime,
  responsesOf,
  shapeOf,
} from './calls'
import type { Content, Requests, Responses } from './calls'
import { addSentCookie, observeSetCookie } from './cookies'
import { addSpelling } from './header-spellings'
import { describedName, mayHoldCredentials, partsOf } from './headers'
import { addIdentifier, scopeOf } from './identifiers'
import { foldMessages } from './messages'
import { hasNoPath, noiseKindOf } from './noise'
import { NO_CONTEXT, observe, type ObserveContext } from './observer'
import { observeText, pairsToObject } from './pairs'
import { noteGiven, noteGivenHeader, noteSent } from './passed-values'
import { callsOf, decodeSegment, isTooDeep, walkPath } from './path-tree'
import { notePeople } from './people'
import { callsInList, procedureCallOf, VARIABLES } from './procedures'
import { isBlank, queryToObject } from './query-values'
import { standingOf, type Standing } from './samples'
import { createShape } from './shape'
import { siteOf, type Site, type Summary } from './summary'
import { WrittenNumbers } from './written-numbers'

const SET_COOKIE = /^set-cookie$/i
const HANDED_ON = /(?:token|-id)$/i
const COLLECTION = /^[a-z][a-z_-]*$/

/** Adds one exchange to `summary`, and returns `summary`. */
export function fold(summary: Summary, exchange: Exchange): Summary {
  summary.exchanges++
  learnSecrets((summary.secrets ??= createKnownSecrets()), exchange)
  const genuine = genuineExchange(exchange)
  if (!genuine) summary.madeUp = (summary.madeUp ?? 0) + 1
  // A refusal may be the rule's doing. Otherwise, the headers that it left alone are evidence like any others.
  else if (exchange.intervention?.request && genuine.response.status < 400) {
    const { kept, ruled } = splitRuledHeaders(exchange)
    const request = { ...genuine.request, headers: kept }
    for (const call of splitBatch({ ...genuine, request })) foldCall(summary, call, ruled)
  } else for (const call of splitBatch(genuine)) foldCall(summary, call)
  return summary
}

function foldCall(summary: Summary, exchange: Exchange, ruledHeaders?: string[]): void {
  const { request, response, docs } = exchange
  const { path, pathTemplate } = request
  if (isTooDeep(pathTemplate ?? path)) {
    summary.tooDeep++
    return
  }
  const site = siteOf(summary, originOf(request), hasNoPath(request) ? 'asset' : noiseKindOf(exchange))
  site.exchanges++
  if (hasNoPath(request)) return

  if (!site.noise) for (const text of textsOf(exchange)) notePeople((summary.people ??= new Set()), text)
  const steps = walkPath(site.root, request, summary.keptEdges)
  const calls = callsOf(steps[steps.length - 1]!.node, request.method)
  calls.count++
  if (exchange.timestamp) noteTime(calls, Date.parse(exchange.timestamp))
  if (docs) addDocs(calls, docs)
  if (exchange.frames && !site.noise) foldMessages(calls, exchange)
  const { entities, identifiers } = site
  const scope = scopeOf(steps.findLast(({ folded }) => COLLECTION.test(folded))?.folded ?? '')
  const sent = readBody(request.body, request.contentType)
  const answer = mayHaveContent(exchange) ? readBody(response.body, response.contentType) : undefined
  const { name: procedure, variables } = procedureCallOf(request.query, sent?.values[0], answer?.values[0])
  const listed = callsInList(sent?.values[0], answer?.values[0])
  const isAccepted = response.status < 400
  const requests = isAccepted ? (calls.accepted ??= createRequests()) : (calls.rejected ??= createRequests())
  foldRequest(summary, requests, exchange, ruledHeaders)
  const isLinkable = isAccepted && !site.noise
  if (isLinkable) noteSent((requests.sent ??= new Map()), request, sent?.values[0])
  const inRequest = { entities: undefined, identifiers, steps, scope }
  if (sent)
    foldBody(
      requests.content,
      sent,
      procedure,
      inRequest,
      listed.map((call) => [call.name, call.sent]),
    )
  if (variables !== undefined)
    observe(shapeOf(bodiesOf(requests.content, VARIABLES), procedure), variables, inRequest)
  if (response.status === 0) return

  const responses = responsesOf(calls, response.status)
  responses.count++
  foldResponseHeaders(summary, responses, site, exchange, scope)
  if (isLinkable) noteGiven((responses.given ??= new Map()), answer?.values[0])
  // An error often quotes what was asked for, which shows nothing about where the value came from.
  const inAnswer = isAccepted ? { entities, identifiers, steps, scope } : NO_CONTEXT
  if (answer)
    foldBody(
      responses.content,
      answer,
      procedure,
      inAnswer,
      listed.map((call) => [call.name, call.answer]),
      site.noise ? undefined : (value) => standingOf(value, exchange.timestamp),
    )
}

/** A binary frame may hold JSON too. */
function textsOf({ request, response, frames = [] }: Exchange): string[] {
  return [
    ...[request, response].map(({ body }) => (body?.encoding ? undefined : body?.text)),
    ...frames.map(({ body: { text = '', encoding } }) =>
      encoding ? Buffer.from(text, 'base64').toString() : text,
    ),
  ].filter((text): text is string => Boolean(text))
}

export function originOf({ scheme = 'https', host }: Pick<ExchangeRequest, 'scheme' | 'host'>): string {
  return host ? `${scheme}://${host}` : ''
}

function mayHaveContent({ request, response: { status } }: Exchange): boolean {
  return status >= 200 && status !== 204 && status !== 205 && status !== 304 && request.method !== 'HEAD'
}

function foldRequest(
  summary: Summary,
  requests: Requests,
  { request, docs }: Exchange,
  ruledHeaders: string[] = [],
): void {
  const { query, headers, credentials, cookies, headerNames } = partsOf(request, docs)
  requests.count++
  if (query.length > 0) {
    const parameters = queryToObject(query)
    observe((requests.query ??= createShape()), parameters)
    for (const name in parameters) if (isBlank(parameters[name])) addBareWord(requests, name)
  }
  if (headers.length > 0) observe((requests.headers ??= createShape()), pairsToObject(headers))
  for (const name of headerNames) addSpelling(summary.headerSpellings, name)
  const hasHeaders = request.headers.length > 0
  if (hasHeaders) requests.withHeaders++
  for (const name of ruledHeaders) addCount((requests.ruledHeaders ??= new Map()), name)
  if (ruledHeaders.some(mayHoldCredentials)) return
  for (const name of cookies) addSentCookie((requests.cookies ??= new Map()), name)
  if (credentials.length > 1) addCount(requests.credentials, [...new Set(credentials)].sort().join('\n'))
  else if (hasHeaders || credentials.length > 0) addCount(requests.credentials, credentials[0] ?? '')
}

function foldResponseHeaders(
  summary: Summary,
  responses: Responses,
  site: Site,
  exchange: Exchange,
  scope: number,
): void {
  const { status, headers } = exchange.response
  for (const header of headers) {
    if (SET_COOKIE.test(header[0])) observeSetCookie(summary.issuedCookies, header[1], exchange)
    const name = describedName(header[0])
    if ((name || HANDED_ON.test(header[0])) && status < 400 && !site.noise)
      noteGivenHeader((responses.given ??= new Map()), header[0], header[1])
    if (!name) continue
    addHeaderName(responses, name)
    addSpelling(summary.headerSpellings, header[0])
    observeText(entryOf(site.headers, name, createShape), header[1])
    const created =
      name === 'location' && status === 201 && header[1].split('?', 1)[0]!.split('/').findLast(Boolean)
    if (created) addIdentifier(site.identifiers, decodeSegment(created), scope)
  }
}

/** Of a list of calls, each of the `items` counts for its own procedure. An empty list records that they came as one. */
function foldBody(
  content: Content,
  body: ReadBody,
  procedure: string,
  surroundings: ObserveContext,
  items: [procedure: string, value: unknown][],
  standing?: (value: unknown) => Standing,
): void {
  const bodies = bodiesOf(content, body.mediaType)
  bodies.count++
  const numbers = new WrittenNumbers(body.text ?? '')
  const calls = items.filter(([, value]) => value !== undefined)
  for (const value of calls.length > 0 ? [[]] : body.values)
    observe(shapeOf(bodies, procedure), value, surroundings, numbers, standing?.(value))
  for (const [name, value] of calls)
    observe(shapeOf(bodies, name), value, surroundings, numbers, standing?.(value))
}
