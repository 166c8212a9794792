// When two machines add to a bucket at once, it can come to hold two things that a disk can only take for one: a
// file and a folder of one name, or one name in two Unicode spellings. Such a clash is a conflict. It is settled
// within the side that has it, and another pass then syncs what is left in the usual way.
import { otherSide, SIDES, type Conflict, type Side } from '../../../shared/sync'
import { addFoldersAbove, Subtrees } from '../paths'
import { stampOf, type ListedFile } from '../scan/listing'
import { changeOf, compareContent, isUntouched, timePrecisionOf } from './compare'
import { conflictCopyPath, decide, describeFile } from './conflicts'
import { conflictOf, isFolderInView, type FileFolderConflict } from './file-folder-conflicts'
import { reportSkip } from './skips'
import type { Action, Planning, SetAsideAction } from './types'

type Folder = Pick<FileFolderConflict, 'filesInFolder' | 'folders'>

export function planNameClashes(planning: Planning): void {
  const { snapshot, options, leftAlone } = planning
  planTwins(planning)
  for (const side of SIDES.filter((each) => snapshot[otherSide(each)].features.folders === 'real')) {
    const { files, folders } = snapshot[side]
    const outermost = new Set<string>()
    for (const folder of [...folders.keys()].filter((each) => files.has(each.slice(0, -1))).sort()) {
      if (leftAlone.covers(folder)) continue
      leftAlone.add(folder)
      outermost.add(folder.slice(0, -1))
    }
    if (outermost.size === 0) continue
    const [own, other] = [
      foldersAt(planning, side, outermost),
      foldersAt(planning, otherSide(side), outermost),
    ]
    for (const path of outermost)
      if (options.filter.admitsFile(files.get(path)!))
        add(planning, path, settleFileAndFolder(planning, side, path, own.get(path)!, other.get(path)))
  }
}

function planTwins(planning: Planning): void {
  const { snapshot, options } = planning
  // A file that cannot be seen on one side has not been deleted there.
  const unseen = new Subtrees()
  for (const side of SIDES) {
    for (const { path } of snapshot[side].unreadable) unseen.add(path)
    for (const { path, twin } of snapshot[side].skipped) if (!twin) unseen.add(path)
  }
  const twinned = new Set<string>()
  for (const side of SIDES) {
    for (const skipped of snapshot[side].skipped) {
      const { path, twin } = skipped
      if (!twin || twinned.has(path) || unseen.covers(path)) continue
      twinned.add(path)
      const admitted = [snapshot[side].files.get(path)!, twin].filter(options.filter.admitsFile).length
      if (admitted === 2) add(planning, path, settleTwins(planning, side, path, twin))
      else if (admitted === 1) reportSkip(planning, side, skipped)
    }
  }
}

function add({ plan }: Planning, path: string, actions: Action[]): void {
  for (const action of actions) plan.actions.push(action)
  const copies = actions.flatMap((action) => (action.kind === 'set-aside' && action.copyPath) || [])
  if (actions.length > 0) plan.revisit.push(path, ...copies)
}

/** Without a `copyPath`, the file goes to the trash. */
function setAside(side: Side, path: string, file: ListedFile, copyPath?: string): SetAsideAction {
  return { kind: 'set-aside', path, side, file, copyPath }
}

function decided(actions: Action[], isDecided: boolean): Action[] {
  return actions.map((action) => ({ ...action, isDecided }))
}

/** A machine that has neither of the two keeps both, whatever its rule. To ask about them, it first fetches one. */
function asksUser({ options }: Planning): boolean {
  return options.conflict === 'skip' || options.conflict === 'error' || options.decisions !== undefined
}

/** Where a file stands in place of a folder above them, that conflict comes first. */
function fetchFrom(
  { snapshot }: Planning,
  side: Side,
  path: string,
  files: [string, ListedFile][],
): Action[] {
  const above = new Set<string>()
  addFoldersAbove(above, path)
  if ([...above].some((folder) => snapshot[otherSide(side)].files.has(folder.slice(0, -1)))) return []
  return files.map(([each, source]) => ({ kind: 'copy', path: each, side: otherSide(side), source }))
}

/** Unless someone chooses, it is always `twin` that gives way, so that machines acting at once agree. */
function settleTwins(planning: Planning, side: Side, path: string, twin: ListedFile): Action[] {
  const { snapshot } = planning
  const [first, facing] = [snapshot[side].files.get(path)!, snapshot[otherSide(side)].files.get(path)]
  const synced = [first, twin].find((file) => isUntouched(file, snapshot.baseline.get(path), side))
  const keepBoth = (): Action[] => [setAside(side, path, twin, conflictCopyPath(planning, path))]
  if (compareContent(first, twin) === 'same') return [setAside(side, path, twin)]
  if (!facing) {
    // Its baseline goes with it, or the other would pass for an edit of it.
    if (synced && !planning.options.copyBack)
      return [{ kind: 'delete', path, side, file: synced, clears: path }]
    return asksUser(planning) ? fetchFrom(planning, side, path, [[path, first]]) : keepBoth()
  }
  const own = synced ?? (twin.key === facing.key ? twin : first)
  const stray = own === first ? twin : first
  const sides = <Value>(here: Value, there: Value): { left: Value; right: Value } =>
    side === 'left' ? { left: here, right: there } : { left: there, right: here }
  const conflict: Conflict = {
    kind: 'content',
    path,
    areTwins: true,
    ...sides(describeFile(planning, path, stray), describeFile(planning, path, facing)),
    fingerprint: [first, twin, facing].map(stampOf).join('|'),
    timePrecisionMs: timePrecisionOf(snapshot),
  }
  const decision = decide(planning, conflict)
  if (!decision) return []
  const drop = (file: ListedFile): Action => ({ ...setAside(side, path, file), clears: path })
  let actions = [drop(stray)]
  if (decision.outcome === 'both') actions = keepBoth()
  else if (decision.outcome === 'merged')
    actions.push({ kind: 'merge', path, side: 'left', files: sides(own, facing), content: decision.content })
  else if (decision.outcome === side)
    actions = [drop(own), { kind: 'copy', path, side: otherSide(side), source: stray, replaces: facing }]
  return decided(actions, decision.isDecided)
}

function settleFileAndFolder(
  planning: Planning,
  side: Side,
  path: string,
  folder: Folder,
  facingFolder?: Folder,
): Action[] {
  const { snapshot, options } = planning
  const [file, facingFile] = [snapshot[side].files.get(path)!, snapshot[otherSide(side)].files.get(path)]
  const inside = [...folder.filesInFolder]
  const dropFile = [setAside(side, path, file)]
  const dropFolder = [
    ...inside.map(([inner, each]) => setAside(side, inner, each)),
    ...[...folder.folders]
      .filter(([inner]) => snapshot[side].folders.get(inner)!.isExplicit)
      .map(([inner, key]): Action => ({ kind: 'remove-folder', path: inner, side, key })),
  ]
  // The user may have ended the clash already, by deleting the one that they had.
  const isSynced = ([inner, each]: [string, ListedFile]): boolean =>
    !options.copyBack && changeOf(each, snapshot.baseline.get(inner), side) === 'unchanged'
  if (!facingFile && isSynced([path, file])) return dropFile
  if (!facingFolder && inside.every(isSynced) && isFolderInView(planning, side, path, folder.filesInFolder))
    return dropFolder

  const keepBoth = (): Action[] => [setAside(side, path, file, conflictCopyPath(planning, path))]
  if (!facingFile && !facingFolder) {
    const wanted = inside.filter(([, each]) => options.filter.admitsFile(each))
    if (!asksUser(planning) || wanted.length === 0) return keepBoth()
    return fetchFrom(planning, side, path, wanted)
  }
  const shown = facingFile
    ? { path, fileSide: otherSide(side), file: facingFile, ...folder }
    : { path, fileSide: side, file, ...facingFolder! }
  const decision = decide(planning, conflictOf(planning, shown))
  if (!decision) return []
  const { outcome, isDecided } = decision
  return decided(
    outcome === 'both' ? keepBoth() : outcome === shown.fileSide ? dropFolder : dropFile,
    isDecided,
  )
}

/** What one side has in the folders of these names, for those that it has. */
function foldersAt({ snapshot }: Planning, side: Side, names: Set<string>): Map<string, Folder> {
  const [found, subtrees] = [new Map<string, Folder>(), new Subtrees(names)]
  for (const name of names)
    if (snapshot[side].folders.has(`${name}/`))
      found.set(name, { filesInFolder: new Map(), folders: new Map() })
  const holderOf = (path: string): Folder | undefined =>
    names.has(path) ? undefined : found.get(subtrees.holderOf(path) ?? '')
  for (const [path, file] of snapshot[side].files) holderOf(path)?.filesInFolder.set(path, file)
  for (const [path, { key }] of snapshot[side].folders) holderOf(path)?.folders.set(path, key)
  return found
}
