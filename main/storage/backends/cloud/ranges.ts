import { Readable } from 'node:stream'
import { WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import type { OpenFile, ReadOptions } from '../../backend'
import { checkConditions } from '../../errors'
import type { HttpResponse } from './http-response'

/** Opens a range of a file whose entry is known. `download` gets a `Range` header, or none for all of it. */
export async function openRange(
  entry: Entry,
  { start = 0, end: wantedEnd = Infinity, ifVersion }: ReadOptions,
  download: (range: string | undefined) => Promise<HttpResponse>,
): Promise<OpenFile> {
  checkConditions(entry, { ifVersion })
  const end = Math.min(wantedEnd, entry.size)
  // HTTP cannot ask for an empty range.
  if (start >= end) return { entry, stream: Readable.from([]) }
  const isWhole = start === 0 && end === entry.size
  const response = await download(isWhole ? undefined : `bytes=${start}-${end - 1}`)
  const stream = response.stream()
  if (isWhole || response.status === 206) return { entry, stream }
  stream.destroy()
  throw new WharfError('unsupported', 'the service cannot send a part of this file')
}

/** The `Range` header for a file whose size is not known yet. Nothing for all of it. */
export function rangeHeader(start: number, end: number | undefined): string | undefined {
  return start > 0 || end !== undefined ? `bytes=${start}-${end === undefined ? '' : end - 1}` : undefined
}

/** The size of the whole file, from the `Content-Range` of a part. */
export function wholeSizeIn(contentRange: string = ''): number | undefined {
  const size = /\/(\d+)$/.exec(contentRange)?.[1]
  return size === undefined ? undefined : Number(size)
}
