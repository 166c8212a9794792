import type { Exchange } from '../../shared/exchange'
import { pathMatcher } from '../../shared/path-pattern'
import { identityOf } from './fingerprint'
import { hostMatcher, matcher, withoutHeaders } from './selection'

export interface ConvertOptions {
  /** Keep only these hosts and methods. `*` stands for anything. */
  hosts?: readonly string[]
  methods?: readonly string[]
  /** Keep only these paths, as `pathMatcher` takes them. */
  paths?: readonly string[]
  /** Leave out headers of these names. `*` stands for anything. */
  dropHeaders?: string[]
  /** Leave out requests that were sent but got no response. */
  dropFailed?: boolean
  /** Leave out a record that equals an earlier one. */
  dedupe?: boolean
}

/** How many records were left out, by reason. */
export interface LeftOut {
  failed: number
  filtered: number
  duplicates: number
}

/** Picks and cleans records on their way from one file to another, and counts what it leaves out. */
export class Converter {
  readonly leftOut: LeftOut = { failed: 0, filtered: 0, duplicates: 0 }
  readonly #seen = new Set<string>()
  readonly #isChosen: (exchange: Exchange) => boolean
  readonly #isDroppedHeader: (name: string) => boolean

  constructor(private readonly options: ConvertOptions) {
    const isHost = hostMatcher(options.hosts ?? ['*'])
    const isMethod = matcher(options.methods ?? ['*'])
    const isPath = options.paths ? pathMatcher(options.paths) : (): boolean => true
    this.#isChosen = ({ request }) => isHost(request.host) && isMethod(request.method) && isPath(request.path)
    this.#isDroppedHeader = matcher(options.dropHeaders ?? [])
  }

  convert(exchange: Exchange): Exchange | undefined {
    const reason = this.#reasonToLeaveOut(exchange)
    if (reason) {
      this.leftOut[reason]++
      return undefined
    }
    return this.options.dropHeaders?.length ? withoutHeaders(exchange, this.#isDroppedHeader) : exchange
  }

  #reasonToLeaveOut(exchange: Exchange): keyof LeftOut | undefined {
    if (!this.#isChosen(exchange)) return 'filtered'
    // A collection's request without a saved response was never sent, and still describes an operation.
    if (this.options.dropFailed && exchange.response.status === 0 && exchange.source !== 'postman')
      return 'failed'
    if (!this.options.dedupe) return undefined
    const identity = identityOf(exchange)
    if (this.#seen.has(identity)) return 'duplicates'
    this.#seen.add(identity)
    return undefined
  }
}
