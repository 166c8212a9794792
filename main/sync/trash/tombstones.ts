// Some servers cannot make a deletion conditional. There, a deletion that is on its way also takes an edit that
// another machine uploads just then. So the deleting machine first leaves a tombstone, which names the content that
// it means to delete. A machine that has later content can then tell that the deletion was not meant for it.
import { otherSide, SIDES, type Sides } from '../../../shared/sync'
import type { Cancellable } from '../../storage/backend'
import { forEachParallel } from '../../storage/parallel'
import type { Storage } from '../../storage/storage'
import type { Snapshot } from '../plan/types'
import type { Root } from '../roots'
import type { BaselineStore } from '../state/baseline-store'
import { digestName, TOMBSTONE_FOLDER } from './layout'

const PARALLEL_LOOKUPS = 8

/** On a disk, the check and the rename follow each other within microseconds. */
function needsTombstones(storage: Storage): boolean {
  return !storage.features.conditionalRemovals && storage.localPath() === undefined
}

function tombstoneOf(path: string, md5: string): string {
  return TOMBSTONE_FOLDER + digestName(`${md5} ${path}`)
}

/** To be called before the file with this content is taken from `path`, by deleting or renaming it. */
export async function leaveTombstone(
  storage: Storage,
  path: string,
  md5: string | undefined,
  options: Cancellable,
): Promise<void> {
  if (md5 !== undefined && needsTombstones(storage)) await storage.write(tombstoneOf(path, md5), '', options)
}

/** The paths whose files have gone from one side through a deletion that was meant for an earlier version. */
export async function findSweptEdits(
  roots: Sides<Root>,
  snapshot: Snapshot,
  store: BaselineStore,
  options: Cancellable,
): Promise<string[]> {
  const swept: string[] = []
  for (const side of SIDES.filter((each) => needsTombstones(roots[each].storage))) {
    const has = async (path: string, md5: string): Promise<boolean> =>
      (await roots[side].storage.findFile(tombstoneOf(path, md5), options)) !== undefined
    const gone: string[] = []
    for (const path of snapshot[otherSide(side)].files.keys())
      if (!snapshot[side].files.has(path) && snapshot.baseline.has(path)) gone.push(path)
    await forEachParallel(gone, PARALLEL_LOOKUPS, async (path) => {
      const [{ md5 }, earlier] = [snapshot.baseline.get(path)!, store.earlierMd5s(path)]
      if (md5 === undefined || earlier.length === 0 || (await has(path, md5))) return
      if ((await Promise.all(earlier.map((each) => has(path, each)))).includes(true)) swept.push(path)
    })
  }
  return swept
}
