// Detects sides that are the same folder under two addresses (a second host name, a bind mount) by writing a probe
// file.
import { randomUUID } from 'node:crypto'
import { isErrorOfKind, WharfError } from '../../../shared/errors'
import { otherSide, SIDES, type Side, type Sides } from '../../../shared/sync'
import { foldKey, parentKey } from '../../storage/keys'
import { forEachParallel } from '../../storage/parallel'
import { OWN_PREFIX } from '../paths'
import type { Action } from '../plan/types'
import { areLocal, locationOf, overlapError } from '../roots'
import type { Listing } from '../scan/listing'
import { bySide, type ApplyContext } from './apply-context'

const PARALLEL_PROBES = 8
const SAMPLED_FILES = 16

export async function refuseHiddenOverlap(context: ApplyContext, actions: readonly Action[]): Promise<void> {
  if (actions.length === 0) return
  if (context.roots.left.fileKey === undefined) await refuseNesting(context)
  if (context.mode === 'move') await refuseMoveOntoItself(context, actions)
}

/**
 * Refuses sides of which one is inside the other: a mirror would delete its own source, and a copy would nest
 * it further.
 */
async function refuseNesting(context: ApplyContext): Promise<void> {
  const { roots, snapshot } = context
  for (const inner of SIDES) {
    const outer = otherSide(inner)
    await forEachParallel(foldersLike(snapshot[inner], snapshot[outer]), PARALLEL_PROBES, async (folder) => {
      // The right side is the one that every mode may write to.
      if (await showsOnOtherSide(context, 'right', bySide(inner, '', folder), { mayRefuse: true }))
        throw overlapError(roots[inner], roots[outer])
    })
  }
}

/** The keys of the folders in `outer` that seem to hold just what `inner` does. */
function foldersLike(inner: Listing, outer: Listing): string[] {
  const sample: { path: string; size: number }[] = []
  for (const [path, { size }] of inner.files) if (sample.push({ path, size }) === SAMPLED_FILES) break
  // A partial match is enough, since a file may have changed between the two listings.
  const isAlike = (folder: string): boolean =>
    sample.filter(({ path, size }) => outer.files.get(folder + path)?.size === size).length >
    sample.length / 2
  return [...outer.folders].filter(([path]) => isAlike(path)).map(([, { key }]) => key)
}

/** Refuses a move whose sides are the same folder: it would find every file already copied, and remove it. */
async function refuseMoveOntoItself(context: ApplyContext, actions: readonly Action[]): Promise<void> {
  const { roots } = context
  if (foldKey(roots.left.fileKey ?? '') !== foldKey(roots.right.fileKey ?? '')) return
  const folders = new Map<string, string>(areLocal(roots) ? [] : [['', '']])
  for (const action of actions) {
    if (action.kind === 'delete' && action.duplicate)
      folders.set(parentKey(action.file.key), parentKey(action.duplicate.key))
  }
  await forEachParallel(folders, PARALLEL_PROBES, async ([left, right]) => {
    for (const side of SIDES) {
      // A source may allow removals and no writes, or be full. The destination's probe still follows.
      if (!(await showsOnOtherSide(context, side, { left, right }, { mayRefuse: side === 'left' }))) continue
      const places = `${locationOf(roots.left)} and ${locationOf(roots.right)}`
      throw new WharfError('bad-input', `${places} lead to the same place. Nothing was moved.`)
    }
  })
}

/**
 * Writes a probe file and looks for it on the other side. With `mayRefuse`, failing to write or remove it is
 * no error.
 */
async function showsOnOtherSide(
  { roots, signal }: ApplyContext,
  side: Side,
  folders: Sides<string>,
  { mayRefuse }: { mayRefuse: boolean },
): Promise<boolean> {
  const name = `${OWN_PREFIX}-probe-${randomUUID()}`
  const { storage } = roots[side]
  const forgive = (thrown: unknown): undefined => {
    if (!mayRefuse || !(isErrorOfKind(thrown, 'denied') || isErrorOfKind(thrown, 'no-space'))) throw thrown
  }
  if (!(await storage.write(folders[side] + name, '', { signal }).catch(forgive))) return false
  const other = otherSide(side)
  const found = await roots[other].storage
    .findFile(folders[other] + name, { signal })
    .finally(() => storage.remove(folders[side] + name).catch(forgive))
  return found !== undefined
}
