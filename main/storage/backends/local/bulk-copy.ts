import { existsSync, statfsSync } from 'node:fs'
import { availableParallelism, release } from 'node:os'
import { join, sep } from 'node:path'
import { startWorker } from '../../../base/workers'
import type { BulkCopyOptions, BulkCopyResult, BulkFile } from '../../bulk'
import { parentKey } from '../../keys'
import { forEachParallel } from '../../parallel'
import { MAX_BATCHED_BYTES, type BatchedCopy } from './copy-batch'
import type { CopyWorker } from './local-copy.worker'
import { SIDECAR_FOLDER } from './sidecar'

/** With fewer files, ordinary copies finish before a thread has started. */
const MIN_FILES = 500
const BATCH_SIZE = 1500
const MAX_THREADS = 4
/** ext4, XFS, Btrfs, F2FS, overlayfs and tmpfs. Elsewhere, as on FUSE, flushing the file system may not reach the disk. */
const TRUSTED_FILE_SYSTEMS = new Set([0xef53, 0x58465342, 0x9123683e, 0xf2f52010, 0x794c7630, 0x01021994])

/** A source folder and its target, as paths on this computer. */
interface FolderPaths {
  from: string
  to: string
}

/** Creates the target folder, and resolves both folder keys. */
type OpenFolders = (sourceFolder: string, targetFolder: string) => Promise<FolderPaths>

/** Copies the small ones among many new files, in batches on worker threads. */
export async function copySmallFiles(
  files: readonly BulkFile[],
  { targetFolderOf, withDetails, shouldStop, onBatch }: BulkCopyOptions,
  openFolders: OpenFolders,
): Promise<void> {
  const small = [...files.keys()].filter((index) => files[index]!.size <= MAX_BATCHED_BYTES)
  if (small.length < MIN_FILES || !canFlushFileSystem()) return

  async function prepare(batch: number[]): Promise<Map<number, BatchedCopy>> {
    const folders = new Map<string, FolderPaths | undefined>()
    const copies = new Map<number, BatchedCopy>()
    for (const index of batch) {
      const { key, version, changedAt } = files[index]!
      const folder = parentKey(key)
      if (!folders.has(folder)) {
        const opening = openFolders(folder, targetFolderOf(key)).then(ifEligible)
        folders.set(folder, await opening.catch(() => undefined))
      }
      const paths = folders.get(folder)
      const name = sep + key.slice(folder.length)
      if (paths) copies.set(index, { from: paths.from + name, to: paths.to + name, version, changedAt })
    }
    return copies
  }

  const batches: number[][] = []
  for (let start = 0; start < small.length; start += BATCH_SIZE)
    batches.push(small.slice(start, start + BATCH_SIZE))
  // One more than there are cores, since each waits for the disk in its turn.
  const threads = Math.min(batches.length, availableParallelism() + 1, MAX_THREADS)
  const workers = Array.from({ length: threads }, () => startWorker<CopyWorker>('local-copy'))
  try {
    await forEachParallel(workers, threads, async (worker) => {
      for (let batch = batches.shift(); batch && !shouldStop(); batch = batches.shift()) {
        const copies = await prepare(batch)
        if (copies.size === 0) continue
        const results = await worker.call('copyBatch', [...copies.values()], withDetails)
        const copied: BulkCopyResult[] = []
        for (const [at, index] of [...copies.keys()].entries()) {
          const result = results[at]
          if (result) copied.push({ index, details: result === true ? undefined : result })
        }
        await onBatch(copied)
      }
    })
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()))
  }
}

/** Linux reports the write errors of a whole file system since 5.8. */
function canFlushFileSystem(): boolean {
  const [major = 0, minor = 0] = release()
    .split('.', 2)
    .map((part) => Number.parseInt(part, 10))
  return process.platform === 'linux' && (major > 5 || (major === 5 && minor >= 8))
}

/** Files with sidecar metadata need an ordinary copy, as do those bound for an untrusted file system. */
function ifEligible(paths: FolderPaths): FolderPaths | undefined {
  const hasSidecars = existsSync(join(paths.from, SIDECAR_FOLDER))
  return !hasSidecars && TRUSTED_FILE_SYSTEMS.has(statfsSync(paths.to).type) ? paths : undefined
}
