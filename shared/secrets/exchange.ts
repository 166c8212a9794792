// Names, types and structure stay, so that masked traffic still describes the same API.
// Masking twice changes nothing more.
import { isObject } from '../exact-json'
import type { Body, Exchange, ExchangeRequest, Pair } from '../exchange'
import { mapOriginals } from '../intervention'
import { maskBody } from './bodies'
import { scopeOf } from './context'
import { decodePercent } from './encodings'
import { maskHeader } from './headers'
import { addNamesOfRequest, addNamesOfText, turnToNamesOfResponse } from './local-names'
import { isDeclaredKey } from './names'
import type { SecretPlace } from './report'
import { maskFormats, maskLabelledValues, maskText } from './text'
import { maskParameter } from './values'
import type { Walk } from './walk'

export type Reading = 'none' | 'names' | 'whole'

export interface ExchangeWalk {
  isLive?: boolean
  /** How closely to read the body of a response. */
  readingOf?(text: string): Reading
  /** For a walk that only learns: whether a header can be passed over. */
  isRepeat?(name: string, value: string): boolean
}

export function maskExchange(walk: Walk, exchange: Exchange, options: ExchangeWalk = {}): Exchange {
  const masked = maskMessages(walk, exchange, options)
  if (!exchange.intervention) return masked
  walk.place = 'text'
  const intervention = { ...exchange.intervention, rules: maskProse(walk, exchange.intervention.rules) }
  const originals = mapOriginals({ ...exchange, intervention }, (each) => maskMessages(walk, each, options))
  return { ...masked, intervention: originals.intervention }
}

function maskMessages(
  walk: Walk,
  exchange: Exchange,
  { isLive = false, readingOf, isRepeat }: ExchangeWalk,
): Exchange {
  const { request, response, error, frames, docs, id } = exchange
  const at = <Result>(place: SecretPlace, mask: () => Result): Result => ((walk.place = place), mask())
  const bodyAt = (place: SecretPlace, body: Body, contentType?: string): Body => {
    walk.scope = place === 'frame' ? undefined : scopeOf(exchange, place === 'response body', isLive)
    if (place !== 'request body') at(place, () => addNamesOfText(walk, body.text ?? ''))
    const isPlainResponse = place === 'response body' && !walk.scope && walk.localNames.size === 0
    const reading = isPlainResponse ? readingOf?.(body.text ?? '') : 'whole'
    walk.isSkimming = reading === 'names'
    const masked = reading === 'none' ? body : at(place, () => maskBody(walk, body, contentType))
    walk.scope = undefined
    walk.isSkimming = false
    return masked
  }
  const headersOf = (headers: Pair[]): Pair[] =>
    headers.map((header) => {
      const [name, value] = header
      if (isDeclaredKey(docs, 'header', name)) return [name, walk.hide(value, name, 'key')]
      if (walk.localNames.size === 0 && isRepeat?.(name, value)) return header
      return [name, maskHeader(walk, name, value)]
    })

  walk.wasSent = sentTest(request)
  addNamesOfRequest(walk, request)
  const maskedRequest: ExchangeRequest = {
    ...request,
    headers: at('header', () => headersOf(request.headers)),
    query: at('query', () => request.query.map((pair) => maskQueryPair(walk, pair, exchange))),
    ...at('path', () => maskPath(walk, request)),
    ...(request.body && { body: bodyAt('request body', request.body, request.contentType) }),
  }
  turnToNamesOfResponse(walk, request)
  return {
    ...exchange,
    request: maskedRequest,
    response: {
      ...response,
      headers: at('header', () => headersOf(response.headers)),
      ...(response.statusText && {
        statusText: at('text', () => walk.follow(response.statusText!, '', false)),
      }),
      ...(response.body && { body: bodyAt('response body', response.body, response.contentType) }),
    },
    ...(frames && { frames: frames.map((frame) => ({ ...frame, body: bodyAt('frame', frame.body) })) }),
    ...(id && { id: at('text', () => walk.follow(id, '', false)) }),
    ...(error && { error: at('text', () => maskProse(walk, error)) }),
    ...(docs && { docs: at('text', () => maskProse(walk, docs)) }),
  }
}

function maskQueryPair(walk: Walk, [name, value]: Pair, { docs }: Exchange): Pair {
  return [
    walk.follow(maskFormats(walk, name), '', false),
    isDeclaredKey(docs, 'query', name) ? walk.hide(value, name, 'key') : maskParameter(walk, name, value),
  ]
}

function maskPath(
  walk: Walk,
  { path, pathTemplate }: ExchangeRequest,
): Pick<ExchangeRequest, 'path' | 'pathTemplate'> {
  const mask = (text: string): string => maskText(walk, walk.follow(text, '', false))
  const patterns = pathTemplate?.split('/') ?? []
  const segments = path.split('/').map((segment, index, { length }) => {
    const name = (patterns.length === length && /^\{(.+)\}$/.exec(patterns[index]!)?.[1]) || ''
    if (name && walk.isSecretName(name)) return walk.hide(segment, name)
    if (!walk.options.replace) return segment
    const value = decodePercent(segment)
    const replaced = walk.replace(value, name)
    return replaced === value ? segment : encodeURIComponent(replaced)
  })
  return { path: mask(segments.join('/')), ...(pathTemplate && { pathTemplate: mask(pathTemplate) }) }
}

/** A copy of what an author wrote, such as `ApiMetadata`. Any of its texts may quote a real request. */
export function maskProse<Value>(walk: Walk, value: Value): Value {
  if (typeof value === 'string')
    return maskText(walk, maskLabelledValues(walk, walk.follow(value, '', false))) as Value
  if (Array.isArray(value)) return value.map((item) => maskProse(walk, item)) as Value
  if (!isObject(value)) return value
  return Object.fromEntries(Object.entries(value).map((entry) => maskProse(walk, entry))) as Value
}

function sentTest({ path, query, body }: ExchangeRequest): (value: string) => boolean {
  let sent: Set<string> | undefined
  return (value) => {
    sent ??= new Set([...path.split('/'), ...query.flat(), ...(body?.text?.split(/["&=<>\s]/) ?? [])])
    return sent.has(value)
  }
}
