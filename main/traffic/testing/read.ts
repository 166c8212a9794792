import { ZipFile } from 'yazl'
import { buffer } from 'node:stream/consumers'
import type { FileOutcome } from '../../../shared/traffic-files'
import type { ApiMetadata, Exchange } from '../../../shared/exchange'
import type { Input } from '../read/input-files'
import { readRecords } from '../read/read-inputs'
import type { ReadOptions } from '../read/read-options'
import { harText } from './samples'

/** Everything that a reading gives and says. */
export async function readAll(inputs: Input | Input[], options: ReadOptions = {}) {
  const result = {
    exchanges: [] as Exchange[],
    skipped: [] as string[],
    warnings: [] as string[],
    files: [] as FileOutcome[],
    metadata: {} as ApiMetadata,
  }
  const records = readRecords(inputs, {
    onSkip: (message) => result.skipped.push(message),
    onWarning: (message) => result.warnings.push(message),
    onFile: (file) => result.files.push(file),
    onMetadata: (metadata) => (result.metadata = metadata),
    ...options,
  })
  for await (const exchange of records) result.exchanges.push(exchange)
  return { ...result, paths: result.exchanges.map(({ request }) => request.path) }
}

/** An input that arrives in these chunks. */
export function inputOf(chunks: string | Uint8Array | Iterable<string | Uint8Array>, name = 'in.har'): Input {
  const list = typeof chunks === 'string' || chunks instanceof Uint8Array ? [chunks] : chunks
  async function* bytes() {
    for (const chunk of list) yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk
  }
  return { name, bytes: bytes() }
}

export function chunksOf(bytes: Buffer, size: number) {
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, index) =>
    bytes.subarray(index * size, (index + 1) * size),
  )
}

export async function readEntry(entry: unknown) {
  return (await readAll(inputOf(harText([entry])))).exchanges[0]!
}

export function zipOf(files: Record<string, string | Buffer>, compress = true) {
  const zip = new ZipFile()
  for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name, { compress })
  zip.end()
  return buffer(zip.outputStream)
}
