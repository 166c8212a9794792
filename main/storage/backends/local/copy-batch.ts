import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import * as fs from 'node:fs'
import { dirname, sep } from 'node:path'
import type { CopyDetails } from '../../bulk'
import { toEntry } from './local-root'
import { utimeOf } from './local-write'
import { temporaryName } from '../../keys'
import { READ_FLAGS } from './compare-batch'

export const MAX_BATCHED_BYTES = 64 * 1024

/** A new file, as paths on this computer. The target's folder exists. */
export interface BatchedCopy {
  from: string
  to: string
  version?: string
  changedAt?: number
}

/** False for a file that was not copied. A copied one is true, or its details if they were asked for. */
export type BatchResult = boolean | CopyDetails

const bytes = Buffer.allocUnsafe(MAX_BATCHED_BYTES + 1)

/**
 * Copies small new files on Linux: all are written under temporary names,
 * flushed by one call, and only then given their names. A flush for each file takes several times as long.
 * A file that fails is left for an ordinary copy, which reports the error.
 */
export function copyBatch(copies: BatchedCopy[], withDetails: boolean): BatchResult[] {
  const temporaryStem = sep + temporaryName()
  const temporaries = copies.map(({ to }, index) => `${dirname(to)}${temporaryStem}-${index}`)
  const written = copies.map((copy, index) => attempt(() => write(copy, temporaries[index]!, withDetails)))
  const folders = new Set(copies.map(({ to }) => dirname(to)))
  const isFlushed = attempt(() => flushFileSystems(folders))
  const results = copies.map(({ to }, index): BatchResult => {
    const outcome = written[index]!
    const isPlaced = isFlushed && outcome && attempt(() => place(temporaries[index]!, to))
    attempt(() => fs.unlinkSync(temporaries[index]!))
    if (!isPlaced || outcome === true) return isPlaced
    return attempt(() => ({ ...outcome, entry: toEntry('', fs.lstatSync(to)) }))
  })
  if (isFlushed) flushFileSystems(folders)
  return results
}

function write(
  { from, version, changedAt }: BatchedCopy,
  temporary: string,
  withDetails: boolean,
): boolean | Omit<CopyDetails, 'entry'> {
  const source = fs.openSync(from, READ_FLAGS)
  let stats: fs.Stats
  let length: number
  try {
    length = fs.readSync(source, bytes, 0, bytes.length, 0)
    // Asked afterwards, so that it also shows an edit made during the read.
    stats = fs.fstatSync(source)
  } finally {
    fs.closeSync(source)
  }
  if (length !== stats.size || toEntry('', stats).version !== version) return false
  if (changedAt !== undefined && stats.ctimeMs !== changedAt) return false
  const target = fs.openSync(temporary, 'wx', stats.mode & 0o777)
  try {
    if (fs.writeSync(target, bytes, 0, length) !== length) return false
    const time = utimeOf(stats.mtimeMs)
    fs.futimesSync(target, time, time)
  } finally {
    fs.closeSync(target)
  }
  if (!withDetails) return true
  const content = new Uint8Array(bytes.subarray(0, length))
  return { md5: createHash('md5').update(content).digest('hex'), content }
}

/** Unlike a rename, a link fails if the name has been taken meanwhile. */
function place(temporary: string, path: string): true {
  fs.linkSync(temporary, path)
  return true
}

/** Node has no `syncfs`, so `sync -f` makes the call. */
function flushFileSystems(folders: Set<string>): true {
  const byDevice = new Map([...folders].map((folder) => [fs.statSync(folder).dev, folder]))
  execFileSync('/bin/sync', ['-f', ...byDevice.values()], { stdio: 'ignore' })
  return true
}

function attempt<Result>(work: () => Result): Result | false {
  try {
    return work()
  } catch {
    return false
  }
}
