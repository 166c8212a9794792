import { PassThrough, type Readable } from 'node:stream'
import type { Outgoing } from '../upstreams'
import type { StepContext, StepRequest, StepResponse, Steps } from './steps'

/** Runs the steps of one exchange on copies of its streams, so that a step can neither miss their end nor close them. */
export class StepRunner {
  readonly #steps: Steps
  readonly #context: StepContext
  readonly #stop = new AbortController()
  readonly #streams: (Readable | undefined)[] = []

  constructor(steps: Steps, context: Omit<StepContext, 'signal'>) {
    this.#steps = steps
    this.#context = { ...context, signal: this.#stop.signal }
  }

  /** `isWhole` is asked when the body has ended. */
  async request(
    { origin, method, path, headers }: Omit<Outgoing, 'hasBody'>,
    body?: Readable,
    isWhole: () => boolean = () => true,
  ): Promise<StepRequest | StepResponse> {
    const request = { origin, method, path, headers, body: body && this.#copy(body, isWhole) }
    return this.#own(await this.#steps.request(request, this.#context))
  }

  async response(response: StepResponse): Promise<StepResponse> {
    const body = this.#copy(response.body, () => !response.wasReset?.())
    return this.#own(await this.#steps.response({ ...response, body }, this.#context))
  }

  close(reason: string = 'The exchange is over.'): void {
    this.#stop.abort(reason)
    for (const stream of this.#streams) stream?.destroy()
  }

  #copy(source: Readable, isWhole: () => boolean): Readable {
    const copy = new PassThrough().on('error', () => {})
    source.on('end', () => isWhole() && copy.end()).pipe(copy, { end: false })
    this.#streams.push(copy)
    return copy
  }

  #own<Message extends { body?: Readable }>(message: Message): Message {
    this.#streams.push(message.body)
    if (this.#stop.signal.aborted) message.body?.destroy()
    return message
  }
}
