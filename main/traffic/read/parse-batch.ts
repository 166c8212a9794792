import { isAscii, isUtf8 } from 'node:buffer'
import { WharfError } from '../../../shared/errors'
import { isObject } from '../../../shared/exact-json'
import { formatCount } from '../../../shared/format'
import { forEachToken, nestsTooDeep, tooDeep } from '../../../shared/json-text'
import { openFolder } from '../../storage/locations'
import type { Storage } from '../../storage/storage'
import { bodyCharacters } from '../bodies'
import { attachBodies, hasAttachments, readAttachment, type Attachments } from '../har/attachments'
import { readHarEntry } from '../har/read-entry'
import { readIrRecord } from '../ir/read-record'
import { MAX_ENTRY_CONTAINERS } from '../limits'
import { fieldsOf, type Fields } from '../loose'
import { describePlace, type Batch, type ParsedBatch, type Place, type RawBatch } from './batch'
import { decodeMixed, notUtf8Warning } from './encoding'

/** A part ends with the exchange that brings its bodies to this many characters. */
const PART_CHARACTERS = 8_000_000

/**
 * Turns a batch into exchanges, on whichever thread has it. An entry that cannot be read is listed.
 * They come in parts of bounded size, because a few bytes can stand for a large attached or packed body.
 */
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
  for (let next = 0; next < batch.spans.length;) {
    const part: ParsedBatch = { exchanges: [], skipped: [], warnings: [] }
    next = await fillPart(part, batch, next, attachments)
    yield part
  }
}

/** Gives the index of the first entry that is left. Apart from the generator, which would keep an entry's text alive. */
async function fillPart(
  part: ParsedBatch,
  batch: RawBatch,
  first: number,
  attachments: Attachments,
): Promise<number> {
  let next = first
  for (let characters = 0; next < batch.spans.length && characters < PART_CHARACTERS; next++) {
    const { text, place, isUtf8 } = entryAt(batch, next)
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
  return next
}

export function entryAt(
  { file, bytes, spans, firstEntry }: RawBatch,
  index: number,
): { text: string; place: Place; isUtf8: boolean } {
  const [start, end, line] = spans[index]!
  const slice = Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start)
  const place = { file, entry: firstEntry + index, line }
  // Most entries are ASCII, which needs no decoding.
  if (isAscii(slice)) return { text: slice.toString('latin1'), place, isUtf8: true }
  const isValid = isUtf8(slice)
  return { text: isValid ? slice.toString() : decodeMixed(slice), place, isUtf8: isValid }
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

/** HAR gives a request a `url`, and IR a `path`. With both, it is HAR only if something else says so. */
export function isIrRecord(entry: Fields): boolean {
  const request = fieldsOf(entry.request)
  if ('startedDateTime' in entry || Array.isArray(request.headers)) return false
  return !('url' in request) || (typeof request.path === 'string' && !('content' in fieldsOf(entry.response)))
}
