// What tells one request from another to the same path: the values of its query and its body.
import { createHash } from 'node:crypto'
import { readMultipart } from '../../../shared/bodies/multipart'
import { headerValue, mediaTypeOf, type ExchangeRequest, type Pair } from '../../../shared/exchange'
import { isJson } from '../../../shared/json-text'
import { bodyKindOf } from '../../inference/summary/bodies'
import { procedureCallOf } from '../../inference/summary/procedures'
import { wordsOf } from '../../inference/words'
import { percentDecoded } from '../../openapi/document/references'
import { jsonFields, type Field } from './fields'

export interface RequestFields {
  /** The method, the path and any procedure of GraphQL or JSON-RPC. */
  target: string
  procedure: string
  /** Without cache-busters. */
  fields: Field[]
  /** It changes something, as far as its method and name say. */
  isWrite: boolean
}

/** A larger body is compared as a whole. */
const LARGEST_COMPARED = 200_000
const STARTS_AS_JSON = /^\s*[[{]/
const BUSTER_NAME =
  /^_*(?:|dc|cb|rnd|rand|nonce|no[-_]?cache|(?:cache[-_]?)?bust(?:er)?|(?:prevent|anti)[-_]?cache)$|^_+(?:t|ts|v|r|rsc)$/i
const CLOCK_NAME = /^_*(?:t|ts|v|r|z|time|timestamp|now|random|cache)$/i
const RANGE_WORD = /^(?:since|until|from|to|start|end|after|before|min|max|cursor|id|offset)$/
const READ_WORD = /^(?:get|list|search|query|find|read|fetch|lookup|count|describe)$/
const DAY_MS = 86_400_000

/** `time` is when the request was made. */
export function requestFields(request: ExchangeRequest, time: number): RequestFields {
  const { method, path, query, body } = request
  const text = body?.text ?? ''
  const isSmallJson = text.length <= LARGEST_COMPARED && STARTS_AS_JSON.test(text) && isJson(text)
  const sent = isSmallJson ? JSON.parse(text) : undefined
  const procedure = procedureCallOf(query, sent, undefined).name
  const range = headerValue(request.headers, 'range')
  return {
    target: targetOf(method, path, procedure),
    procedure,
    fields: [
      ...pairFields(
        '?',
        query.filter((pair) => !isCacheBuster(pair, time)),
      ),
      ...(isSmallJson ? jsonFields(text) : bodyFields(request, text)),
      ...(range ? [{ path: 'Range', name: 'Range', value: range }] : []),
    ],
    isWrite:
      !/^(?:GET|HEAD|OPTIONS|QUERY|PROPFIND|REPORT)$/.test(method) && !isPostedRead(request, procedure, sent),
  }
}

export function targetOf(method: string, path: string, procedure: string = ''): string {
  const segments = path.split('/').map((segment) => percentDecoded(segment).replaceAll('/', '%2F'))
  return `${method} ${segments.join('/')}${procedure && `#${procedure}`}`
}

/** A number of 48 bits, which stands for a text in an index. */
export function hashOf(text: string): number {
  return createHash('sha1').update(text).digest().readUIntLE(0, 6)
}

/** The same for the same values in any order. */
export function hashOfFields(fields: readonly Field[]): number {
  return fields.length === 0
    ? 0
    : hashOf(
        fields
          .map(({ path, value }) => `${path}\0${value}`)
          .sort()
          .join('\0'),
      )
}

/** A parameter that is only there to make the address new: by its name, or as a random number or the time of day. */
function isCacheBuster([name, value]: Pair, time: number): boolean {
  if (value === '' && /^(?:\d{9,}|0\.\d{6,})$/.test(name)) return true
  if (BUSTER_NAME.test(name) || /^0\.\d{14,}$/.test(value)) return true
  if (CLOCK_NAME.test(name) && /^(?:\d{9,}(?:\.\d+)?|0\.\d{6,})$/.test(value)) return true
  const isNow = /^\d{13}$/.test(value) && Math.abs(Number(value) - time) < DAY_MS
  return isNow && !wordsOf(name).some((word) => RANGE_WORD.test(word))
}

function isPostedRead(
  { method, path }: ExchangeRequest,
  procedure: string,
  sent?: { query?: unknown },
): boolean {
  if (method !== 'POST') return false
  if (procedure && typeof sent?.query === 'string') return !/(?:^|[\s}])mutation\b/.test(sent.query)
  const words = wordsOf((procedure || path).split(/[/.:]/).findLast(Boolean) ?? '')
  return READ_WORD.test(words[0] ?? '') && (words.length > 1 || words[0] !== 'read')
}

function bodyFields({ body, contentType = '' }: ExchangeRequest, text: string): Field[] {
  if (text === '') return []
  const kind = bodyKindOf(mediaTypeOf(contentType))
  if (kind === 'form' && text.length <= LARGEST_COMPARED)
    return pairFields('', [...new URLSearchParams(text)])
  if (kind !== 'multipart') return [{ path: 'the body', name: '', value: shortened(text) }]
  const whole = body?.encoding ? Buffer.from(text, 'base64').toString() : text
  const parts = readMultipart(whole, contentType)
  return pairFields(
    '',
    parts.map(({ name = '', start, end }): Pair => [name, shortened(whole.slice(start, end))]),
  )
}

function shortened(text: string): string {
  return text.length > LARGEST_COMPARED ? String(hashOf(text)) : text
}

function pairFields(prefix: string, pairs: readonly Pair[]): Field[] {
  const seen = new Map<string, number>()
  return pairs.map(([name, value]) => {
    const repeats = seen.get(name) ?? 0
    seen.set(name, repeats + 1)
    return { path: `${prefix}${name}${repeats > 0 ? `[${repeats}]` : ''}`, name, value }
  })
}
