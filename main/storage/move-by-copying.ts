import { extname } from 'node:path'
import { toWharfError, WharfError } from '../../shared/errors'
import type { Entry } from '../../shared/storage'
import type { Conditions, CopyOptions } from './backend'
import type { CopyEndpoint } from './copy-endpoint'
import { refuseIfEditedInPlace } from './edited-in-place'
import { checkConditions, errorAt } from './errors'
import { parentKey, temporaryName } from './keys'

interface Move {
  source: CopyEndpoint
  from: string
  target: CopyEndpoint
  to: string
  /** Has the target's server rename one of its files to `to`. Gives nothing where it cannot. */
  renameInTarget(key: string, conditions: Conditions): Promise<Entry | undefined>
}

/** Copies a file, and then removes it unless it has changed. */
export async function moveByCopying(move: Move, options: CopyOptions): Promise<Entry> {
  const { source, from, target, to } = move
  const { signal } = options
  const original = await source.findFile(from, { signal })
  const version = options.ifSourceVersion ?? original?.version
  const copyTo = (key: string, conditions: CopyOptions): Promise<Entry> =>
    source.copy(from, key, { ...conditions, to: target, ifSourceVersion: version })
  const removeSource = async (copy: string): Promise<void> => {
    await target.flush()
    if (original) await refuseIfEditedInPlace(source, original, () => target.hash(copy, 'md5', {}), {})
    await source.remove(from, { ifVersion: version })
  }
  // One file can be reached under two host names, through a link, or on a disk that is mounted twice.
  const mayBeOne = target.backend !== source.backend || target.features.folders === 'real'
  const existing =
    original && mayBeOne && !options.ifAbsent ? await target.findFile(to, { signal }) : undefined
  if (!existing || existing.size !== original?.size) {
    const copied = await copyTo(to, options)
    await removeSource(to)
    return copied
  }

  // Removing the source could then remove the copy, which therefore waits aside.
  // The name is not a hidden one, since for a moment it holds the only copy.
  const aside = `${parentKey(to)}moving${temporaryName()}${extname(to)}`
  const checkTarget = (current: Entry | undefined): void => {
    try {
      checkConditions(current, options)
    } catch (thrown) {
      throw errorAt(target.locationOf(to), thrown)
    }
  }
  checkTarget(existing)
  await copyTo(aside, { ...options, ifVersion: undefined })
  let isRemoved = false
  try {
    if (options.ifVersion !== undefined) checkTarget(await target.findFile(to))
    await removeSource(aside)
    isRemoved = true
    // If it was one file, the destination has gone with the source.
    const isTaken = options.ifVersion === undefined || (await target.findFile(to))
    return await putInPlace(move, aside, isTaken ? { ifVersion: options.ifVersion } : { ifAbsent: true })
  } catch (thrown) {
    // The removal may have succeeded although its response was lost.
    if (!isRemoved && (await source.findFile(from).catch(() => undefined))) {
      // The first failure is the one to report.
      await target.remove(aside).catch(() => {})
      throw thrown
    }
    const { kind, message } = toWharfError(thrown)
    throw new WharfError(kind, `${message}. The file is safe at ${target.locationOf(aside)}`, {
      cause: thrown,
    })
  }
}

/** Not `target.move`, which on a server that cannot rename would set the file aside again, without end. */
async function putInPlace(
  { target, to, renameInTarget }: Move,
  aside: string,
  conditions: Conditions,
): Promise<Entry> {
  const renamed = await renameInTarget(aside, conditions)
  if (renamed) return renamed
  const copied = await target.copy(aside, to, conditions)
  await target.flush()
  await target.remove(aside)
  return copied
}
