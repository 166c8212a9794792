import type { Correction } from '../../../shared/endpoints'
import type { Exchange } from '../../../shared/exchange'
import type { ApiModel } from '../../inference/model'
import { createRouter } from '../../inference/paths/router'
import { resolve } from '../../inference/resolve'
import { fold } from '../../inference/summary/fold'
import { createSummary, merge, type Summary } from '../../inference/summary/summary'
import type { Sample } from './evidence'
import type { Findings } from './findings'

const MAX_REMEMBERED_PATHS = 20_000

/** Requests that no operation describes. Inference groups them, so that `/pets/1` and `/pets/2` are one finding. */
export class Unmatched {
  readonly #summary: Summary = createSummary()
  count = 0
  readonly #samples = new Map<string, Sample>()

  /** The exchange must be masked. */
  add(seq: number, exchange: Exchange): void {
    this.count++
    fold(this.#summary, exchange)
    const { method, scheme, host, path, query } = exchange.request
    const key = `${method} ${path}`
    if (this.#samples.size >= MAX_REMEMBERED_PATHS || this.#samples.has(key)) return
    const request = { method, scheme, host, path, query, headers: [] }
    this.#samples.set(key, {
      seq,
      exchange: { request, response: { status: exchange.response.status, headers: [] } },
    })
  }

  /** Adds a finding for each operation that inference sees. */
  static describe(
    all: readonly Unmatched[],
    findings: Findings,
    corrections?: readonly Correction[],
  ): ApiModel {
    const summary = all.reduce((merged, each) => merge(merged, each.#summary), createSummary())
    const model = resolve(summary, { corrections })
    const route = createRouter(model)
    const samples = new Map(model.operations.map((operation) => [operation, [] as Sample[]]))
    for (const each of all)
      for (const sample of each.#samples.values())
        samples.get(route(sample.exchange.request.method, sample.exchange.request.path)!)?.push(sample)
    for (const [operation, list] of samples) {
      const label = `${operation.method} ${model.basePath}${operation.path}`
      findings.addCounted(label, operation.samples, list, {
        kind: 'undocumented-operation',
        message: 'The operation is not documented.',
        specPath: ['paths'],
        name: operation.id,
      })
    }
    return model
  }
}
