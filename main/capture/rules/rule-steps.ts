import type { Readable } from 'node:stream'
import { bytesPerSecondOf } from '../../../shared/rules/rule'
import type { StepContext, StepRequest, StepResponse, Steps } from '../proxy/steps'
import { emptyBody, rawHeader, withoutHeader, type RawBody, type RawExchange } from '../raw-exchange'
import { changeRequest, changeResponse, wait, type ActiveRule } from './changes'
import { responseRow, type Content, type Row } from './match'
import { MessageBody, throttled } from './message-body'
import { contentOf, readAhead, withPossibleBody, type RequestMessage, type ResponseMessage } from './messages'
import type { Pauses } from './pauses'

/**
 * Applies rules to one exchange. Every rule that matches acts, in order, but only the first answer counts.
 * Each is tested on what the client and the server sent, so one rule's change never makes another match.
 */
export class RuleSteps implements Steps {
  readonly #exchange: RawExchange
  readonly #row: Row
  readonly #pauses: Pauses
  /** The client's, whatever a step makes of it. */
  readonly #method: string
  /** Those that have matched, and those that still may. */
  #rules: ActiveRule[]
  #isAnswered = false

  constructor(exchange: RawExchange, row: Row, rules: ActiveRule[], pauses: Pauses) {
    this.#exchange = exchange
    this.#row = row
    this.#rules = rules
    this.#pauses = pauses
    this.#method = exchange.method
  }

  get wantsRequest(): boolean {
    return this.#rules.some(({ isResponseRule }) => !isResponseRule)
  }

  async request({ body, ...head }: StepRequest, context: StepContext): Promise<StepRequest | StepResponse> {
    const exchange = this.#exchange
    const received = { ...head, body: body && new MessageBody(body, context.inviteBody) }
    // If the exchange ends here, its row has what was read of the body.
    if (received.body) exchange.requestBody = received.body.seen
    let request: RequestMessage = received
    let answer: ResponseMessage | undefined
    for (const active of this.#rules.filter(({ isResponseRule }) => !isResponseRule)) {
      const read = async (): Promise<Content[]> => [
        await contentOf(head.headers, await readAhead(received, context), context),
      ]
      if (!(await this.#takesUp(active, read))) continue
      exchange.intervention!.isMadeUp = true
      if (active.rule.cut === 'request' || active.rule.respond) await readAhead(received, context)
      await wait(active.rule, context, received.body)
      if (!answer)
        [request, answer] = await changeRequest(active, request, { ...context, pauses: this.#pauses })
      this.#isAnswered = answer !== undefined
    }
    if (answer) {
      await readAhead(received, context)
      return toStepResponse(withPossibleBody(answer, this.#method))
    }
    if (request.body !== received.body) await readAhead(received, context)
    this.#noteRequest(received, request)
    return { ...request, body: request.body && this.#throttle(request.body.stream(), context, true) }
  }

  wantsResponse(head: Pick<StepResponse, 'status' | 'headers'>): boolean {
    const row = responseRow(this.#row, head)
    this.#rules = this.#rules.filter(({ isResponseRule, matcher }) => !isResponseRule || matcher.head(row))
    return this.#rules.length > 0
  }

  async response(arrived: StepResponse, context: StepContext): Promise<StepResponse> {
    const exchange = this.#exchange
    const { status, statusText, headers } = arrived
    const received = { status, statusText, headers, body: new MessageBody(arrived.body) }
    const original = this.#isAnswered ? undefined : { status, statusText, headers, body: received.body.seen }
    const read = async (): Promise<Content[]> => {
      const sent = exchange.intervention?.request ?? {
        headers: exchange.requestHeaders,
        body: exchange.requestBody,
      }
      const answered = await contentOf(headers, await readAhead(received, context), context)
      return [await contentOf(sent.headers, sent.body, context), answered]
    }
    let response: ResponseMessage = received
    for (const active of this.#rules) {
      if (active.isResponseRule && !(await this.#takesUp(active, read))) continue
      // If the exchange ends here, the server's answer is not lost.
      exchange.intervention!.response = original
      response = await changeResponse(active, response, exchange, { ...context, pauses: this.#pauses })
      this.#isAnswered ||= active.rule.respond !== undefined
    }
    if (response !== received) response = withPossibleBody(response, this.#method)
    const cutter = this.#rules.find(({ rule }) => rule.cut === 'response')
    if (cutter) response = { ...response, body: firstHalf(await readAhead(response, context)) }
    const isReplaced = response.body !== received.body
    if (isReplaced) await readAhead(received, context)
    if (exchange.intervention && response === received) exchange.intervention.response = undefined
    else if (original && !isReplaced) original.body = exchange.responseBody
    const result = isReplaced
      ? toStepResponse(response)
      : { ...arrived, ...response, body: response.body.stream() }
    const cutBecause = cutter && `The rule “${cutter.label}” cut the response short.`
    return { ...result, body: this.#throttle(result.body, context), cutBecause }
  }

  /** Makes the last tests of a rule, and then either counts it or drops it. */
  async #takesUp(active: ActiveRule, readBodies: () => Promise<Content[]>): Promise<boolean> {
    const { rule, matcher } = active
    if ((rule.respond && this.#isAnswered) || (matcher.bodies && !matcher.bodies(await readBodies()))) {
      this.#rules = this.#rules.filter((other) => other !== active)
      return false
    }
    active.countHit()
    ;(this.#exchange.intervention ??= { rules: [] }).rules.push(active.label)
    return true
  }

  /** Makes the exchange that of the request which is sent on. */
  #noteRequest(received: RequestMessage, { method, origin, path, headers, body }: RequestMessage): void {
    const exchange = this.#exchange
    const original = {
      method: exchange.method,
      url: exchange.url,
      headers: exchange.requestHeaders,
      body: exchange.requestBody,
    }
    Object.assign(exchange, {
      method,
      url: origin.url + path,
      requestHeaders: headers,
      requestBody: emptyBody(),
    })
    if (!exchange.intervention) return
    if (body === received.body) original.body = exchange.requestBody
    const isOther =
      method !== original.method ||
      exchange.url !== original.url ||
      body !== received.body ||
      rawHeader(headers, 'host') !== rawHeader(received.headers, 'host')
    exchange.intervention.isMadeUp = isOther || undefined
    if (isOther || headers !== received.headers) exchange.intervention.request = original
  }

  #throttle(body: Readable, { signal }: StepContext, isRequest: boolean = false): Readable {
    const rates = this.#rules.flatMap(({ rule: { throttle }, isResponseRule }) =>
      throttle && !(isRequest && isResponseRule) ? bytesPerSecondOf(throttle)! : [],
    )
    return rates.length > 0 ? throttled(body, Math.min(...rates), signal) : body
  }
}

function firstHalf({ chunks }: RawBody): MessageBody {
  const bytes = Buffer.concat(chunks)
  return MessageBody.of(bytes.subarray(0, bytes.length >> 1))
}

function toStepResponse({ body, headers, ...head }: ResponseMessage): StepResponse {
  return {
    ...head,
    headers: withoutHeader(headers, 'trailer'),
    body: body.stream(),
    trailers: () => [],
    isMadeUp: true,
  }
}
