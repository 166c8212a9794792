// What the readers of other tools' recordings share.
import { WharfError } from '../../../shared/errors'
import { headerValue, type Body, type Exchange, type Pair } from '../../../shared/exchange'
import { formatCount } from '../../../shared/format'
import { bodyCharacters, bodyFromBytes, bodyTooLarge, withoutByteOrderMark } from '../bodies'
import { decompressBody } from '../content-codings'
import { MAX_BODY_BYTES } from '../limits'
import type { ParsedBatch } from '../read/batch'

/** Reads one entry, or throws the reason why it cannot. */
export type EntryReader = () => Promise<Exchange>

export type Recording = AsyncIterable<EntryReader> | Iterable<EntryReader>

const BATCH_ENTRIES = 200
const BATCH_CHARACTERS = 8_000_000

/** Returns how many entries it met. One that cannot be read is listed. */
export async function* batchesOf(recording: Recording, file: string): AsyncGenerator<ParsedBatch, number> {
  let batch: ParsedBatch = { exchanges: [], skipped: [], warnings: [] }
  let [count, characters] = [0, 0]
  for await (const read of recording) {
    count++
    try {
      batch.exchanges.push(await read())
      characters += bodyCharacters(batch.exchanges.at(-1)!)
    } catch (thrown) {
      if (!(thrown instanceof WharfError)) throw thrown
      batch.skipped.push(`${file}, entry ${formatCount(count)}: ${thrown.message}`)
    }
    if (count % BATCH_ENTRIES !== 0 && characters < BATCH_CHARACTERS) continue
    yield batch
    batch = { exchanges: [], skipped: [], warnings: [] }
    characters = 0
  }
  yield batch
  return count
}

/** `content` is text, or bytes that may still have their content coding, or a body that was not kept. */
export async function messageOf(
  headers: Pair[],
  content: Buffer | string | Body | undefined,
  contentType: string | undefined = headerValue(headers, 'content-type'),
): Promise<{ headers: Pair[]; contentType?: string; body?: Body }> {
  if (typeof content === 'string')
    return {
      headers,
      contentType,
      body: content === '' ? undefined : { text: withoutByteOrderMark(content) },
    }
  if (!Buffer.isBuffer(content)) return { headers, contentType, body: content }
  const codings = headerValue(headers, 'content-encoding')
  const bytes =
    codings && content.length > 0 ? await decompressBody(content, codings, MAX_BODY_BYTES) : content
  if (!bytes || bytes.length > MAX_BODY_BYTES) throw bodyTooLarge()
  return { headers, contentType, body: bodyFromBytes(bytes, contentType) }
}

/** An IPv6 address needs its brackets. */
export function authorityOf(host: string, port: unknown): string {
  const name = host.includes(':') && !host.startsWith('[') ? `[${host}]` : host
  return typeof port === 'number' && port > 0 ? `${name}:${port}` : name
}
