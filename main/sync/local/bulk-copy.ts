import { existsSync, statfsSync } from 'node:fs'
import { availableParallelism, release } from 'node:os'
import { join, sep } from 'node:path'
import { otherSide, type Side } from '../../../shared/sync'
import { startWorker } from '../../base/workers'
import { SIDECAR_FOLDER } from '../../storage/backends/local/sidecar'
import { parentKey } from '../../storage/keys'
import { forEachParallel } from '../../storage/parallel'
import { agreementOf } from '../apply/journal'
import { bySide, keyFor, listed, type Workspace } from '../apply/workspace'
import type { Action, CopyAction } from '../plan/types'
import { areLocal } from '../roots'
import { LARGEST_BATCHED_BYTES, type BatchedCopy, type BatchResult } from './copy-batch'
import type { CopyWorker } from './sync-copy.worker'

/** Fewer files are done before a thread has started. */
const FEWEST_FILES = 500
const BATCH_SIZE = 1500
const MOST_THREADS = 4
/** ext4, XFS, Btrfs, F2FS, overlayfs and tmpfs. Elsewhere, as on FUSE, flushing the file system may not reach the disk. */
const TRUSTED_FILE_SYSTEMS = new Set([0xef53, 0x58465342, 0x9123683e, 0xf2f52010, 0x794c7630, 0x01021994])

/** The two ends of a folder, as paths on this computer that end in a separator. */
type Route = { from: string; to: string } | undefined

/** Copies many small new files between local folders, on threads. Gives the actions that are still to do. */
export async function copyInBulk(
  workspace: Workspace,
  actions: Action[],
  onCopied: (action: CopyAction) => void,
): Promise<Action[]> {
  const candidates = actions.filter(
    (action): action is CopyAction =>
      action.kind === 'copy' && !action.replaces && action.source.size <= LARGEST_BATCHED_BYTES,
  )
  if (candidates.length < FEWEST_FILES || !isPossible(workspace)) return actions
  const { mode, journal, watch, signal } = workspace
  const batches: CopyAction[][] = []
  for (let start = 0; start < candidates.length; start += BATCH_SIZE)
    batches.push(candidates.slice(start, start + BATCH_SIZE))
  // One more than there are cores, since each waits for the disk in its turn.
  const threads = Math.min(batches.length, availableParallelism() + 1, MOST_THREADS)
  const workers = Array.from({ length: threads }, () => startWorker<CopyWorker>('sync-copy'))
  const done = new Set<Action>()
  try {
    await forEachParallel(workers, threads, async (worker) => {
      for (
        let batch = batches.shift();
        batch && !signal?.aborted && !watch.lostSide();
        batch = batches.shift()
      ) {
        const copies = await prepare(workspace, batch)
        if (copies.size === 0) continue
        const results = await worker.call('copyBatch', [...copies.values()], mode === 'two-way')
        for (const [index, action] of [...copies.keys()].entries()) {
          if (!results[index]) continue
          record(workspace, action, results[index])
          done.add(action)
          onCopied(action)
        }
        await journal.commit()
      }
    })
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()))
  }
  return actions.filter((action) => !done.has(action))
}

/** Linux reports the write errors of a whole file system since 5.8. */
function isPossible({ mode, roots, throttle }: Workspace): boolean {
  const [major = 0, minor = 0] = release()
    .split('.', 2)
    .map((part) => Number.parseInt(part, 10))
  const canFlush = process.platform === 'linux' && (major > 5 || (major === 5 && minor >= 8))
  return canFlush && mode !== 'move' && !throttle && areLocal(roots)
}

async function prepare(workspace: Workspace, batch: CopyAction[]): Promise<Map<CopyAction, BatchedCopy>> {
  const routes = { left: new Map<string, Route>(), right: new Map<string, Route>() }
  const copies = new Map<CopyAction, BatchedCopy>()
  for (const action of batch) {
    const { side, source } = action
    const folder = parentKey(source.key)
    if (!routes[side].has(folder))
      routes[side].set(folder, await openRoute(workspace, side, source.key).catch(() => undefined))
    const route = routes[side].get(folder)
    const name = source.key.slice(folder.length)
    if (route) copies.set(action, { from: route.from + name, to: route.to + name, version: source.version })
  }
  return copies
}

/** Goes through the storages, which refuse links on the way. Files with metadata need an ordinary copy. */
async function openRoute(workspace: Workspace, side: Side, key: string): Promise<Route> {
  const { storage } = workspace.roots[side]
  const folder = parentKey(keyFor(workspace, side, key))
  const from = workspace.roots[otherSide(side)].storage.localPath(parentKey(key))!
  const to = storage.localPath(folder)!
  await storage.mkdir(folder)
  const isPlain = !existsSync(join(from, SIDECAR_FOLDER)) && TRUSTED_FILE_SYSTEMS.has(statfsSync(to).type)
  return isPlain ? { from: from + sep, to: to + sep } : undefined
}

function record(workspace: Workspace, { path, side, source }: CopyAction, result: BatchResult): void {
  if (typeof result === 'boolean') return
  const files = bySide(side, listed(workspace, side, result.entry), source)
  workspace.journal.add({ path, agreement: agreementOf(files, result.md5), text: result.text })
}
