import { settle, unwrap, type Outcome, type WharfError } from '../../shared/errors'

/** Functions that one thread or process offers to another. Their values must survive cloning. */
export type Methods<T> = Record<keyof T, (...args: never[]) => unknown>

export type RpcMessage =
  | { type: 'request'; id?: number; method: string; args: unknown[] }
  | { type: 'reply'; id: number; outcome: Outcome<unknown> }

/** One end of a two-way channel of typed calls. The owner passes incoming messages to `receive`. */
export class RpcPeer<Remote extends Methods<Remote>> {
  readonly #send: (message: RpcMessage) => void
  readonly #local: object
  readonly #waiting = new Map<number, (outcome: Outcome<unknown>) => void>()
  #nextId = 0
  #failure: WharfError | undefined

  constructor(send: (message: RpcMessage) => void, local: object = {}) {
    this.#send = send
    this.#local = local
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined
  }

  async call<Name extends keyof Remote & string>(
    method: Name,
    ...args: Parameters<Remote[Name]>
  ): Promise<Awaited<ReturnType<Remote[Name]>>> {
    if (this.#failure) throw this.#failure
    const id = this.#nextId++
    const outcome = await new Promise<Outcome<unknown>>((resolve) => {
      this.#waiting.set(id, resolve)
      this.#send({ type: 'request', id, method, args })
    })
    return unwrap(outcome) as Awaited<ReturnType<Remote[Name]>>
  }

  /** Calls without waiting for an answer. */
  notify<Name extends keyof Remote & string>(method: Name, ...args: Parameters<Remote[Name]>): void {
    if (!this.#failure) this.#send({ type: 'request', method, args })
  }

  async receive(message: RpcMessage): Promise<void> {
    if (message.type === 'reply') {
      this.#waiting.get(message.id)?.(message.outcome)
      this.#waiting.delete(message.id)
      return
    }
    const outcome = await settle(() => Reflect.get(this.#local, message.method)(...message.args))
    if (message.id !== undefined && !this.#failure) this.#send({ type: 'reply', id: message.id, outcome })
  }

  /** The other end is gone: fails every call, waiting or yet to come. */
  fail(error: WharfError): void {
    this.#failure ??= error
    for (const resolve of this.#waiting.values()) resolve({ ok: false, error: this.#failure.toData() })
    this.#waiting.clear()
  }
}
