import type { ExportRequest } from '../../../shared/calls/imports'
import { WharfError } from '../../../shared/errors'
import type { Database } from '../../base/database'
import { formatOfName } from '../../traffic/write/encoders'
import { mergeTraffic } from '../../workflows/merge-traffic'
import { requireExchanges, storedTraffic } from '../stored-traffic'
import type { WorkContext } from './work-context'

/** Writes a session, or some of its exchanges, to a file. Gives how many were written. */
export async function exportSession(
  database: Database,
  { sessionId, seqs, location, format = formatOfName(location), mask, examples }: ExportRequest,
  { home, signal, onProgress }: WorkContext,
): Promise<number> {
  if (seqs?.length === 0) throw new WharfError('not-found', 'There are no stored exchanges to export.')
  requireExchanges(database, sessionId)
  const traffic = await storedTraffic(database, sessionId, { seqs, signal, onProgress })
  return (await mergeTraffic([traffic], location, { format, mask, masking: { examples }, home, signal }))
    .written
}
