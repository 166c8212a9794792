import type { IncomingHttpHeaders, IncomingMessage } from 'node:http'
import type { ExchangeRequest } from '../../../shared/exchange'
import { toPairs } from '../../capture/raw-exchange'
import { bodyFromBytes, unpackIfPacked } from '../../traffic/bodies'
import { MAX_BODY_BYTES } from '../../traffic/limits'
import { splitUrl } from '../../traffic/url'
import { splitHostPrefix } from './origins'

/** A request that has come to the mock. */
export interface LiveRequest {
  /** As a recording would hold it. */
  request: ExchangeRequest
  headers: IncomingHttpHeaders
  /** The path and query, as they were sent. */
  url: string
  bytes: Buffer
  /** By which the client reached the mock. */
  ownHost: string
  /** The recorded host that it is meant for, if its address says. */
  recordedHost?: string
}

export function liveRequest(message: IncomingMessage, bytes: Buffer = Buffer.alloc(0)): LiveRequest {
  const { headers, socket } = message
  // A client that takes the mock for a proxy sends the whole address.
  const { host: recordedHost, url } = splitHostPrefix(message.url!.replace(/^https?:\/\/[^/?]*\/?/i, '/'))
  const { path, query } = splitUrl(`http://mock${url}`)
  const contentType = headers['content-type']
  const body = bodyFromBytes(unpackIfPacked(bytes, headers['content-encoding']), contentType)
  return {
    request: {
      method: message.method!,
      path,
      query,
      headers: toPairs(message.rawHeaders),
      contentType,
      body,
    },
    headers,
    url,
    bytes,
    // It is written into pages, so it must be nothing but a host.
    ownHost: /^[\w.:[\]-]+$/.test(headers.host ?? '') ? headers.host! : `127.0.0.1:${socket.localPort}`,
    recordedHost,
  }
}

/** Gives nothing for a body over the limit. */
export async function readRequestBody(message: IncomingMessage): Promise<Buffer | undefined> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of message) if ((size += chunk.length) <= MAX_BODY_BYTES) chunks.push(chunk)
  return size > MAX_BODY_BYTES ? undefined : Buffer.concat(chunks)
}

/** Whether a browser is opening the address, and not a script fetching it. */
export function isNavigation({ request, headers }: LiveRequest): boolean {
  const destination = headers['sec-fetch-dest']
  return (
    request.method === 'GET' &&
    (destination ? destination === 'document' : /^text\/html\b/.test(headers.accept ?? ''))
  )
}
