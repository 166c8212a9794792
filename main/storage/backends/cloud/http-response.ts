import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'
import type { Readable } from 'node:stream'
import { WharfError } from '../../../../shared/errors'
import { collect, streamOf } from '../../content'
import { networkError } from './service-errors'

interface Connection {
  host: string
  timeout: number
  stall(): Error
}

/** Consume the body with one of its methods, so that the connection can be reused. */
export class HttpResponse {
  readonly status: number
  readonly headers: IncomingHttpHeaders
  readonly #message: IncomingMessage
  readonly #connection: Connection

  constructor(message: IncomingMessage, connection: Connection) {
    this.status = message.statusCode!
    this.headers = message.headers
    this.#message = message.on('error', () => {})
    this.#connection = connection
  }

  stream(): Readable {
    return streamOf(this.#chunks(), () => this.#message.destroy())
  }

  bytes(): Promise<Buffer> {
    return collect(this.#chunks())
  }

  async text(): Promise<string> {
    return (await this.bytes()).toString()
  }

  async json<Shape extends object>(): Promise<Shape> {
    const text = await this.text()
    try {
      return Object(JSON.parse(text))
    } catch {
      throw this.unexpected()
    }
  }

  /** For an answer that cannot be what the service would send, such as a web page. */
  unexpected(): WharfError {
    return new WharfError(
      'bad-input',
      `${this.#connection.host} gave an unexpected answer; check the endpoint`,
    )
  }

  async *#chunks(): AsyncGenerator<Buffer> {
    const { host, timeout, stall } = this.#connection
    const watch = (): NodeJS.Timeout => setTimeout(() => this.#message.destroy(stall()), timeout)
    let timer = watch()
    try {
      for await (const chunk of this.#message) {
        clearTimeout(timer)
        yield chunk
        timer = watch()
      }
    } catch (thrown) {
      throw networkError(thrown, host)
    } finally {
      clearTimeout(timer)
    }
  }
}
