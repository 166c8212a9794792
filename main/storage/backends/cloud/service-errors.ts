import { WharfError } from '../../../../shared/errors'
import { concurrentChange, notFound, reasonOf } from '../../errors'

/** An error response from a service: a plain message, and the service's own. */
export class ServiceError extends WharfError {
  readonly status: number
  /** The service's own name for it. */
  readonly code: string | undefined

  constructor(
    status: number,
    code: string | undefined,
    ...[kind, reason, options]: ConstructorParameters<typeof WharfError>
  ) {
    super(kind, reason, options)
    this.status = status
    this.code = code
  }
}

/** A rate limit that persisted through the client's back-off, so callers should not retry. */
export class RateLimitError extends ServiceError {
  constructor(status: number, code: string | undefined) {
    super(status, code, 'unavailable', 'the service keeps asking for fewer requests', { retryable: false })
  }
}

export function hasStatus(thrown: unknown, ...statuses: number[]): boolean {
  return thrown instanceof ServiceError && statuses.includes(thrown.status)
}

/** For `catch`, where absence is an answer. */
export function ignoreNotFound(thrown: unknown): undefined {
  if (!hasStatus(thrown, 404)) throw thrown
}

/** For a status that a service's own table does not explain. */
export function errorForStatus(status: number, code: string | undefined, words: string): ServiceError {
  const said = words && `: ${words.replace(/\.$/, '')}`
  if (status < 400)
    return new ServiceError(
      status,
      code,
      'bad-input',
      `the endpoint redirects (${status}); give its final address`,
    )
  if (status === 401 || status === 403)
    return new ServiceError(status, code, 'denied', `access was denied${said}`)
  if (status === 404) return new ServiceError(status, code, 'not-found', notFound().message)
  if (status === 412) return new ServiceError(status, code, 'conflict', concurrentChange().message)
  if (status === 429) return new RateLimitError(status, code)
  const kind = status === 501 ? 'unsupported' : status >= 500 || status === 408 ? 'unavailable' : 'bad-input'
  return new ServiceError(status, code, kind, `the service answered ${status}${said}`)
}

export function networkError(thrown: unknown, host: string): WharfError {
  if (thrown instanceof WharfError) return thrown
  const error = reasonOf(thrown instanceof AggregateError ? thrown.errors[0] : thrown)
  if (error.kind === 'cancelled') return error
  // An unclassified error, such as a bad certificate, is not retryable.
  return new WharfError('unavailable', `${error.message} (${host})`, {
    cause: thrown,
    retryable: error.kind !== 'internal',
  })
}
