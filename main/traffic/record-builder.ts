import { stringifyExact } from '../../shared/exact-json'
import {
  headerValue,
  type Exchange,
  type ExchangeDocs,
  type ExchangeRequest,
  type ExchangeResponse,
} from '../../shared/exchange'
import { bodyFromBytes } from './bodies'
import { badField, methodOf, statusOf } from './lenient-fields'
import { normalHost, splitUrl } from './url'

/** `newRecord('POST', 'https://api.example.com/users', 201).requestBody({ name: 'Ada' }).build()` */
export function newRecord(method: string, urlOrPath: string, status: number): RecordBuilder {
  return new RecordBuilder(method, urlOrPath, status)
}

/** Makes an exchange by hand. A body may be text, bytes, or any other value, which is written as JSON. */
export class RecordBuilder {
  readonly #exchange: Exchange

  constructor(method: string, urlOrPath: string, status: number) {
    if (statusOf(status) !== status) throw badField('response.status', 'is not a number from 100 to 599')
    const request = { method: methodOf(method), ...splitUrl(urlOrPath), headers: [] }
    this.#exchange = { source: 'manual', request, response: { status, headers: [] } }
  }

  id(id: string): this {
    return this.#set({ id })
  }

  timestamp(time: Date | string | number): this {
    return this.#set({ timestamp: new Date(time).toISOString() })
  }

  source(source: string): this {
    return this.#set({ source })
  }

  duration(durationMs: number): this {
    return this.#set({ durationMs })
  }

  docs(docs: ExchangeDocs): this {
    return this.#set({ docs: { ...this.#exchange.docs, ...docs } })
  }

  host(host: string, scheme: 'http' | 'https' = 'https'): this {
    return this.#set({ request: { ...this.#exchange.request, host: normalHost(host, scheme), scheme } })
  }

  pathTemplate(pathTemplate: string): this {
    return this.#set({ request: { ...this.#exchange.request, pathTemplate } })
  }

  query(name: string, value: string | number | boolean | bigint): this {
    this.#exchange.request.query.push([name, String(value)])
    return this
  }

  requestHeader(name: string, value: string): this {
    return this.#addHeader(this.#exchange.request, name, value)
  }

  responseHeader(name: string, value: string): this {
    return this.#addHeader(this.#exchange.response, name, value)
  }

  requestBody(body: unknown, contentType?: string): this {
    return this.#setBody(this.#exchange.request, body, contentType)
  }

  responseBody(body: unknown, contentType?: string): this {
    return this.#setBody(this.#exchange.response, body, contentType)
  }

  build(): Exchange {
    return structuredClone(this.#exchange)
  }

  #set(fields: Partial<Exchange>): this {
    Object.assign(this.#exchange, fields)
    return this
  }

  #addHeader(message: ExchangeRequest | ExchangeResponse, name: string, value: string): this {
    message.headers.push([name, value])
    message.contentType = headerValue(message.headers, 'content-type') ?? message.contentType
    return this
  }

  #setBody(message: ExchangeRequest | ExchangeResponse, body: unknown, given: string | undefined): this {
    const isBytes = body instanceof Uint8Array
    const isText = typeof body === 'string'
    const usual = isBytes ? 'application/octet-stream' : isText ? 'text/plain' : 'application/json'
    message.contentType = given ?? headerValue(message.headers, 'content-type') ?? usual
    message.body = isBytes
      ? bodyFromBytes(Buffer.from(body), message.contentType)
      : { text: isText ? body : stringifyExact(body) }
    return this
  }
}
