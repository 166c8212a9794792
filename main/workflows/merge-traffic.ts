import type { ApiMetadata, Exchange } from '../../shared/exchange'
import { maskProse } from '../../shared/masking'
import { Converter, type ConvertOptions, type LeftOut } from '../traffic/convert'
import type { Extensions } from '../traffic/ir/write-record'
import type { ReadOptions } from '../traffic/read/read-options'
import type { RecordFormat } from '../traffic/write/encoders'
import { locationWriter } from '../traffic/write/location-writer'
import { writeAll } from '../traffic/write/record-writer'
import { streamWriter } from '../traffic/write/stream-writer'
import { fileTraffic } from './file-traffic'
import { InPlaceGuard } from './in-place-guard'
import type { Traffic } from './traffic'

export interface MergeTrafficOptions extends ConvertOptions, Pick<ReadOptions, 'home' | 'signal'> {
  format: RecordFormat
  extensions?: Extensions
  /** For the inputs that are files. */
  reading?: ReadOptions
  /** Of the files in a folder, read only these. A file that is named is read whatever it is. */
  onlyFormat?: 'har' | 'postman'
}

export interface MergedTraffic {
  written: number
  leftOut: LeftOut
  /** Records whose WebSocket frames the output has no field for. */
  framesLost: number
}

/** Writes the records of files, then of other traffic, into one file, or without `output` to standard output. */
export async function mergeTraffic(
  inputs: readonly (string | Traffic)[],
  output: string | undefined,
  options: MergeTrafficOptions,
): Promise<MergedTraffic> {
  const { format, extensions, mask, home, signal } = options
  const files = inputs.filter((input) => typeof input === 'string')
  const guard = output === undefined ? undefined : new InPlaceGuard(output, format)
  const sources = inputs.filter((input) => typeof input !== 'string')
  if (files.length > 0) sources.unshift(fileTraffic(files, readOptionsOf(options, guard)))
  const converter = new Converter({ ...options, dropFailed: options.dropFailed && format !== 'har' })
  const keepsFrames = format === 'har' || extensions === 'all'
  // The encoder reads it after the last record.
  const metadata: ApiMetadata = {}
  let framesLost = 0

  async function* converted(): AsyncGenerator<Exchange> {
    for (const source of sources) {
      for await (const batch of source.exchanges()) {
        signal?.throwIfAborted()
        for (const { exchange } of batch) {
          const kept = converter.convert(exchange)
          if (kept?.frames && !keepsFrames) framesLost++
          if (kept) yield kept
        }
      }
      Object.assign(metadata, { ...(mask ? maskProse(source.metadata) : source.metadata), ...metadata })
    }
    guard?.check(files)
  }

  const encoding = { format, extensions, metadata }
  const writer =
    output === undefined
      ? streamWriter(process.stdout, encoding)
      : locationWriter(output, { ...encoding, home, signal })
  return { written: await writeAll(writer, converted()), leftOut: converter.leftOut, framesLost }
}

function readOptionsOf(
  { reading, onlyFormat, home, signal }: MergeTrafficOptions,
  guard: InPlaceGuard | undefined,
): ReadOptions {
  const notingLoss = (listener?: (message: string) => void) => (message: string) => {
    guard?.noteLoss(message)
    listener?.(message)
  }
  return {
    ...reading,
    home,
    signal,
    // Repeats go only with `dedupe`.
    skipOverlap: false,
    onWarning: notingLoss(reading?.onWarning),
    onSkip: notingLoss(reading?.onSkip),
    passOver(file) {
      if (guard?.isEarlierOutput(file)) return 'is the output, and is replaced'
      if (!file.isFound || !onlyFormat || file.format.startsWith(onlyFormat)) return undefined
      return `is not a ${onlyFormat === 'har' ? 'HAR' : 'Postman'} file`
    },
  }
}
