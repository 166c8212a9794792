import { workerData } from 'node:worker_threads'
import type { Conformance, ValuePlace } from '../../../shared/conformance'
import type { Exchange } from '../../../shared/exchange'
import { openDatabase } from '../../base/database'
import { serveParent } from '../../base/workers'
import { inspectExchange, type Inspection } from '../../openapi/drift/inspection'
import { CheckedSpecs, type CheckedSpec } from './checked-specs'

const database = openDatabase(workerData.home)
const specs = new CheckedSpecs(database, workerData.home)
/** It holds the parsed bodies, so that asking about one field after another is quick. */
let latest: { sessionId: string; seq: number; inspection?: Inspection } | undefined

function inspect(sessionId: string, seq: number, exchange: Exchange, spec: CheckedSpec): Conformance | null {
  const inspection = spec.isOwnHost(exchange.request.host) ? inspectExchange(spec.drift, exchange) : undefined
  latest = { sessionId, seq, inspection }
  return inspection?.conformance ?? null
}

const methods = {
  /** Answers with a stamp when it needs the generated spec, which another thread makes. */
  async check(
    sessionId: string,
    seq: number,
    exchange: Exchange,
  ): Promise<{ conformance: Conformance | null } | { stamp: string }> {
    const spec = await specs.current(sessionId)
    return 'drift' in spec ? { conformance: inspect(sessionId, seq, exchange, spec) } : spec
  },
  checkWithGenerated: (
    sessionId: string,
    seq: number,
    exchange: Exchange,
    generated: { stamp: string; text: string },
  ) => inspect(sessionId, seq, exchange, specs.useGenerated(sessionId, generated.stamp, generated.text)),
  /** Undefined unless that exchange was the last to be checked. */
  schemaAt: (sessionId: string, seq: number, place: ValuePlace) =>
    latest?.sessionId === sessionId && latest.seq === seq
      ? (latest.inspection?.schemaAt(place) ?? null)
      : undefined,
  close: () => void database.close(),
}

export type ConformanceWorker = typeof methods

serveParent(methods)
