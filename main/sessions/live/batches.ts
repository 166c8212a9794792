// Exchanges cross to the recorder's thread as one text and one block of bytes, which costs the proxy
// far less than cloning each object and buffer.
import type { RawBody, RawExchange } from '../../capture/raw-exchange'

export interface Batch {
  json: string
  bytes: Uint8Array
}

type PackedBody = [kept: number, size: number, hasEnded: boolean]

export function packBatch(exchanges: readonly RawExchange[]): Batch {
  const chunks: Uint8Array[] = []
  const pack = (body: RawBody): PackedBody => {
    for (const chunk of body.chunks) chunks.push(chunk)
    return [keptBytes(body), body.size, body.hasEnded]
  }
  const packed = exchanges.map((exchange) => ({
    ...exchange,
    requestBody: pack(exchange.requestBody),
    responseBody: pack(exchange.responseBody),
  }))
  return { json: JSON.stringify(packed), bytes: Buffer.concat(chunks) }
}

export function unpackBatch({ json, bytes }: Batch): RawExchange[] {
  let offset = 0
  const unpack = ([kept, size, hasEnded]: PackedBody): RawBody => ({
    chunks: [bytes.subarray(offset, (offset += kept))],
    size,
    hasEnded,
  })
  const exchanges = JSON.parse(json)
  for (const exchange of exchanges) {
    exchange.requestBody = unpack(exchange.requestBody)
    exchange.responseBody = unpack(exchange.responseBody)
  }
  return exchanges
}

export function keptBytes({ chunks }: RawBody): number {
  return chunks.reduce((total, chunk) => total + chunk.length, 0)
}
