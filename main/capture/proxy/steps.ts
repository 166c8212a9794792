// The two places where something may come between a client and its upstream: before the request is sent on,
// and before the response is.
import type { Readable } from 'node:stream'
import type { Origin } from '../origin'
import type { RawExchange } from '../raw-exchange'
import type { UpstreamResponse } from './upstream-response'

export interface StepRequest {
  origin: Origin
  method: string
  path: string
  headers: string[]
  body?: Readable
}

export interface StepResponse extends UpstreamResponse {
  /** Its body owes nothing to the upstream, whose connection is then of no more use. */
  isMadeUp?: boolean
  /** Why the connection is to be cut where the body ends. */
  cutBecause?: string
}

export interface StepContext {
  /** Aborts when the exchange is over, as when its client gives up. */
  signal: AbortSignal
  maxBodyBytes: number
  /** The port of the proxy itself. */
  ownPort: number | undefined
  /** To be called before the request's body is read, since its client may be waiting for 100 Continue. */
  inviteBody(): void
}

/** The steps for one exchange. They note in it what they change. To end it, they throw a `StepFailure`. */
export interface Steps {
  /** If not, the request is sent on untouched. */
  readonly wantsRequest: boolean
  /** Gives the request to send on, or a response in the upstream's place. */
  request(request: StepRequest, context: StepContext): Promise<StepRequest | StepResponse>
  /** Without a yes, the response is passed on untouched. */
  wantsResponse(head: Pick<UpstreamResponse, 'status' | 'headers'>): boolean
  response(response: StepResponse, context: StepContext): Promise<StepResponse>
}

/** Gives nothing for an exchange that is to pass untouched. Only the request step is taken for an upgrade. */
export type StepSource = (exchange: RawExchange, isUpgrade?: boolean) => Steps | undefined

export class StepFailure extends Error {
  /** Without a status, the connection is cut and the client gets no answer. */
  constructor(
    reason: string,
    readonly status?: number,
  ) {
    super(reason)
  }
}

export function toStepFailure(thrown: unknown): StepFailure {
  return thrown instanceof StepFailure
    ? thrown
    : new StepFailure(`A rule could not be applied: ${Object(thrown).message}`, 502)
}
