// Secrets in bodies. A body is read as what it is, whatever type it declares.
import { readEventStream } from '../bodies/event-stream'
import { readMultipart, type Part } from '../bodies/multipart'
import { replaceSpans } from '../bodies/spans'
import { mediaTypeOf, type Body } from '../exchange'
import { isJsonMediaType, unicodeEscape } from '../json-text'
import { maskByContext } from './context'
import { decodeBase64, decodePercent, encodeBase64 } from './encodings'
import { MASK } from './formats'
import { maskGraphql } from './graphql'
import { isScript, maskPage, maskScript } from './scripts'
import { maskFormats, maskLabelledValues, maskSettings, maskText } from './text'
import { maskJsonText, maskParameter, maskString, STARTS_AS_JSON } from './values'
import type { Walk } from './walk'

const TEXT_MEDIA = /^(?:text|multipart)\/|[/+-](?:json|ndjson|xml|urlencoded)$/
const STARTS_AS_TEXT = /^[\t\n\r -~]{8}(?:[\t\n\r -\uffff]{500}|[\t\n\r -\uffff]{0,500}$)/
const STARTS_AS_FORM = /^[\w.%[\]-]{1,100}=\S{0,1000}(?:\n?$|(?<=\S{1000}))/

/** In binary data, only secrets of a known format or value are found. */
export function maskBody(walk: Walk, body: Body, contentType?: string): Body {
  const { text, encoding } = body
  if (text === undefined) return body
  const mediaType = mediaTypeOf(contentType)
  const mask = (plain: string): string =>
    mediaType.startsWith('multipart/')
      ? maskParts(walk, plain, contentType!)
      : maskBodyText(walk, plain, mediaType)
  // An imported frame may hold anything where it promises base64.
  const bytes = encoding && decodeBase64(text)
  if (bytes === undefined) return { ...body, text: mask(text) }
  // Each byte stands as one character, so those that are not masked come back unchanged.
  const isText = TEXT_MEDIA.test(mediaType) || STARTS_AS_JSON.test(bytes) || STARTS_AS_TEXT.test(bytes)
  const changed = isText ? mask(bytes) : walk.follow(maskFormats(walk, bytes), '', false)
  const masked = changed !== bytes && bytes.includes('\0') ? withLengthsOf(bytes, changed) : changed
  // Only a string that was rewritten can hold a wider character, and it came from an escape.
  return masked === bytes
    ? body
    : { ...body, text: encodeBase64(masked.replace(/[\u0100-\uffff]/g, unicodeEscape)) }
}

/** Binary data may state the lengths of its parts, so each mask is filled up to that of its secret. */
function withLengthsOf(original: string, masked: string): string {
  const [first = '', ...rest] = masked.split(MASK)
  let filled = first
  for (const [index, piece] of rest.entries()) {
    const from = filled.length + MASK.length
    const start = index === rest.length - 1 ? original.length - piece.length : original.indexOf(piece, from)
    if (start < from) return masked
    filled = (filled + MASK).padEnd(start, '_') + piece
  }
  return filled
}

function maskBodyText(walk: Walk, text: string, mediaType: string): string {
  if (isScript(text, mediaType) && !STARTS_AS_JSON.test(text))
    return walk.keep(maskScript(walk, walk.follow(text, '', false)), '')
  // A GraphQL document may start with a brace too.
  if (STARTS_AS_JSON.test(text) && !/^\s*(?:\{\s*\w+\s*[({]|\[[\w .-]+\]\r?\n\w)/.test(text))
    return maskJsonText(walk, text)
  if (mediaType === 'text/event-stream') return walk.follow(maskEvents(walk, text), '', false)
  const isForm =
    mediaType === 'application/x-www-form-urlencoded' ? !/^\s*</.test(text) : STARTS_AS_FORM.test(text)
  if (isForm)
    return walk.follow(
      maskText(
        walk,
        text.replace(/[^&]+/g, (field) => maskFormField(walk, field)),
      ),
      '',
      false,
    )
  if (/^--.*\r?\ncontent-/i.test(text.slice(0, 300)) && readMultipart(text, '').length > 0)
    return maskParts(walk, text, '')
  // JSON may also be a single text, number or truth value.
  if (isJsonMediaType(mediaType) && /^\s*(?:"|(?:true|false|null|-?[\d.]+)\s*$)/.test(text))
    return maskJsonText(walk, text)
  const isOneValue = !/^\s*</.test(text) && (walk.scope === 'store' || !/\s./.test(text))
  const whole = isOneValue ? maskByContext(walk, text, '', false) : undefined
  if (whole !== undefined) return whole
  const known = maskGraphql(walk, walk.follow(text, '', false))
  const settled = /html|script|css/.test(mediaType) ? known : maskSettings(walk, known)
  const mask = (part: string): string => maskText(walk, maskLabelledValues(walk, part))
  return walk.keep(mediaType === 'text/html' ? maskPage(walk, settled, mask) : mask(settled), '')
}

function maskFormField(walk: Walk, field: string): string {
  const decode = (text: string): string =>
    decodePercent(text.replaceAll('+', ' '), (broken) =>
      broken.replace(/%[0-7][\da-f]/gi, decodeURIComponent),
    )
  const split = field.indexOf('=')
  if (split < 0) return field
  const value = decode(field.slice(split + 1))
  const masked = maskParameter(walk, decode(field.slice(0, split)), value)
  return masked === value
    ? field
    : `${field.slice(0, split)}=${encodeURIComponent(masked.replace(/\p{Surrogate}/gu, '\uFFFD'))}`
}

/** An event's data is masked as a whole, since JSON may span its lines, and then line by line. */
function maskEvents(walk: Walk, text: string): string {
  const mask = (data: string): string => maskString(walk, data, '')
  const spans = Array.from(readEventStream(text)).flatMap(({ data = '', dataSpans }) => {
    const lines = mask(data).split('\n')
    const masked = dataSpans.length > 1 ? lines.map(mask) : lines
    // A secret of several lines leaves one, and the event's last lines empty.
    return dataSpans.map((span, index) => ({ ...span, masked: masked[index] ?? '' }))
  })
  return replaceSpans(text, spans, (_value, { masked }) => masked)
}

const TEXT_PART = /^(?:text\/|application\/(?:http|[\w.+-]{0,100}(?:json|xml|yaml|urlencoded))\b)/

function maskParts(walk: Walk, body: string, contentType: string): string {
  return walk.nested(body, () => {
    const text = walk.follow(maskFormats(walk, body), '', false)
    const parts = readMultipart(text, contentType)
    if (parts.length === 0) return maskBodyText(walk, text, '')
    return replaceSpans(text, parts, (content, part) => maskPart(walk, content, part))
  })
}

/** A file is searched by names only if it is text. */
function maskPart(walk: Walk, content: string, { name, fileName, contentType }: Part): string {
  const isFile = fileName !== undefined
  const isField = name !== undefined && (!isFile || walk.isSecretName(name))
  const value = isField ? maskParameter(walk, name, content) : content
  const mediaType = mediaTypeOf(contentType ?? (name === undefined && !isFile ? 'text/plain' : ''))
  if (mediaType.startsWith('multipart/')) return maskParts(walk, value, contentType!)
  if (
    !TEXT_PART.test(mediaType) &&
    !(isFile && /^(?:|application\/octet-stream)$/.test(mediaType) && STARTS_AS_TEXT.test(value))
  )
    return value
  const masked = maskBodyText(walk, value, mediaType)
  // A request in a batch may carry a form of its own.
  return mediaType === 'application/http' ? maskParts(walk, masked, '') : masked
}
