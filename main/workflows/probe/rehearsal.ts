// A dry run is the probe itself, against a stand-in that gives the recorded answers. So the plan cannot drift from it.
import type { Exchange, ExchangeRequest, ExchangeResponse } from '../../../shared/exchange'
import { identityOf } from './identity'
import { budgetSpent, type Sender, type Step } from './sender'

const UNANSWERED: ExchangeResponse = { status: 0, headers: [] }

export class Rehearsal implements Sender {
  readonly isRehearsal = true
  count = 0

  constructor(
    private readonly budget: number,
    private readonly onRequest: (request: ExchangeRequest, step: Step) => void,
  ) {}

  async send(request: ExchangeRequest, step: Step): Promise<Exchange> {
    const { sample, isCleanUp } = step
    if (this.count >= this.budget && !isCleanUp) throw budgetSpent(this.budget)
    this.count++
    this.onRequest(request, step)
    if (!sample || sample.response.status === 304) return { request, response: { status: 200, headers: [] } }
    if (sample.response.status === 0)
      return { request, response: { status: 201, headers: [], body: { text: '{"id":1}' } } }
    // The answer repeats the fresh names, as a server's would.
    const sent = identityOf(sample.operation, { request, response: UNANSWERED })
    let text = sample.response.body?.text
    for (const [key, recorded] of identityOf(sample.operation, {
      request: sample.request,
      response: UNANSWERED,
    }))
      text = text?.replaceAll(`"${recorded}"`, () => JSON.stringify(String(sent.get(key) ?? recorded)))
    return { request, response: { ...sample.response, body: { text } } }
  }
}
