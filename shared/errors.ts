/** What went wrong, in terms a caller can act on. */
export type ErrorKind =
  | 'usage' // wrong flags or call arguments; the command line exits with 2
  | 'bad-input' // a file or value that cannot be understood
  | 'limit' // past a documented limit of size or nesting
  | 'not-found'
  | 'already-exists'
  | 'conflict' // something changed since it was read
  | 'denied' // wrong credentials or missing permission
  | 'unavailable' // down, stalled, busy or cut off
  | 'no-space'
  | 'corrupt' // bytes that fail their checksum or format
  | 'unsupported'
  | 'cancelled'
  | 'internal' // a fault of Wharf's own

/** An error as it crosses a process or thread boundary. */
export interface ErrorData {
  kind: ErrorKind
  /** Written for the user: names the file, the place and the cause. */
  message: string
  retryable: boolean
}

export class WharfError extends Error {
  override readonly name: string = 'WharfError'
  readonly kind: ErrorKind
  readonly retryable: boolean

  constructor(kind: ErrorKind, message: string, options: { cause?: unknown; retryable?: boolean } = {}) {
    super(message, { cause: options.cause })
    this.kind = kind
    this.retryable = options.retryable ?? kind === 'unavailable'
  }

  static fromData({ kind, message, retryable }: ErrorData): WharfError {
    return new WharfError(kind, message, { retryable })
  }

  toData(): ErrorData {
    return { kind: this.kind, message: this.message, retryable: this.retryable }
  }
}

const MAX_JOINED = 20

const SYSTEM_ERRORS: Record<string, [ErrorKind, string]> = {
  ENOENT: ['not-found', 'no such file or folder'],
  ENOTDIR: ['not-found', 'part of the path is not a folder'],
  EISDIR: ['bad-input', 'it is a folder, not a file'],
  ENAMETOOLONG: ['bad-input', 'the name is too long'],
  ELOOP: ['bad-input', 'its links lead in a circle'],
  EEXIST: ['already-exists', 'it already exists'],
  ENOTEMPTY: ['conflict', 'the folder is not empty'],
  EACCES: ['denied', 'permission denied'],
  EPERM: ['denied', 'the operation is not permitted'],
  EROFS: ['denied', 'the disk is read-only'],
  ENOSPC: ['no-space', 'the disk is full'],
  EDQUOT: ['no-space', 'the disk quota is used up'],
  EFBIG: ['no-space', 'the file is too large for this disk'],
  EBUSY: ['unavailable', 'it is in use by another program'],
  EMFILE: ['unavailable', 'too many files are open'],
  EADDRINUSE: ['already-exists', 'the port is already in use'],
  EADDRNOTAVAIL: ['unavailable', 'the address is not available on this computer'],
  ECONNREFUSED: ['unavailable', 'the connection was refused'],
  ECONNRESET: ['unavailable', 'the connection was cut'],
  EPIPE: ['unavailable', 'the connection was cut'],
  ETIMEDOUT: ['unavailable', 'the connection timed out'],
  EHOSTUNREACH: ['unavailable', 'the host cannot be reached'],
  ENETUNREACH: ['unavailable', 'the network cannot be reached'],
  ENOTFOUND: ['unavailable', 'the host name is unknown'],
  EAI_AGAIN: ['unavailable', 'the host name could not be looked up'],
  SQLITE_FULL: ['no-space', 'the disk is full'],
  SQLITE_CORRUPT: ['corrupt', 'the database is damaged'],
  SQLITE_NOTADB: ['corrupt', 'it is damaged, or is no database'],
  SQLITE_BUSY: ['unavailable', 'the database is busy'],
}

/** Puts anything thrown into plain words. `subject` names what was being worked on, such as a path. */
export function toWharfError(thrown: unknown, subject?: string): WharfError {
  if (thrown instanceof WharfError) return thrown
  const error: Partial<Record<'name' | 'message' | 'code' | 'path', string>> = Object(thrown)
  if (error.name === 'AbortError') return new WharfError('cancelled', 'Cancelled.', { cause: thrown })
  const [kind, reason] = SYSTEM_ERRORS[error.code ?? ''] ?? ['internal', error.message ?? String(thrown)]
  const place = subject ?? error.path
  return new WharfError(kind, place ? `${place}: ${reason}` : reason, { cause: thrown })
}

/** One error that tells of them all, a line each. It has the kind of the first. */
export function joinErrors([first, ...others]: readonly unknown[]): unknown {
  if (others.length === 0) return first
  const messages = [...new Set([first, ...others].map((each) => toWharfError(each).message))]
  const more = messages.length > MAX_JOINED ? [`And ${messages.length - MAX_JOINED} more.`] : []
  const text = [...messages.slice(0, MAX_JOINED), ...more].join('\n')
  return new WharfError(toWharfError(first).kind, text, { cause: first })
}

export function isErrorOfKind(thrown: unknown, kind: ErrorKind): boolean {
  return toWharfError(thrown).kind === kind
}

/** The result of work done on the other side of a boundary. */
export type Outcome<Value> = { ok: true; value: Value } | { ok: false; error: ErrorData }

export async function settle<Value>(work: () => Value | Promise<Value>): Promise<Outcome<Value>> {
  try {
    return { ok: true, value: await work() }
  } catch (thrown) {
    return { ok: false, error: toWharfError(thrown).toData() }
  }
}

export function unwrap<Value>(outcome: Outcome<Value>): Value {
  if (outcome.ok) return outcome.value
  throw WharfError.fromData(outcome.error)
}
