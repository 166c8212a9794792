import type { TransferStatus } from '../../../shared/calls/storage'
import { isErrorOfKind, toWharfError } from '../../../shared/errors'
import type { TransferProgress } from '../../../shared/storage'
import { isFolderKey } from '../keys'
import { forEachParallel } from '../parallel'
import { mayBeMisnamed, misnamedError } from '../skipped'
import type { Storage } from '../storage'
import { measure, transfer } from '../transfer'
import type { PlannedItem } from './transfer-plan'

const PARALLEL_ITEMS = 4
const NOTES_KEPT = 100

/** What the queue stores of a transfer. */
export interface QueuedRequest {
  source: string
  destination: string
  move: boolean
  items: PlannedItem[]
  /** When the user agreed to replace files. Absent in what version 0.1.0 queued. */
  queuedAt?: number
}

export interface Run {
  request: QueuedRequest
  /** Changed in place as the work goes on. */
  status: TransferStatus
  /** An earlier run may have done a part. */
  resume: boolean
  signal: AbortSignal
}

export function noteFailure(status: TransferStatus, thrown: unknown): void {
  if (status.failureCount++ < NOTES_KEPT) status.failures.push(toWharfError(thrown).message)
}

export async function runTransfer(source: Storage, target: Storage, run: Run): Promise<void> {
  const { request, status, resume, signal } = run
  const items: PlannedItem[] = []
  const total = { files: 0, bytes: 0 }
  await forEachParallel(request.items, PARALLEL_ITEMS, async (item) => {
    try {
      add(total, await measure({ storage: source, key: item.key }, { signal }))
      items.push(item)
    } catch (thrown) {
      if (!isErrorOfKind(thrown, 'not-found')) throw thrown
      const wasMoved = resume && request.move && (await target.exists(item.name, { signal }))
      if (wasMoved) return
      noteFailure(status, mayBeMisnamed(item.key) ? misnamedError(source.locationOf(item.key)) : thrown)
    }
  })
  status.total = total

  await forEachParallel(items, PARALLEL_ITEMS, async ({ key, name, replace }) => {
    let counted = { files: 0, bytes: 0 }
    if (target.holdsBuckets && isFolderKey(key)) await target.mkdir(name, { signal })
    await transfer(
      { storage: source, key },
      { storage: target, key: name },
      {
        move: request.move,
        keepExisting: !replace,
        resume,
        // What had arrived may have been edited since, and the user has not agreed to lose that.
        keepNewerThan: resume && replace ? request.queuedAt : undefined,
        signal,
        onProgress(progress) {
          add(status.done, { files: progress.files - counted.files, bytes: progress.bytes - counted.bytes })
          counted = { ...progress }
        },
        onSkip: (message) => status.skipCount++ < NOTES_KEPT && status.skips.push(message),
        onFailure: (error) => noteFailure(status, error),
      },
    ).catch((thrown) => {
      if (['cancelled', 'unavailable', 'no-space'].includes(toWharfError(thrown).kind)) throw thrown
      noteFailure(status, thrown)
    })
  })
}

function add(sum: TransferProgress, { files, bytes }: TransferProgress): void {
  sum.files += files
  sum.bytes += bytes
}
