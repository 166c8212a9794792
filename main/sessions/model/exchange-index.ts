import type { Database } from '../../base/database'
import { createRouter, type ApiModel, type Router } from '../../inference'
import { entryOf } from '../../inference/collections'
import { pathsInBatch } from '../../inference/summary/batches'
import { hostOf } from '../../inference/visibility'
import { trafficRowsAfter } from '../store/query'
import { sessionState } from '../store/sessions'

const ROWS_PER_READ = 5000

/** Which stored exchanges belong to which operation. It reads only new rows while the templates stay the same. */
export class ExchangeIndex {
  readonly #database: Database
  readonly #sessionId: string
  readonly #seqs = new Map<string, number[]>()
  #basis = ''
  #lastSeq = 0

  constructor(database: Database, sessionId: string) {
    this.#database = database
    this.#sessionId = sessionId
  }

  seqsOf(model: ApiModel, operationId: string): readonly number[] {
    const { removals } = sessionState(this.#database, this.#sessionId)
    const basis = JSON.stringify([
      removals,
      model.operations.map(({ id, origins }) => [id, [...origins].sort()]),
    ])
    if (basis !== this.#basis) {
      this.#seqs.clear()
      this.#basis = basis
      this.#lastSeq = 0
    }
    this.#readNewRows(createRouter(model))
    return this.#seqs.get(operationId) ?? []
  }

  #readNewRows(route: Router): void {
    for (;;) {
      const rows = trafficRowsAfter(this.#database, this.#sessionId, this.#lastSeq, ROWS_PER_READ)
      for (const { seq, method, host, path } of rows) {
        const bare = path.split('?', 1)[0]!
        for (const each of route(method, bare) ? [bare] : new Set(pathsInBatch(bare))) {
          const operation = route(method, each)
          if (operation?.origins.some((origin) => hostOf(origin) === host))
            entryOf(this.#seqs, operation.id, () => []).push(seq)
        }
        this.#lastSeq = seq
      }
      if (rows.length < ROWS_PER_READ) return
    }
  }
}
