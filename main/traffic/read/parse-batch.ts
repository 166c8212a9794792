import { isUtf8 } from 'node:buffer'
import { WharfError } from '../../../shared/errors'
import { isObject } from '../../../shared/exact-json'
import type { Exchange } from '../../../shared/exchange'
import { formatCount } from '../../../shared/format'
import { forEachToken, nestsTooDeep, tooDeep } from '../../../shared/json-text'
import { openFolder } from '../../storage/locations'
import type { Storage } from '../../storage/storage'
import { attachBodies, hasAttachments, readAttachment, type Attachments } from '../har/attachments'
import { readHarEntry } from '../har/read-entry'
import { readIrRecord } from '../ir/read-record'
import { MAX_ENTRY_CONTAINERS } from '../limits'
import { fieldsOf, type Fields } from '../loose'
import { describePlace, type Batch, type ParsedBatch, type Place, type RawBatch } from './batch'
import { decodeMixed, notUtf8Warning } from './encoding'

/** A part ends with the exchange that brings its bodies to this many characters. */
const PART_CHARACTERS = 8_000_000

/** Turns a batch into exchanges, on whichever thread has it. An entry that cannot be read is listed. */
export async function parseBatch(batch: Batch): Promise<ParsedBatch> {
  let whole: ParsedBatch | undefined
  for await (const part of parseInParts(batch)) {
    whole = whole
      ? {
          exchanges: whole.exchanges.concat(part.exchanges),
          skipped: whole.skipped.concat(part.skipped),
          warnings: whole.warnings.concat(part.warnings),
        }
      : part
  }
  return whole!
}

/** Like `parseBatch`, in parts of bounded size: a few bytes of a batch can stand for a large attached or packed body. */
export async function* parseInParts(batch: Batch, attachments?: Attachments): AsyncGenerator<ParsedBatch> {
  if (!('bytes' in batch)) return yield batch
  let folder: Storage | undefined
  const fromFolder: Attachments = async (name) => {
    folder ??= batch.folder && (await openFolder(batch.folder.location, { home: batch.folder.home }))
    return readAttachment(folder, name)
  }
  try {
    yield* parseEntries(batch, attachments ?? fromFolder)
  } finally {
    await folder?.close()
  }
}

async function* parseEntries(batch: RawBatch, attachments: Attachments): AsyncGenerator<ParsedBatch> {
  let part: ParsedBatch = { exchanges: [], skipped: [], warnings: [] }
  let characters = 0
  for (const { text, place, isUtf8 } of entriesOf(batch)) {
    if (characters >= PART_CHARACTERS) {
      yield part
      part = { exchanges: [], skipped: [], warnings: [] }
      characters = 0
    }
    if (!isUtf8) part.warnings.push(notUtf8Warning(batch.file))
    try {
      const entry = parseEntry(text)
      const isIr = isIrRecord(entry)
      if (!isIr && hasAttachments(entry)) {
        const faults = await attachBodies(entry, attachments)
        part.warnings.push(...faults.map((fault) => `${describePlace(place)}: ${fault}`))
      }
      const exchange = isIr ? readIrRecord(entry, text) : readHarEntry(entry)
      part.exchanges.push(exchange)
      characters += bodyCharacters(exchange)
    } catch (thrown) {
      if (!(thrown instanceof WharfError)) throw thrown
      part.skipped.push(`${describePlace(place)}: ${thrown.message}`)
    }
  }
  yield part
}

function bodyCharacters({ request, response, frames = [] }: Exchange): number {
  const own = (request.body?.text?.length ?? 0) + (response.body?.text?.length ?? 0)
  return frames.reduce((sum, { body }) => sum + (body.text?.length ?? 0), own)
}

export function* entriesOf(batch: RawBatch): Generator<{ text: string; place: Place; isUtf8: boolean }> {
  const bytes = Buffer.from(batch.bytes.buffer, batch.bytes.byteOffset, batch.bytes.length)
  let entry = batch.firstEntry
  for (const [start, end, line] of batch.spans) {
    const slice = bytes.subarray(start, end)
    const isValid = isUtf8(slice)
    const text = isValid ? slice.toString() : decodeMixed(slice)
    yield { text, place: { file: batch.file, entry: entry++, line }, isUtf8: isValid }
  }
}

/** Below this length, even text made of nothing but brackets is parsed in little memory. */
const CHECK_SHAPE_FROM = 1_000_000

export function parseEntry(text: string): Fields {
  if (text.length > CHECK_SHAPE_FROM) checkShape(text)
  let value: unknown
  try {
    // Files that were joined end to end may each have brought a byte order mark.
    value = JSON.parse(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text)
  } catch (thrown) {
    throw new WharfError('bad-input', describeSyntaxError(thrown, text))
  }
  if (!isObject(value)) throw new WharfError('bad-input', 'it is not a JSON object')
  return value
}

export function checkShape(text: string): void {
  if (nestsTooDeep(text)) throw tooDeep()
  let containers = 0
  forEachToken(text, (start) => (containers += Number(text[start] === '{' || text[start] === '[')))
  if (containers > MAX_ENTRY_CONTAINERS)
    throw new WharfError(
      'limit',
      `it holds more than ${formatCount(MAX_ENTRY_CONTAINERS)} arrays and objects`,
    )
}

function describeSyntaxError(thrown: unknown, text: string): string {
  const position = faultPosition(thrown, text)
  if (position === text.length) return 'it is cut off'
  return `it is not valid JSON${position === undefined ? '' : ` at its character ${position + 1}`}`
}

/** Where `JSON.parse` gave up, if it says. Its own message is never shown: it may quote a secret. */
export function faultPosition(thrown: unknown, text: string): number | undefined {
  const { message } = thrown as SyntaxError
  const position = Number(/at position (\d+)/.exec(message)?.[1])
  if (message.includes('end of JSON') || position >= text.trimEnd().length) return text.length
  return position >= 0 ? position : undefined
}

/** HAR gives a request a `url`, and IR a `path`. */
export function isIrRecord(entry: Fields): boolean {
  const request = fieldsOf(entry.request)
  return !('url' in request || 'startedDateTime' in entry || Array.isArray(request.headers))
}
