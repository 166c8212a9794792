import { isAscii, isUtf8 } from 'node:buffer'
import { WharfError } from '../../../shared/errors'
import { openFolder } from '../../storage/locations'
import type { Storage } from '../../storage/storage'
import { bodyCharacters } from '../bodies'
import { attachBodies, hasAttachments, readAttachment, type Attachments } from '../har/attachments'
import { readHarEntry } from '../har/read-entry'
import { readIrRecord } from '../ir/read-record'
import { isCharlesTransaction, readCharlesTransaction } from '../recordings/charles'
import { describePlace, type Batch, type ParsedBatch, type EntryPosition, type RawBatch } from './batch'
import { decodeMixed, notUtf8Warning } from './encoding'
import { isIrRecord, parseEntry } from './parse-entry'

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
      const exchange = isCharlesTransaction(entry)
        ? await readCharlesTransaction(entry)
        : isIr
          ? readIrRecord(entry, text)
          : readHarEntry(entry)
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
): { text: string; place: EntryPosition; isUtf8: boolean } {
  const [start, end, line] = spans[index]!
  const slice = Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start)
  const place = { file, entry: firstEntry + index, line }
  // Most entries are ASCII, which needs no decoding.
  if (isAscii(slice)) return { text: slice.toString('latin1'), place, isUtf8: true }
  const isValid = isUtf8(slice)
  return { text: isValid ? slice.toString() : decodeMixed(slice), place, isUtf8: isValid }
}
