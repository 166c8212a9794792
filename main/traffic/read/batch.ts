import type { Exchange } from '../../../shared/exchange'
import { formatCount } from '../../../shared/format'

/** Where an entry or record stands in its file. Both numbers count from 1. */
export interface EntryPosition {
  file: string
  entry: number
  line: number
}

/** Entries that are cut out of a file but not yet parsed. Plain data, so any thread can parse it. */
export interface RawBatch {
  file: string
  /** Owns its whole `ArrayBuffer`, which may be transferred. */
  bytes: Uint8Array
  /** For each entry: its start and end in `bytes`, and its line in the file. */
  spans: [start: number, end: number, line: number][]
  firstEntry: number
  /** Where bodies attached to the entries are. */
  folder?: { location: string; home?: string }
}

export interface ParsedBatch {
  exchanges: Exchange[]
  /** One message for each entry that could not be read: its file, place and cause. */
  skipped: string[]
  warnings: string[]
}

/** `fileNumber` tells a reading's files apart. It is absent where there is only one. */
export type Batch = (RawBatch | ParsedBatch) & { fileNumber?: number }

/** The transfer list with which to post a batch to another thread without copying it. */
export function transferListOf(batch: Batch): ArrayBuffer[] {
  return 'bytes' in batch ? [batch.bytes.buffer as ArrayBuffer] : []
}

export function describePlace({ file, entry, line }: EntryPosition): string {
  if (line === entry) return `${file}, line ${line}`
  return `${file}, entry ${formatCount(entry)}${line > 1 ? ` (line ${line})` : ''}`
}
