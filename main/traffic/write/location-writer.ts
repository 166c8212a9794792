import { PassThrough } from 'node:stream'
import { WharfError } from '../../../shared/errors'
import { codecOfName, compress } from '../../storage/layers/compression'
import { writeLocation } from '../../storage/locations'
import { formatOfName, type EncodingOptions } from './encoders'
import type { RecordWriter } from './record-writer'
import { streamWriter } from './stream-writer'

export interface LocationWriterOptions extends EncodingOptions {
  /** The level of compression, for a name that ends in `.gz` or `.zst`. */
  level?: number
  /** The data folder that holds saved connections. The user's own unless set. */
  home?: string
  signal?: AbortSignal
}

/**
 * Writes a file on any storage. Format and compression follow its name, such as `traffic.ndjson.gz`.
 * The file appears whole when the writer closes, or not at all.
 */
export function locationWriter(location: string, options: LocationWriterOptions = {}): RecordWriter {
  const { format = formatOfName(location), level, home, signal } = options
  const text = new PassThrough()
  const writer = streamWriter(text, { ...options, format })
  const codec = codecOfName(location)
  const content = codec ? compress(text, codec, level) : text
  const stored = writeLocation(location, content, { home, signal })
  stored.catch((thrown) => text.destroy(thrown))

  /** Prefers the storage's error, which is more precise than the stream's. */
  async function explain(thrown: unknown): Promise<never> {
    if (text.destroyed) await stored
    throw thrown
  }

  return {
    write: (exchange) => writer.write(exchange).catch(explain),
    flush: () => writer.flush().catch(explain),
    async close() {
      await writer.close().catch(explain)
      text.end()
      await stored
    },
    async abort() {
      await writer.abort?.()
      text.destroy(new WharfError('cancelled', 'Cancelled.'))
      await stored.catch(() => {})
    },
  }
}
