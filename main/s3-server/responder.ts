import type { ServerResponse } from 'node:http'
import { Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { XML_DECLARATION, xmlRoot } from '../base/xml'
import type { S3Error } from './errors'
import type { Document, Reply } from './operations/operation'

const NAMESPACE = 'http://s3.amazonaws.com/doc/2006-03-01/'
const KEEP_ALIVE_MS = 10_000

/** Writes the answer to one request. */
export class Responder {
  bytesSent = 0
  readonly #response: ServerResponse
  readonly #requestId: string
  #isKeptAlive = false

  constructor(response: ServerResponse, requestId: string) {
    this.#response = response
    this.#requestId = requestId
    response.setHeader('x-amz-request-id', requestId).setHeader('x-content-type-options', 'nosniff')
  }

  async reply({ status = 200, headers = {}, document, content }: Reply): Promise<void> {
    if (document) {
      const ready = await this.#keepingAlive(document)
      return this.#endWithXml(status, xmlRoot(ready.root, ready.content, NAMESPACE))
    }
    this.#response.statusCode = status
    for (const [name, value] of Object.entries(headers)) this.#response.setHeader(name, value)
    if (content instanceof Readable) {
      return pipeline(this.#withLastChunkDelayed(content), this.#response).finally(() => content.destroy())
    }
    // Node garbles a Content-Disposition that is not ASCII if it learns the content's length first.
    if (content) this.#response.writeHead(status)
    this.#response.end(content)
    this.bytesSent = content?.length ?? 0
  }

  refuse({ status, code, message, details }: S3Error): void {
    // Content has begun. Only a broken connection can still tell the client that it is not whole.
    if (this.#response.headersSent && !this.#isKeptAlive) return void this.#response.destroy()
    const content = { Code: code, Message: message, ...details, RequestId: this.#requestId }
    this.#endWithXml(status, xmlRoot('Error', content))
  }

  /** As S3 does: after a while it answers 200 and sends spaces, and an error then comes as the document. */
  async #keepingAlive(work: Document | Promise<Document>): Promise<Document> {
    const timer = setInterval(() => {
      if (!this.#isKeptAlive) this.#response.setHeader('content-type', 'application/xml')
      this.#response.write(this.#isKeptAlive ? ' ' : XML_DECLARATION)
      this.#isKeptAlive = true
    }, KEEP_ALIVE_MS)
    try {
      return await work
    } finally {
      clearInterval(timer)
    }
  }

  #endWithXml(status: number, xml: string): void {
    const bytes = Buffer.from(this.#isKeptAlive ? xml : XML_DECLARATION + xml)
    if (!this.#isKeptAlive) {
      this.#response.writeHead(status, { 'content-type': 'application/xml', 'content-length': bytes.length })
    }
    this.#response.end(bytes)
    if (this.#response.req.method !== 'HEAD') this.bytesSent = bytes.length
  }

  /** A file that changed during the read fails only at its end, so the last chunk is held back until then. */
  async *#withLastChunkDelayed(stream: Readable): AsyncGenerator<Buffer> {
    let held: Buffer | undefined
    for await (const chunk of stream) {
      if (held) yield held
      held = chunk
      this.bytesSent += chunk.length
    }
    if (held) yield held
  }
}
