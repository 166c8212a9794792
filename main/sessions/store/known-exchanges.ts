// Which exchanges a session has imported already, by their fingerprints.
import type { Exchange } from '../../../shared/exchange'
import type { Database } from '../../base/database'
import { bodyCharacters } from '../../traffic/bodies'
import { fingerprintOf, KnownExchanges } from '../../traffic/fingerprint'
import { readExchanges } from '../../traffic/read/read-inputs'
import type { ImportedRange } from './collections'
import { jsonPieces } from './json-pieces'
import { sessionState } from './sessions'
import type { WorkContext } from './work-context'

export interface FilesToCompare {
  sessionId: string
  locations: string[]
  variables?: Record<string, string>
}

const FINGERPRINT_PAGE = 20_000
/** In characters. Above this an exchange is stored in pieces, which is slower but takes half the memory. */
const LARGE_BODIES = 4_000_000
const NO_RANGE: ImportedRange = { importId: 0, after: 0, upTo: 0 }

export function serialise(exchange: Exchange): {
  json: string | (() => Iterable<string>)
  fingerprint: number
} {
  const json = bodyCharacters(exchange) > LARGE_BODIES ? () => jsonPieces(exchange) : JSON.stringify(exchange)
  return { json, fingerprint: fingerprintOf(exchange, typeof json === 'string' ? [json] : json()) }
}

export function knownExchanges(
  database: Database,
  sessionId: string,
  except: ImportedRange = NO_RANGE,
): KnownExchanges {
  const { key, lastSeq } = sessionState(database, sessionId)
  const known = new KnownExchanges()
  const page = database.prepare(`SELECT json_group_array(fingerprint) AS list FROM exchanges
    WHERE session_key = :key AND seq > :start AND seq <= :start + ${FINGERPRINT_PAGE} AND fingerprint IS NOT NULL
      AND NOT (import_id = :importId AND seq > :after AND seq <= :upTo)`)
  for (let start = 0; start < lastSeq; start += FINGERPRINT_PAGE) {
    const [{ list }] = page.all({ key, start, ...except }) as [{ list: string }]
    for (const fingerprint of JSON.parse(list)) known.add(fingerprint)
  }
  known.endFile()
  return known
}

/** Whether importing the files would add nothing. It stops at the first exchange that is new. */
export async function holdsFiles(
  database: Database,
  { sessionId, locations, variables }: FilesToCompare,
  { home, signal, onProgress }: WorkContext,
): Promise<boolean> {
  const known = knownExchanges(database, sessionId)
  const batches = readExchanges(locations, {
    home,
    signal,
    keepGoing: true,
    postman: { variables },
    onProgress: (done, total) => onProgress({ done, total }),
    onFile: () => known.endFile(),
  })
  try {
    for await (const exchanges of batches)
      if (exchanges.some((exchange) => known.add(serialise(exchange).fingerprint))) return false
    return true
  } catch {
    // The import itself reports any problem with the files.
    signal.throwIfAborted()
    return false
  }
}
