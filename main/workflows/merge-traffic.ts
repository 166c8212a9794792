import type { ApiMetadata, Exchange } from '../../shared/exchange'
import { genuineExchange } from '../../shared/intervention'
import type { Masker, MaskingReport } from '../../shared/secrets'
import { Converter, type ConvertOptions, type LeftOut } from '../traffic/convert'
import type { Extensions } from '../traffic/ir/write-record'
import type { ReadOptions } from '../traffic/read/read-options'
import type { RecordFormat } from '../traffic/write/encoders'
import { locationWriter } from '../traffic/write/location-writer'
import { writeAll } from '../traffic/write/record-writer'
import { streamWriter } from '../traffic/write/stream-writer'
import { fileTraffic } from './file-traffic'
import { InPlaceGuard } from './in-place-guard'
import { withMasker, type MaskingOptions } from './masking'
import type { Traffic } from './traffic'

export interface MergeTrafficOptions extends ConvertOptions, Pick<ReadOptions, 'home' | 'signal'> {
  format: RecordFormat
  extensions?: Extensions
  mask?: boolean
  masking?: MaskingOptions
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
  /** With `mask`. */
  masking?: MaskingReport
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
  // Without its mark, what a proxy rule made up would pass for real.
  const keepsInterventions = format === 'har' || extensions !== 'none'
  // The encoder reads it after the last record.
  const metadata: ApiMetadata = {}
  let framesLost = 0

  async function* converted(masker?: Masker): AsyncGenerator<Exchange> {
    for (const source of sources) {
      for await (const batch of source.exchanges()) {
        signal?.throwIfAborted()
        for (const { exchange } of batch) {
          const writable = keepsInterventions ? exchange : genuineExchange(exchange)
          if (!writable) converter.leftOut.filtered++
          const kept = writable && converter.convert(writable)
          if (kept?.frames && !keepsFrames) framesLost++
          if (kept) yield masker?.mask(kept) ?? kept
        }
      }
      Object.assign(metadata, { ...(masker?.maskProse(source.metadata) ?? source.metadata), ...metadata })
    }
    guard?.check(files)
  }

  async function write(masker?: Masker): Promise<MergedTraffic> {
    const encoding = { format, extensions, metadata }
    const writer =
      output === undefined
        ? streamWriter(process.stdout, encoding)
        : locationWriter(output, { ...encoding, home, signal })
    const written = await writeAll(writer, converted(masker))
    return { written, leftOut: converter.leftOut, framesLost, masking: masker?.report() }
  }

  return mask ? withMasker(sources, options.masking ?? {}, write) : write()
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
