import type { Entry } from '../../../shared/storage'
import { S3Error } from '../errors'
import type { S3Request } from '../request'
import { etagOf } from './object-metadata'

/** What must be true of the object that a write or a delete replaces. */
export interface WriteConditions {
  ifMatch?: string
  ifAbsent?: boolean
}

export function writeConditionsOf(request: S3Request): WriteConditions {
  const ifNoneMatch = request.header('if-none-match')
  if (ifNoneMatch !== undefined && ifNoneMatch !== '*') {
    throw new S3Error('NotImplemented', 'On a write, If-None-Match can only be *.')
  }
  return { ifMatch: request.header('if-match'), ifAbsent: ifNoneMatch === '*' }
}

export function checkWrite(current: Entry | undefined, { ifMatch, ifAbsent }: WriteConditions): void {
  if (ifAbsent && current) throw failed('If-None-Match')
  if (ifMatch === undefined) return
  if (!current) throw new S3Error('NoSuchKey')
  if (!matches(ifMatch, current)) throw failed('If-Match')
}

/**
 * Applies the four conditions of a read in HTTP's order, and says whether the client's copy is still good.
 * A copy names them with the prefix `x-amz-copy-source-`.
 */
export function isUnmodified(request: S3Request, entry: Entry, prefix: string = ''): boolean {
  const ifMatch = request.header(`${prefix}if-match`)
  const ifNoneMatch = request.header(`${prefix}if-none-match`)
  // A date that is absent or unreadable gives NaN, with which every comparison is false.
  const date = (name: string): number => Date.parse(request.header(prefix + name) ?? '')
  const modifiedAt = wholeSeconds(entry.modifiedAt)
  if (ifMatch !== undefined && !matches(ifMatch, entry)) throw failed('If-Match')
  if (ifMatch === undefined && modifiedAt > date('if-unmodified-since')) throw failed('If-Unmodified-Since')
  return ifNoneMatch === undefined ? modifiedAt <= date('if-modified-since') : matches(ifNoneMatch, entry)
}

/** Whether a range may be sent: `If-Range` asks for the whole object once that has changed. */
export function isRangeCurrent(request: S3Request, entry: Entry): boolean {
  const ifRange = request.header('if-range')
  return !ifRange || matches(ifRange, entry) || Date.parse(ifRange) === wholeSeconds(entry.modifiedAt)
}

/** HTTP dates have no fractions, and listings must agree with them. */
export function wholeSeconds(milliseconds: number): number {
  return Math.floor(milliseconds / 1000) * 1000
}

export function bareEtag(etag: string): string {
  return etag.trim().replace(/^W\/|"/g, '')
}

function matches(list: string, entry: Entry): boolean {
  return list === '*' || list.split(',').map(bareEtag).includes(etagOf(entry))
}

function failed(condition: string): S3Error {
  return new S3Error('PreconditionFailed', undefined, { Condition: condition })
}
