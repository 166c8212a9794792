import type { ExportRequest } from '../../../shared/calls/imports'
import { WharfError } from '../../../shared/errors'
import type { Exchange } from '../../../shared/exchange'
import { plural } from '../../../shared/format'
import { maskExchange, maskProse } from '../../../shared/masking'
import type { Database } from '../../base/database'
import { locationWriter } from '../../traffic/write/location-writer'
import { writeAll } from '../../traffic/write/record-writer'
import { getExchange, sessionExchanges } from './exchanges'
import { sessionMetadata, sessionState } from './sessions'
import type { WorkContext } from './work-context'

const REPORT_EVERY = 100

/** Writes a session, or some of its exchanges, to a file. Gives how many were written. */
export async function exportSession(
  database: Database,
  { sessionId, seqs, location, format, mask }: ExportRequest,
  { home, signal, onProgress }: WorkContext,
): Promise<number> {
  const { exchangeCount, lastSeq } = sessionState(database, sessionId)
  const chosen = seqs && [...new Set(seqs)].sort((a, b) => a - b)
  const total = chosen?.length ?? exchangeCount
  if (total === 0) throw new WharfError('not-found', 'There are no stored exchanges to export.')

  function* stored(): Generator<Exchange> {
    for (const seq of chosen ?? []) yield getExchange(database, sessionId, seq)
    for (const batch of chosen ? [] : sessionExchanges(database, sessionId)) {
      for (const { seq, exchange } of batch) {
        // A live capture may grow faster than it is written out.
        if (seq > lastSeq) return
        yield exchange
      }
    }
  }

  function* prepared(): Generator<Exchange> {
    let done = 0
    for (const exchange of stored()) {
      signal.throwIfAborted()
      if (++done % REPORT_EVERY === 0) onProgress({ done, total, detail: plural(done, 'exchange') })
      yield mask ? maskExchange(exchange) : exchange
    }
  }

  const written = sessionMetadata(database, sessionId)
  const metadata = mask ? maskProse(written) : written
  return writeAll(locationWriter(location, { format, metadata, home, signal }), prepared())
}
