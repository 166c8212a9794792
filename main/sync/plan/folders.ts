import { otherSide, SIDES, type Side } from '../../../shared/sync'
import { addFoldersAbove } from '../paths'
import type { Planning } from './types'

/** What the planned actions do to the folders of one side. */
interface FolderEffects {
  /** Folders that contain files, including files that are excluded from the run. */
  filled: Set<string>
  /** Files are taken out of them. */
  drained: Set<string>
  /** Something is in them afterwards. */
  kept: Set<string>
}

/**
 * Plans the creation of empty folders and the removal of emptied ones. Other folders are created by copying
 * their files.
 */
export function planFolders(planning: Planning): void {
  const { snapshot, options, plan, leftAlone } = planning
  for (const side of SIDES) {
    const other = snapshot[otherSide(side)]
    const isMovedFrom = options.mode === 'move' && side === 'left'
    const lone: string[] = []
    for (const [path, { isExplicit }] of snapshot[side].folders) {
      if (leftAlone.covers(path)) continue
      const twin = other.folders.get(path)
      if (!twin || isMovedFrom) lone.push(path)
      const isShared = side === 'left' && isExplicit && twin?.isExplicit
      if (options.mode === 'two-way' && isShared && !snapshot.baseline.has(path)) plan.remember.push(path)
    }
    // Deepest first, since a folder that stays keeps those above it.
    if (lone.length > 0) planLoneFolders(planning, side, lone.sort().reverse())
  }
}

function planLoneFolders(planning: Planning, side: Side, paths: string[]): void {
  const { snapshot, options, plan } = planning
  const { filled, drained, kept } = effectsOf(planning, side)
  const other = snapshot[otherSide(side)]
  const canMake =
    (options.mode === 'two-way' || side === 'left') &&
    other.features.folders === 'real' &&
    !options.filter.isSelective
  for (const path of paths) {
    const { key, isExplicit } = snapshot[side].folders.get(path)!
    const isRemoved = !kept.has(path) && isUnwanted(planning, side, path, drained.has(path))
    if (isRemoved && isExplicit) plan.actions.push({ kind: 'remove-folder', path, side, key })
    if (!isRemoved) addFoldersAbove(kept, path)
    const isCarriedOver = !isRemoved || options.mode === 'move'
    if (canMake && isCarriedOver && !filled.has(path) && !other.folders.has(path)) {
      plan.actions.push({ kind: 'make-folder', path, side: otherSide(side), key })
    }
  }
}

function isUnwanted({ snapshot, options }: Planning, side: Side, path: string, isDrained: boolean): boolean {
  const { mode, filter, copyBack } = options
  if (mode === 'two-way') return isDrained || (snapshot.baseline.has(path) && !copyBack)
  if (mode === 'mirror') return side === 'right' && (isDrained || !filter.isSelective)
  const canBeCarriedOver = !filter.isSelective && snapshot.right.features.folders === 'real'
  return mode === 'move' && side === 'left' && (isDrained || canBeCarriedOver)
}

function effectsOf({ snapshot, options, plan, opaqueFolders }: Planning, side: Side): FolderEffects {
  const leaving = new Set<string>()
  const filled = new Set([...snapshot[side].occupied, ...opaqueFolders])
  const effects = { filled, drained: new Set<string>(), kept: new Set(filled) }
  for (const action of plan.actions) {
    if (action.side !== side) {
      if (options.mode === 'move' && action.kind === 'copy') leaving.add(action.path)
    } else if (action.kind === 'delete') leaving.add(action.path)
    else if (action.kind === 'rename') leaving.add(action.oldPath)
  }
  for (const path of snapshot[side].files.keys()) {
    addFoldersAbove(filled, path)
    addFoldersAbove(leaving.has(path) ? effects.drained : effects.kept, path)
  }
  return effects
}
