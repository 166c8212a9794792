import { toWharfError } from '../../shared/errors'
import type { Entry } from '../../shared/storage'
import type { Cancellable } from '../storage/backend'
import type { OpenOptions } from '../storage/open-options'
import { interruptSignal, printError, printWarning } from './terminal'

export type Session = OpenOptions & Cancellable

/** What every storage command opens its locations with. */
export function startSession(): Session {
  return { signal: interruptSignal(), onWarning: printWarning }
}

/** Reports a failure and lets the command go on, to end with status 1. */
export function reportAndContinue(thrown: unknown): void {
  const error = toWharfError(thrown)
  if (error.kind === 'cancelled' || error.kind === 'usage') throw error
  printError(error.message)
  process.exitCode = 1
}

/** An entry as `--json` shows it. */
export function entryAsJson(entry: Entry, key: string): object {
  const { kind, size, modifiedAt, version, hashes, contentType, metadata, headers, reason } = entry
  const modified = modifiedAt ? new Date(modifiedAt).toISOString() : undefined
  return { key, kind, size, modified, version, hashes, contentType, metadata, headers, reason }
}
