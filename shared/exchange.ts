/** A header or query pair. Pairs keep their order, spelling and repeats. */
export type Pair = readonly [name: string, value: string]

/**
 * A body after content decoding. It stays text until something needs its structure, so that big
 * numbers keep every digit.
 */
export interface Body {
  /** Absent when there was a body but the capture did not keep it: unknown, not empty. */
  text?: string
  /** Set when `text` holds binary data. */
  encoding?: 'base64'
  /** Bytes in the whole body, where known. It may be left out when `text` holds all of them. */
  size?: number
  /** `text` holds only the start. */
  truncated?: boolean
}

export interface ExchangeRequest {
  /** Upper case. */
  method: string
  scheme?: 'http' | 'https'
  /** With the port, unless it is the scheme's default. */
  host?: string
  /**
   * As sent: percent-encoded, without the query. It starts with `/`, except for what never went over
   * HTTP (`data:`, `blob:` and the like), where it is the whole address and there is no host.
   */
  path: string
  /** Given by the source, such as `/users/{id}`. It wins over inference. */
  pathTemplate?: string
  /** Decoded. */
  query: Pair[]
  /** Empty when the capture kept none, as for a cache hit. */
  headers: Pair[]
  contentType?: string
  body?: Body
}

export interface ExchangeResponse {
  /** 0 when no response arrived; `Exchange.error` then says why, if that is known. */
  status: number
  statusText?: string
  headers: Pair[]
  contentType?: string
  body?: Body
}

export interface WebSocketFrame {
  direction: 'sent' | 'received'
  /** Milliseconds since the epoch. */
  time?: number
  body: Body
}

/** What an author wrote about a request, in sources that have it, such as a Postman collection. */
export interface ExchangeDocs {
  operationId?: string
  summary?: string
  description?: string
  tags?: string[]
  tagDescriptions?: Record<string, string>
  deprecated?: boolean
  externalDocs?: { url: string; description?: string }
  parameters?: ParameterDocs[]
  form?: FormDocs
}

/** The fields of a request's form that have a description, or are switched off and so `optional`. */
export interface FormDocs {
  mediaType: string
  fields: { name: string; description?: string; optional?: boolean; isFile?: boolean }[]
}

export interface ParameterDocs {
  in: 'path' | 'query' | 'header'
  name: string
  description?: string
  optional?: boolean
  /** It carries an API key, whatever its name suggests. */
  apiKey?: boolean
}

/** What a source says about the API as a whole: the `metadata` of an IR batch. */
export interface ApiMetadata {
  title?: string
  description?: string
  apiVersion?: string
  termsOfService?: string
  contact?: { name?: string; url?: string; email?: string }
  license?: { name: string; url?: string }
  servers?: { url: string; description?: string }[]
  tagDefinitions?: { name: string; description?: string }[]
  externalDocs?: { url: string; description?: string }
}

/** What proxy rules did. The exchange itself holds the request as it was sent on, and the response as the client got it. */
export interface Intervention {
  /** The names of the rules, in the order in which they acted. */
  rules: string[]
  /** No server answered what the client asked: a rule did, or changed the request in more than its headers. */
  isMadeUp?: boolean
  /** As the client sent it, if it was changed. */
  request?: ExchangeRequest
  /** As the server gave it, if it was changed. */
  response?: ExchangeResponse
}

/** One request and its response: an IR record as it is held in memory. */
export interface Exchange {
  id?: string
  /** ISO 8601. */
  timestamp?: string
  /** Such as `har`, `postman` or `proxy`. */
  source?: string
  httpVersion?: string
  durationMs?: number
  request: ExchangeRequest
  response: ExchangeResponse
  error?: string
  frames?: WebSocketFrame[]
  docs?: ExchangeDocs
  intervention?: Intervention
}

/** The first value of a header. `name` is in lower case. */
/** Some servers answer with 999 and the like, which neither OpenAPI nor the IR format can hold. */
export function isHttpStatus(status: number): boolean {
  return Number.isInteger(status) && status >= 100 && status <= 599
}

export function headerValue(headers: readonly Pair[], name: string): string | undefined {
  return headers.find(([key]) => key.length === name.length && key.toLowerCase() === name)?.[1]
}

/** Those that a request's headers send. */
export function cookiesOf(headers: readonly Pair[]): Pair[] {
  return headers
    .filter(([name]) => name.toLowerCase() === 'cookie')
    .flatMap(([, text]) =>
      Array.from(text.matchAll(/(?:^|;)\s*([^=;\s]+)=([^;]*)/g), (match): Pair => [match[1]!, match[2]!]),
    )
}

/** `Application/JSON; charset=utf-8` gives `application/json`. */
export function mediaTypeOf(contentType: string | undefined): string {
  return (contentType ?? '').split(';', 1)[0]!.trim().toLowerCase()
}

export function urlOf({ scheme = 'https', host, path, query }: ExchangeRequest): string {
  const encode = (text: string): string => encodeURIComponent(text.replace(/\p{Surrogate}/gu, '\uFFFD'))
  const search = query.map((pair) => pair.map(encode).join('=')).join('&')
  return `${host ? `${scheme}://${host}` : ''}${path}${search ? `?${search}` : ''}`
}

/** The most of one body that a capture may be asked to record. */
export const MAX_RECORDED_BODY_BYTES = 16_000_000

/** What HTTP allows as a method, or as the name of a header. */
export const HTTP_TOKEN = /^[\w!#$%&'*+.^`|~-]+$/
