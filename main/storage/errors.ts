import { toWharfError, WharfError } from '../../shared/errors'
import { plural } from '../../shared/format'
import type { Entry } from '../../shared/storage'
import type { Conditions } from './backend'

/** A failure at a location. Its message is `location: reason`. */
export class StorageError extends WharfError {
  readonly location: string
  readonly reason: string

  constructor(location: string, cause: WharfError) {
    super(cause.kind, `${location.replace(/:$/, '')}: ${cause.message}`, {
      cause,
      retryable: cause.retryable,
    })
    this.location = location
    this.reason = cause.message
  }
}

/** A server that took a connection and then fell silent. */
export class StallError extends WharfError {
  constructor(server: string, seconds: number) {
    super('unavailable', `${server} did not answer for ${plural(seconds, 'second')}`)
  }
}

/** Adds the location to an error, unless it has one already. */
export function errorAt(location: string, thrown: unknown, signal?: AbortSignal): WharfError {
  if (signal?.aborted) return cancellation(signal)
  if (thrown instanceof StorageError) return thrown
  const error = reasonOf(thrown)
  return error.kind === 'cancelled' ? error : new StorageError(location, error)
}

/** The cause alone: a system error's own path may be that of a temporary file. */
export function reasonOf(thrown: unknown): WharfError {
  return toWharfError(thrown, '')
}

export function cancellation(signal: AbortSignal): WharfError {
  if (signal.reason instanceof WharfError) return signal.reason
  return new WharfError('cancelled', 'Cancelled.', { cause: signal.reason })
}

export function notFound(): WharfError {
  return new WharfError('not-found', 'no such file or folder')
}

export function notEmpty(): WharfError {
  return new WharfError('conflict', 'the folder is not empty')
}

export function notAFile(): WharfError {
  return new WharfError('bad-input', 'it is a folder, not a file')
}

export function fileInTheWay(): WharfError {
  return new WharfError('conflict', 'a file stands where a folder is needed')
}

export function alreadyExists(): WharfError {
  return new WharfError('already-exists', 'it already exists')
}

export function concurrentChange(): WharfError {
  return new WharfError('conflict', 'it has changed since it was last looked at')
}

export function wrongChecksum(): WharfError {
  return new WharfError('corrupt', 'the content does not match its MD5 checksum')
}

/** Throws unless `current`, which is what stands at a key now, meets the conditions. */
export function checkConditions(current: Entry | undefined, { ifAbsent, ifVersion }: Conditions): void {
  if (ifAbsent && current) throw alreadyExists()
  if (ifVersion !== undefined && current?.version !== ifVersion) throw concurrentChange()
}

export function codeOf(thrown: unknown): string | undefined {
  return (thrown as NodeJS.ErrnoException | undefined)?.code
}
