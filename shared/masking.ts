// Takes secrets out of traffic and examples. Names, types and structure stay, so that masked traffic
// still describes the same API. Masking twice changes nothing more.
import { readEventStream } from './bodies/event-stream'
import { readMultipart, type Part } from './bodies/multipart'
import { replaceSpans } from './bodies/spans'
import { ExactNumber, isObject } from './exact-json'
import { mediaTypeOf, type Body, type Exchange, type Pair } from './exchange'
import { forEachToken, unicodeEscape } from './json-text'
import {
  holdsSecretValue,
  isDeclaredKey,
  isSecretName,
  isSecretParameter,
  MASK,
  maskSecretValues,
  maskWhole,
} from './secrets'

// Node and browsers both have these, but this folder sees the types of neither.
declare function atob(base64: string): string
declare function btoa(bytes: string): string
declare const URLSearchParams: new (query: string) => Iterable<Pair>

export function maskExchange(exchange: Exchange): Exchange {
  const { response, error, frames, docs } = exchange
  const request = maskDeclaredKeys(exchange)
  return {
    ...exchange,
    request: {
      ...maskMessage(request),
      path: maskText(request.path),
      ...(request.pathTemplate && { pathTemplate: maskText(request.pathTemplate) }),
      query: request.query.map(([name, value]) => [maskSecretValues(name), maskParameter(name, value)]),
    },
    response: maskMessage(response),
    ...(error && { error: maskText(error) }),
    ...(frames && { frames: frames.map((frame) => ({ ...frame, body: maskBody(frame.body) })) }),
    ...(docs && { docs: maskProse(docs) }),
  }
}

function maskDeclaredKeys({ request, docs }: Exchange): Exchange['request'] {
  if (!docs?.parameters) return request
  const mask = (place: 'header' | 'query', pairs: Pair[]): Pair[] =>
    pairs.map(([name, value]) => [name, isDeclaredKey(docs, place, name) ? maskWhole(value) : value])
  return { ...request, headers: mask('header', request.headers), query: mask('query', request.query) }
}

/** A copy of what an author wrote, such as `ApiMetadata`. Any of its texts may quote a real request. */
export function maskProse<Value>(value: Value): Value {
  if (typeof value === 'string') return maskText(maskLabelledValues(value)) as Value
  if (Array.isArray(value)) return value.map(maskProse) as Value
  return isObject(value) ? (Object.fromEntries(Object.entries(value).map(maskProse)) as Value) : value
}

function maskMessage<Message extends { headers: Pair[]; contentType?: string; body?: Body }>(
  message: Message,
): Message {
  const { headers, body, contentType } = message
  return { ...message, headers: maskHeaders(headers), ...(body && { body: maskBody(body, contentType) }) }
}

function maskHeaders(headers: readonly Pair[]): Pair[] {
  return headers.map(([name, value]) => [name, maskHeader(name, value)])
}

/** Keeps the scheme of an `Authorization` header, and the names and attributes of cookies. */
export function maskHeader(name: string, value: string): string {
  const lowerName = name.toLowerCase()
  if (lowerName === 'cookie') return value.replace(/[^;]+/g, maskCookie)
  if (lowerName === 'set-cookie') return value.replace(/^[^;\n]+|(?<=, ?)[^\s;,=]+=[^;\n]*/gm, maskCookie)
  if (lowerName.endsWith('authorization')) {
    const scheme = /^[A-Za-z][\w-]{0,19} +(?=\S)/.exec(value)?.[0] ?? ''
    return scheme + maskWhole(value.slice(scheme.length))
  }
  if (lowerName.startsWith('access-control-')) return value
  return isSecretName(name) ? maskWhole(value) : maskText(value)
}

function maskCookie(cookie: string): string {
  const valueStart = cookie.indexOf('=') + 1
  return cookie.slice(0, valueStart) + maskWhole(cookie.slice(valueStart).trim())
}

/** The decoded value of a query or form parameter. */
export function maskParameter(name: string, value: string): string {
  return isSecretParameter(name, value) ? maskWhole(value) : maskString(value)
}

const URL_PASSWORD = /(:\/\/[^\s/:@"]{0,200}:)[^\s/@"]{1,200}(?:@[^\s/@"?#,;]{1,200}){0,3}@/g
/** The value's group has a bound, because an open-ended one overflows the stack on a few megabytes. */
const URL_PARAMETER = /((?:^|[?&#;]|\\u0026)([\w.%[\]-]{1,100})=)((?:[^\s&#;"'<>\\?]+|\\\/){1,1000})/g

/** Free text or a URL: masks passwords and secret parameters in addresses, and well-known kinds of token. */
export function maskText(text: string): string {
  let masked = maskSecretValues(text)
  if (masked.includes('@')) masked = masked.replace(URL_PASSWORD, `$1${MASK}@`)
  if (!masked.includes('=')) return masked
  return masked.replace(
    URL_PARAMETER,
    (_whole, lead: string, name: string, value: string) =>
      lead +
      (isSecretParameter(name.replace(/%5[BD]/gi, ' '), value) ? maskWhole(value) : maskEncodedUrl(value)),
  )
}

/** An address inside another, as in `?next=%2Fback%3Ftoken%3D…`. */
function maskEncodedUrl(value: string): string {
  if (!/%3D/i.test(value)) return value
  const [[, decoded] = ['', '']] = new URLSearchParams(`url=${value}`)
  const masked = maskText(decoded)
  return masked === decoded ? value : encodeURIComponent(masked)
}

/** A copy of a parsed value, such as an example. `name` is the field or parameter that holds it. */
export function maskValue<Value>(value: Value, name: string = ''): Value {
  if (typeof value === 'string') return (isSecretName(name) ? maskWhole(value) : maskString(value)) as Value
  if (typeof value === 'number' || value instanceof ExactNumber)
    return (isSecretName(name) ? 0 : value) as Value
  if (Array.isArray(value)) return value.map((item) => maskValue(item, name)) as Value
  if (!isObject(value)) return value
  const label = [value.name, value.key].find((item) => typeof item === 'string') ?? name
  const nameOf = (key: string): string => (key === 'value' ? label : key)
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [maskSecretValues(key), maskValue(item, nameOf(key))]),
  ) as Value
}

/** Binary bodies stay as they are, apart from the fields of an upload and text in another encoding. */
export function maskBody(body: Body, contentType?: string): Body {
  const { text, encoding } = body
  if (text === undefined) return body
  const mediaType = mediaTypeOf(contentType)
  const mask = (plain: string): string =>
    mediaType.startsWith('multipart/') ? maskParts(plain, contentType!) : maskBodyText(plain, mediaType)
  if (!encoding) return { ...body, text: mask(text) }
  const isText = TEXT_MEDIA.test(mediaType) || JSON_IN_BASE64.test(text)
  return isText ? { ...body, text: maskBase64(text, mask) } : body
}

const TEXT_MEDIA = /^(?:text|multipart)\/|[/+-](?:json|ndjson|xml|urlencoded)$/
/** `{"` or `[{`, as in a binary WebSocket frame. */
const JSON_IN_BASE64 = /^(?:ey[I-L]|W3[s-v])/

/** Each byte stands as one character, so those that are not masked come back unchanged. */
function maskBase64(base64: string, mask: (text: string) => string): string {
  let bytes: string
  try {
    bytes = atob(base64)
  } catch {
    // An imported frame may hold anything where it promises base64.
    return mask(base64)
  }
  const masked = mask(bytes)
  // Only a JSON string that was rewritten can hold a wider character, and it came from an escape.
  return masked === bytes ? base64 : btoa(masked.replace(/[\u0100-\uffff]/g, unicodeEscape))
}

const STARTS_AS_JSON = /^\s*(?:\)\]\}',?\s*|\d{1,3})?[[{]/

function maskBodyText(text: string, mediaType: string): string {
  if (STARTS_AS_JSON.test(text)) return maskJsonText(text)
  if (mediaType === 'application/x-www-form-urlencoded')
    return maskText(text.replace(/[^&]+/g, maskFormField))
  if (mediaType === 'text/event-stream') return maskEvents(text)
  const hasSettings = mediaType === '' || /plain$|yaml$|\/http$|^message\//.test(mediaType)
  return maskText(maskLabelledValues(hasSettings ? text.replace(SETTING_LINE, maskLabelled) : text))
}

/** A string may hold a whole JSON document. */
function maskString(text: string): string {
  return STARTS_AS_JSON.test(text)
    ? maskJsonText(text)
    : maskText(/["<]/.test(text) ? maskLabelledValues(text) : text)
}

function maskFormField(field: string): string {
  const [[name, value] = ['', '']] = new URLSearchParams(field)
  const masked = maskParameter(name, value)
  return masked === value ? field : `${field.split('=', 1)[0]}=${encodeURIComponent(masked)}`
}

/** Without one of these, a value under an ordinary name can only be a secret by its spelling. */
const HOLDS_STRUCTURE = /[\\<=[{]|:\/\//g

/** Works on tokens, so that layout and digits stay, and a body that was cut off is masked too. */
function maskJsonText(text: string): string {
  /** For each open array or object, the name of the field that holds it. */
  const holders: { name: string; isArray: boolean; label?: string }[] = []
  // Live captures mask every body, so nearly all values must pass without being looked at one by one.
  const hasSecretSpelling = holdsSecretValue(text)
  let nextStructure = -1
  let name = ''
  let expectsKey = false
  let masked = ''
  let copied = 0
  function replace(start: number, end: number, replacement: string): void {
    masked += text.slice(copied, start) + replacement
    copied = end
  }
  forEachToken(text, (start, end) => {
    const first = text[start]
    const holder = holders[holders.length - 1]
    if (first === ',') expectsKey = holder?.isArray === false
    else if (first === ':') expectsKey = false
    else if (first === '{' || first === '[') {
      holders.push({ name, isArray: first === '[' })
      expectsKey = first === '{'
    } else if (first === '}' || first === ']') name = holders.pop()?.name ?? ''
    else if (expectsKey) {
      const key = text.slice(start, end)
      name = key === '"value"' ? (holder?.label ?? labelAfter(text, end) ?? holder?.name ?? '') : unquote(key)
      if (hasSecretSpelling) replace(start, end, maskSecretValues(key))
    } else {
      if (holder && (name === 'name' || name === 'key')) holder.label = unquote(text.slice(start, end))
      if (nextStructure < start) {
        HOLDS_STRUCTURE.lastIndex = start
        nextStructure = HOLDS_STRUCTURE.test(text) ? HOLDS_STRUCTURE.lastIndex - 1 : Infinity
      }
      if (nextStructure >= end && !hasSecretSpelling && !isSecretName(name)) return
      const replacement = maskJsonScalar(text.slice(start, end), name)
      if (replacement !== undefined) replace(start, end, replacement)
    }
  })
  return masked + text.slice(copied)
}

const LABEL_AFTER_VALUE = /\s*:\s*"(?:[^"\\]|\\.){0,5000}"\s*,\s*"(?:name|key)"\s*:\s*"([^"\\]{1,100})"/y

/** For `{"value": "…", "name": "token"}`, from the end of the first key. Only a secret name counts. */
function labelAfter(text: string, position: number): string | undefined {
  LABEL_AFTER_VALUE.lastIndex = position
  const label = LABEL_AFTER_VALUE.exec(text)?.[1]
  return label && isSecretName(label) ? label : undefined
}

/** The shortest text in which `maskText` can find something, such as `pin=1`, with its quotes. */
const SHORTEST_SECRET_TOKEN = 7

function maskJsonScalar(token: string, name: string): string | undefined {
  const isSecret = isSecretName(name)
  if (token[0] !== '"') {
    if (/^(?:true|false|null)$/.test(token)) return undefined
    if (isSecret) return /^-?\d/.test(token) ? '0' : MASK
    return token.length < SHORTEST_SECRET_TOKEN ? undefined : maskText(token)
  }
  if (!isSecret && token.length < SHORTEST_SECRET_TOKEN) return undefined
  const value = unquote(token)
  const masked = isSecret ? maskWhole(value) : maskString(value)
  return masked === value ? undefined : JSON.stringify(masked)
}

function unquote(token: string): string {
  if (token[0] !== '"') return token
  try {
    return token.includes('\\') || !token.endsWith('"') ? JSON.parse(token) : token.slice(1, -1)
  } catch {
    return token.slice(1)
  }
}

const LABELLED_VALUES = [
  // <password>…</password>
  /(<([\w:.-]{1,100})(?:\s[^<>]{0,500})?>)([^<]+)(?=<\/)/g,
  // <password><![CDATA[…]]></password>
  /(<([\w:.-]{1,100})(?:\s[^<>]{0,500})?>\s{0,100}<!\[CDATA\[)([^]{1,2000}?)(?=\]\]>)/g,
  // Authorization: Basic …, as in a quoted command
  /(\b(authorization): ?(?:basic|bearer|token) )([\w.~+/=-]{8,})/gi,
  // <input name="csrf_token" value="…">
  /(\bname=["']([^"'<>]{1,100})["'][^<>]{0,200}?\b(?:value|content)=["'])([^"']+)/g,
  // password: "…", as in scripts, attributes and GraphQL
  /((?<![\w-])([\w-]{1,100})["']? ?[:=] ?["'])([^"'\n]+)/g,
]

/** `password: …` on a line of its own, as in YAML, an HTTP message or a STOMP frame. */
const SETTING_LINE = /^([ \t-]{0,100}(\w[\w-]{0,99}): ?)([^\s"'|>[{].*)/gm

function maskLabelledValues(text: string): string {
  return LABELLED_VALUES.reduce((masked, pattern) => masked.replace(pattern, maskLabelled), text)
}

function maskLabelled(whole: string, lead: string, name: string, value: string): string {
  return isSecretName(name) ? lead + maskWhole(value) : whole
}

/** An event's data is masked as a whole, since JSON may span its lines, and then line by line. */
function maskEvents(text: string): string {
  const spans = Array.from(readEventStream(text)).flatMap(({ data = '', dataSpans }) => {
    const lines = maskString(data).split('\n')
    const masked = dataSpans.length > 1 ? lines.map(maskString) : lines
    // A secret of several lines leaves one, and the event's last lines empty.
    return dataSpans.map((span, index) => ({ ...span, masked: masked[index] ?? '' }))
  })
  return replaceSpans(text, spans, (_value, { masked }) => masked)
}

const TEXT_PART = /^(?:text\/|application\/(?:http|[\w.+-]{0,100}(?:json|xml|yaml|urlencoded))\b)/
/** Real batches nest two deep. What lies deeper than this is masked whole. */
const MAX_PART_DEPTH = 8

function maskParts(body: string, contentType: string, depth: number = 0): string {
  if (depth > MAX_PART_DEPTH) return maskWhole(body)
  const text = maskSecretValues(body)
  const parts = readMultipart(text, contentType)
  if (parts.length === 0) return maskBodyText(text, '')
  return replaceSpans(text, parts, (content, part) => maskPart(content, part, depth))
}

/** A file stays as it is, unless it says that it is text. */
function maskPart(content: string, { name, fileName, contentType }: Part, depth: number): string {
  const isFile = fileName !== undefined
  const value = name === undefined || isFile ? content : maskParameter(name, content)
  const mediaType = mediaTypeOf(contentType ?? (name === undefined && !isFile ? 'text/plain' : ''))
  if (mediaType.startsWith('multipart/')) return maskParts(value, contentType!, depth + 1)
  if (!TEXT_PART.test(mediaType)) return value
  const masked = maskBodyText(value, mediaType)
  // A request in a batch may carry a form of its own.
  return mediaType === 'application/http' ? maskParts(masked, '', depth + 1) : masked
}
