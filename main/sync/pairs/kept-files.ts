// The trash of both sides of a saved pair.
import { toWharfError, WharfError } from '../../../shared/errors'
import { formatCount, plural } from '../../../shared/format'
import { SIDES, type KeptFile, type Side } from '../../../shared/sync'
import type { KeptPage, PairSettings } from '../../../shared/sync-pairs'
import { withLocation } from '../../storage/locations'
import type { OpenOptions } from '../../storage/open-options'
import type { Storage } from '../../storage/storage'
import { purgeTrash } from '../trash/expiry'
import { newRunId } from '../trash/layout'
import { listKeptFiles, restoreFile } from '../trash/restore'
import type { JobContext } from '../../base/context'

const KEPT_FILES_SHOWN = 5000

export type KeptFileRef = Pick<KeptFile, 'runId' | 'key'> & { side: Side }

export async function listKept(
  settings: PairSettings,
  search: string,
  opening: OpenOptions,
): Promise<KeptPage> {
  const problems: string[] = []
  const lists = await Promise.all(
    SIDES.map(async (side) => {
      const files = await withFolder(settings[side], opening, listKeptFiles).catch((thrown) => {
        problems.push(toWharfError(thrown).message)
        return []
      })
      return files
        .filter(({ key }) => key.toLowerCase().includes(search.toLowerCase()))
        .map((file) => ({ ...file, side }))
    }),
  )
  const files = lists.flat().sort((a, b) => b.keptAt - a.keptAt)
  return { files: files.slice(0, KEPT_FILES_SHOWN), total: files.length, problems }
}

/** Restores all that it can, and then throws the first failure. */
export async function restoreKept(
  settings: PairSettings,
  files: KeptFileRef[],
  opening: OpenOptions,
  { signal, report }: JobContext,
): Promise<void> {
  let done = 0
  const failures: WharfError[] = []
  // Oldest first, so that of two versions of one file the later one ends up in place.
  const ordered = [...files].sort((a, b) => (a.runId < b.runId ? -1 : 1))
  for (const side of SIDES) {
    const own = ordered.filter((file) => file.side === side)
    if (own.length === 0) continue
    const runIds = new Map(own.map(({ runId }) => [runId, newRunId(settings.keepDays || undefined)]))
    await withFolder(settings[side], opening, async (storage) => {
      for (const file of own) {
        await restoreFile(storage, file, { signal, asRunId: runIds.get(file.runId) }).catch((thrown) => {
          signal.throwIfAborted()
          failures.push(toWharfError(thrown))
        })
        report({ done: ++done, total: files.length })
      }
    })
  }
  const [first] = failures
  if (!first) return
  const tally = `Restored ${formatCount(done - failures.length)} of ${plural(done, 'file')}.`
  throw new WharfError(first.kind, `${tally} ${first.message}`)
}

export async function removeKept(
  settings: PairSettings,
  opening: OpenOptions,
  { signal }: JobContext,
): Promise<void> {
  for (const side of SIDES)
    await withFolder(settings[side], opening, (storage) => purgeTrash(storage, Infinity, { signal }))
}

function withFolder<Result>(
  location: string,
  opening: OpenOptions,
  work: (storage: Storage) => Promise<Result>,
): Promise<Result> {
  return withLocation(location, opening, ({ storage, key }) => work(storage.sub(key)))
}
