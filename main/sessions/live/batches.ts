// Exchanges cross to the recorder's thread as one text and one block of bytes, which costs the proxy
// far less than cloning each object and buffer.
import { mapBodies, type RawBody, type RawExchange } from '../../capture/raw-exchange'

export interface Batch {
  json: string
  bytes: Uint8Array
}

/** In the text, `kept` stands for the chunks. */
type PackedBody = RawBody & { kept: number }

export function packBatch(exchanges: readonly RawExchange[]): Batch {
  const chunks: Uint8Array[] = []
  const pack = (body: RawBody): PackedBody => {
    for (const chunk of body.chunks) chunks.push(chunk)
    return { chunks: [], kept: keptBytes(body), size: body.size, hasEnded: body.hasEnded }
  }
  const json = JSON.stringify(exchanges.map((exchange) => mapBodies(exchange, pack)))
  return { json, bytes: Buffer.concat(chunks) }
}

export function unpackBatch({ json, bytes }: Batch): RawExchange[] {
  let offset = 0
  const unpack = (body: RawBody): RawBody => {
    const { kept, size, hasEnded } = body as PackedBody
    return { chunks: [bytes.subarray(offset, (offset += kept))], size, hasEnded }
  }
  return (JSON.parse(json) as RawExchange[]).map((exchange) => mapBodies(exchange, unpack))
}

export function bodyBytes({ requestBody, responseBody, intervention }: RawExchange): number {
  const bodies = [requestBody, responseBody, intervention?.request?.body, intervention?.response?.body]
  return bodies.reduce((total, body) => total + (body ? keptBytes(body) : 0), 0)
}

function keptBytes({ chunks }: RawBody): number {
  return chunks.reduce((total, chunk) => total + chunk.length, 0)
}
