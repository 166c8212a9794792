import { readEventStream } from '../../../shared/bodies/event-stream'
import { readMultipart } from '../../../shared/bodies/multipart'
import { mediaTypeOf, type Body } from '../../../shared/exchange'
import { isJsonMediaType } from '../../../shared/json-text'
import { maskParameter } from '../../../shared/secrets'
import { memoize } from '../../../shared/memoize'
import { OPAQUE_TEXT, UPLOADED_FILE } from './observer'
import { pairsToObject } from './pairs'

/** How the bodies of a media type are read, and so what their shape describes. */
export type BodyKind = 'json' | 'form' | 'multipart' | 'events' | 'lines' | 'text' | 'binary'

export interface ReadBody {
  mediaType: string
  /** One for most bodies, one for each item of a stream, and none when the body is unknown. */
  values: unknown[]
  text: string | undefined
}

const STARTS_AS_JSON = /^\s*[[{]/
const XSSI_PREFIX = /^\)\]\}',?|^while ?\(1\);|^for ?\(;;\);/

const cleanMediaType = memoize((contentType) => {
  const mediaType = mediaTypeOf(contentType.split(',', 1)[0])
  return /^[\w.+-]+\/[\w.+*-]+$/.test(mediaType) ? mediaType : ''
})

export const bodyKindOf: (mediaType: string) => BodyKind = memoize((mediaType) => {
  if (/(?:ndjson|jsonl|jsonlines|json-seq)$/.test(mediaType)) return 'lines'
  if (isJsonMediaType(mediaType) || /[/-]json\b/.test(mediaType)) return 'json'
  if (mediaType === 'application/x-www-form-urlencoded') return 'form'
  if (mediaType === 'multipart/form-data') return 'multipart'
  if (mediaType === 'text/event-stream') return 'events'
  return /^text\/|xml$|yaml$|script$|graphql$/.test(mediaType) ? 'text' : 'binary'
})

/** Gives nothing when there was no body, or when neither its type nor its content is known. */
export function readBody(body: Body | undefined, contentType: string | undefined): ReadBody | undefined {
  if (!body || body.text === '') return undefined
  const mediaType = cleanMediaType(contentType ?? '') || guessMediaType(body)
  if (!mediaType) return undefined
  return { mediaType, values: readValues(body, bodyKindOf(mediaType), contentType ?? ''), text: body.text }
}

function guessMediaType({ text, encoding }: Body): string {
  if (text === undefined) return ''
  if (encoding) return 'application/octet-stream'
  return STARTS_AS_JSON.test(text) ? 'application/json' : 'text/plain'
}

function readValues({ text, encoding, truncated }: Body, kind: BodyKind, contentType: string): unknown[] {
  if (text === undefined) return []
  if (kind === 'events' && !encoding) return readEvents(text, truncated)
  if (kind === 'lines' && !encoding) return text.replaceAll('\x1e', '').split('\n').flatMap(readJson)
  if (truncated) return []
  if (kind === 'multipart')
    return readParts(encoding ? Buffer.from(text, 'base64').toString() : text, contentType)
  if (encoding) return []
  if (kind === 'json') return readJson(text.replace(XSSI_PREFIX, ''))
  const json = STARTS_AS_JSON.test(text) ? readJson(text) : []
  if (json.length > 0 || kind === 'binary') return json
  return kind === 'form' ? [formOf([...new URLSearchParams(text)])] : [OPAQUE_TEXT]
}

function readJson(text: string): unknown[] {
  try {
    return [JSON.parse(text)]
  } catch {
    return []
  }
}

type FormField = [name: string, value: string | typeof UPLOADED_FILE]

function formOf(fields: FormField[]): unknown {
  return pairsToObject(
    fields.map(([name, value]) => [name, value === UPLOADED_FILE ? value : maskParameter(name, value)]),
  )
}

function readParts(text: string, contentType: string): unknown[] {
  const fields = readMultipart(text, contentType).flatMap(({ name, fileName, start, end }): FormField[] =>
    name === undefined ? [] : [[name, fileName === undefined ? text.slice(start, end) : UPLOADED_FILE]],
  )
  return fields.length > 0 ? [formOf(fields)] : []
}

/** The `data` of each server-sent event, parsed where it is JSON. */
function readEvents(text: string, isTruncated: boolean = false): unknown[] {
  return Array.from(readEventStream(text)).flatMap(({ data, isComplete }) => {
    if (data === undefined || (isTruncated && !isComplete)) return []
    const [json = OPAQUE_TEXT] = STARTS_AS_JSON.test(data) ? readJson(data) : []
    return [json]
  })
}
