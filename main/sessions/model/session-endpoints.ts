import type { EndpointDetail, EndpointInfo, EndpointList } from '../../../shared/calls/endpoints'
import type { TrafficPage } from '../../../shared/calls/traffic'
import type { Claim } from '../../../shared/probe'
import type { Database } from '../../base/database'
import { createRouter } from '../../inference'
import { claimsOf } from '../../workflows/probe/claims'
import { isUsable, Seen } from '../../workflows/probe/recording'
import { getExchange } from '../store/exchanges'
import { trafficRows } from '../store/query'
import { sessionState } from '../store/sessions'
import { sessionCorrections } from '../decisions'
import { ExchangeIndex } from './exchange-index'
import { SessionModel } from './session-model'
import { doubtfulSegments, endpointDetail, endpointInfo } from './views'

const EXCHANGES_FOR_CLAIMS = 200

/** What the Endpoints screen asks about one capture session. */
export class SessionEndpoints {
  readonly source: SessionModel
  readonly #database: Database
  readonly #sessionId: string
  readonly #index: ExchangeIndex

  constructor(database: Database, sessionId: string) {
    this.source = new SessionModel(database, sessionId)
    this.#database = database
    this.#sessionId = sessionId
    this.#index = new ExchangeIndex(database, sessionId)
  }

  async list(): Promise<EndpointList> {
    const { exchangeCount } = sessionState(this.#database, this.#sessionId)
    const model = await this.source.model()
    const { operations, hosts, noise, warnings } = model
    const corrections = await sessionCorrections(this.#database, this.#sessionId)
    return {
      endpoints: operations.map(endpointInfo),
      storedExchanges: exchangeCount,
      doubtfulSegments: doubtfulSegments(model),
      hosts,
      noise,
      corrections,
      warnings,
    }
  }

  async detail(endpointId: string): Promise<EndpointDetail | null> {
    const model = await this.source.model()
    const operation = model.operations.find(({ id }) => id === endpointId)
    return operation ? endpointDetail(model, operation) : null
  }

  async exchanges(endpointId: string, offset: number, limit: number): Promise<TrafficPage> {
    const seqs = this.#index.seqsOf(await this.source.model(), endpointId)
    return {
      rows: trafficRows(this.#database, this.#sessionId, seqs.slice(offset, offset + limit)),
      matching: seqs.length,
      total: sessionState(this.#database, this.#sessionId).exchangeCount,
    }
  }

  /** What was seen is judged by its latest exchanges. */
  async claims(endpointId: string): Promise<Claim[]> {
    const model = await this.source.model()
    const operation = model.operations.find(({ id }) => id === endpointId)
    if (!operation) return []
    const seen = new Seen()
    for (const seq of this.#index.seqsOf(model, endpointId).slice(-EXCHANGES_FOR_CLAIMS)) {
      const exchange = getExchange(this.#database, this.#sessionId, seq)
      if (isUsable(exchange)) seen.add(exchange)
    }
    return claimsOf(model, operation, seen)
  }

  async find(method: string, path: string): Promise<EndpointInfo | null> {
    const operation = createRouter(await this.source.model())(method, path.split('?', 1)[0]!)
    return operation ? endpointInfo(operation) : null
  }
}
