import type { Readable } from 'node:stream'
import type { XmlValue } from '../../base/xml'
import type { RequestBody } from '../body/request-body'
import type { S3Request } from '../request'
import type { ObjectStore } from '../store/object-store'
import type { Uploads } from '../store/uploads'

/** What an operation works with. Its request has been authenticated. */
export interface Call {
  request: S3Request
  body: RequestBody
  store: ObjectStore
  uploads: Uploads
  /** Aborts when the client hangs up. */
  signal: AbortSignal
}

export interface Document {
  root: string
  content: XmlValue
}

export interface Reply {
  /** 200 when absent. */
  status?: number
  headers?: Record<string, string | number>
  /** A promise is slow work, during which the connection is kept alive so that the client does not time out. */
  document?: Document | Promise<Document>
  content?: Buffer | Readable
}

export type Operation = (call: Call) => Promise<Reply>

/** Content up to this size is read whole before it is passed on, which costs less than a stream. */
export const SMALL_BYTES = 256 * 1024

export const NO_CONTENT: Reply = { status: 204 }

/** There is one account, which owns everything. */
export const OWNER = { ID: 'wharf', DisplayName: 'wharf' }

export function xmlReply(root: string, content: XmlValue): Reply {
  return { document: { root, content } }
}

export function isoTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString()
}
