import { randomUUID } from 'node:crypto'
import { toWharfError, type WharfError } from '../../../shared/errors'
import { headerValue, type Exchange } from '../../../shared/exchange'
import { Masker } from '../../../shared/secrets'
import { matcher, withoutHeaders } from '../../traffic/selection'
import type { RecordWriter } from '../../traffic/write/record-writer'
import type { RollingWriter } from '../rolling-writer'

export const DEFAULT_FILTERED_HEADERS: readonly string[] = [
  'Authorization',
  'Cookie',
  'Set-Cookie',
  'X-API-Key',
  'X-Auth-Token',
]

export interface RecordOptions {
  /** Headers to leave out, in place of `DEFAULT_FILTERED_HEADERS`. `*` stands for anything. */
  filterHeaders?: readonly string[]
  /** Requests whose path is one of these, or lies below one, are not recorded. */
  skipPaths?: readonly string[]
  /** Only these methods are recorded. All are unless set. */
  allowMethods?: readonly string[]
  skipStatusCodes?: readonly number[]
  /** The first of these that the request or else the response has gives the record's id. Otherwise it is a UUID. */
  requestIdHeaders?: readonly string[]
  /** How much of each body is recorded. 4 MB unless set. */
  maxBodyBytes?: number
  /** Leaves in the secrets that are otherwise masked in addresses, bodies and the remaining headers. */
  keepSecrets?: boolean
  /** More names of fields, headers and parameters to mask. */
  secrets?: readonly string[]
  /** Hears of each failure to record. Without it, the first one becomes a process warning. */
  onError?(error: WharfError): void
}

/** Applies `RecordOptions` on the way to a writer. Nothing that goes wrong here reaches the request. */
export class Recorder {
  readonly #writer: RecordWriter
  readonly #options: RecordOptions
  readonly #isFiltered: (name: string) => boolean
  readonly #masker: Masker | undefined
  readonly #pending = new Set<Promise<void>>()
  #hasWarned = false

  constructor(writer: RecordWriter & Pick<RollingWriter, 'mendWith'>, options: RecordOptions) {
    this.#writer = writer
    this.#options = options
    this.#isFiltered = matcher(options.filterHeaders ?? DEFAULT_FILTERED_HEADERS)
    if (options.keepSecrets) return
    this.#masker = new Masker({ names: options.secrets, isLive: true })
    writer.mendWith?.(this.#masker)
  }

  wantsRequest(method: string, path: string): boolean {
    const { allowMethods = [], skipPaths = [] } = this.#options
    if (allowMethods.length > 0 && !allowMethods.some((allowed) => allowed.toUpperCase() === method))
      return false
    return !skipPaths.some((skipped) => path === skipped || path.startsWith(skipped.replace(/\/?$/, '/')))
  }

  wantsStatus(status: number): boolean {
    return !this.#options.skipStatusCodes?.includes(status)
  }

  /** Resolves once the writer has been handed the exchange, without waiting for it to be written. */
  record(making: Promise<Exchange | undefined>): Promise<void> {
    const handed = making.then((exchange) => ({ writing: exchange && this.#write(exchange) }))
    const written = handed
      .then(({ writing }) => writing)
      .catch((thrown) => this.report(thrown))
      .finally(() => this.#pending.delete(written))
    this.#pending.add(written)
    return handed.then(
      () => {},
      () => {},
    )
  }

  /** Waits for the records that are on their way to the writer. */
  async settled(): Promise<void> {
    while (this.#pending.size > 0) await Promise.all(this.#pending)
  }

  report(thrown: unknown): void {
    const error = toWharfError(thrown)
    try {
      if (this.#options.onError) return this.#options.onError(error)
    } catch {
      // If the error handler itself throws, the error counts as unhandled.
    }
    if (!this.#hasWarned) process.emitWarning(`An exchange was not recorded: ${error.message}`, 'Wharf')
    this.#hasWarned = true
  }

  #write(exchange: Exchange): Promise<void> | undefined {
    const { request, response } = exchange
    if (!this.wantsRequest(request.method, request.path) || !this.wantsStatus(response.status))
      return void this.#masker?.learn(exchange)
    const names = this.#options.requestIdHeaders ?? []
    const ids = [request, response].flatMap(({ headers }) =>
      names.map((name) => headerValue(headers, name.toLowerCase())),
    )
    const whole = { ...exchange, id: ids.find(Boolean) ?? randomUUID() }
    // The headers that are left out are the ones that show which values are credentials.
    return this.#writer.write(withoutHeaders(this.#masker?.mask(whole) ?? whole, this.#isFiltered))
  }
}
