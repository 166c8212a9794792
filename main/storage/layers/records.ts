import { Readable } from 'node:stream'
import { WharfError } from '../../../shared/errors'
import type { Chunks } from '../backend'
import { ByteReader } from './byte-reader'
import { decodeText } from './text'

const MAX_RECORD_BYTES = 256 * 1024 * 1024

type Records<Item> = Iterable<Item> | AsyncIterable<Item>

export interface CsvOptions {
  /** A comma unless given. When reading, a semicolon or tab is recognised in the first line. */
  delimiter?: string
}

export async function* encodeNdjson(records: Records<unknown>): AsyncGenerator<string> {
  for await (const record of records) yield `${JSON.stringify(record) ?? 'null'}\n`
}

/** Skips blank lines. A line that is not JSON fails with its number. */
export async function* decodeNdjson(content: Chunks): AsyncGenerator<unknown> {
  let number = 0
  for await (const line of linesOf(decodeText(content))) {
    number++
    if (line.trim() === '') continue
    let record: unknown
    try {
      record = JSON.parse(line)
    } catch (thrown) {
      throw new WharfError('bad-input', `line ${number} is not JSON: ${(thrown as Error).message}`)
    }
    yield record
  }
}

/** RFC 4180. A cell that a spreadsheet would run as a formula gets a leading `'`, unless `verbatim`. */
export async function* encodeCsv(
  rows: Records<readonly string[]>,
  { delimiter, verbatim = false }: CsvOptions & { verbatim?: boolean } = {},
): AsyncGenerator<string> {
  const { stringify } = await import('csv-stringify/sync')
  const defuse = (cell: string): string =>
    /^[=+\-@\t\r]/.test(cell) && !/^[+-][\d.]+$/.test(cell) ? `'${cell}` : cell
  for await (const row of rows) {
    // A lone empty cell would otherwise be a blank line.
    const options = {
      delimiter,
      record_delimiter: '\r\n',
      quoted_empty: row.length === 1,
      quoted_match: /[\r\n;\t]/,
    }
    yield stringify([verbatim ? row : row.map(defuse)], options)
  }
}

/** Skips blank lines. Rows may differ in length. */
export async function* decodeCsv(content: Chunks, options: CsvOptions = {}): AsyncGenerator<string[]> {
  const { CsvError, parse } = await import('csv-parse')
  const reader = new ByteReader(toUtf8(decodeText(content)))
  const start = (await reader.peek(4096)).toString()
  // Excel's own way of naming the delimiter.
  const named = /^sep=(.)\r?\n/.exec(start)?.[1]
  const parser = parse({
    delimiter: options.delimiter ?? named ?? guessDelimiter(start),
    from_line: named ? 2 : 1,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    skip_empty_lines: true,
    max_record_size: MAX_RECORD_BYTES,
  })
  const source = Readable.from(reader.rest()).on('error', (error) => parser.destroy(error))
  try {
    yield* source.pipe(parser)
  } catch (thrown) {
    throw thrown instanceof CsvError ? new WharfError('bad-input', thrown.message, { cause: thrown }) : thrown
  } finally {
    source.destroy()
  }
}

/** Each record follows its length, as four bytes with the most significant first. */
export async function* encodeLengthPrefixed(records: Records<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const record of records) {
    checkLength(record.length)
    const prefix = Buffer.alloc(4)
    prefix.writeUInt32BE(record.length)
    yield Buffer.concat([prefix, record])
  }
}

export async function* decodeLengthPrefixed(content: Chunks): AsyncGenerator<Buffer> {
  const reader = new ByteReader(content)
  try {
    for (let number = 1; !(await reader.isAtEnd()); number++) {
      const length = (await reader.take(4, `record ${number}`)).readUInt32BE()
      checkLength(length)
      yield await reader.take(length, `record ${number}`)
    }
  } finally {
    await reader.close()
  }
}

async function* toUtf8(text: AsyncIterable<string>): AsyncGenerator<Uint8Array> {
  for await (const piece of text) yield Buffer.from(piece)
}

async function* linesOf(text: AsyncIterable<string>): AsyncGenerator<string> {
  let unfinished = ''
  for await (const piece of text) {
    const lines = piece.split('\n')
    lines[0] = unfinished + lines[0]
    checkLength(lines[0].length)
    unfinished = lines.pop()!
    yield* lines
  }
  yield unfinished
}

function guessDelimiter(start: string): string {
  const [firstLine = ''] = start
    .replace(/"[^"]*(?:"|$)/g, 'x')
    .trimStart()
    .split(/[\r\n]/)
  return [',', ';', '\t'].find((delimiter) => firstLine.includes(delimiter)) ?? ','
}

function checkLength(length: number): void {
  if (length > MAX_RECORD_BYTES) throw new WharfError('limit', 'a record is longer than 256 MiB')
}
