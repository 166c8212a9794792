import { createHash } from 'node:crypto'
import { joinLocation } from '../../../shared/location'
import { otherSide, SIDES, type Conflict, type ConflictSide, type Side } from '../../../shared/sync'
import { Subtrees } from '../paths'
import { stampOf, type ListedFile } from '../scan/listing'
import { changeOf, timePrecisionOf } from './compare'
import { conflictCopyPath, decide, describeFile } from './conflicts'
import { reportSkip } from './skips'
import type { Action, Planning } from './types'

/** One name that is a file on `fileSide`, and a folder on the other. */
export interface FileFolderConflict {
  path: string
  fileSide: Side
  file: ListedFile
  filesInFolder: Map<string, ListedFile>
  /** The folder itself and those in it, as keys by path. */
  folders: Map<string, string>
}

/**
 * Plans paths that are a file on one side and a folder on the other, and excludes them from the rest of the
 * planning.
 */
export function planFileFolderConflicts(planning: Planning): void {
  const { options, plan } = planning
  for (const clash of findStandoffs(planning)) {
    const { path, fileSide, file } = clash
    planning.leftAlone.add(path)
    if (options.ignoreExisting || !options.filter.admitsFile(file)) continue
    const replacer = sideThatReplaced(planning, clash)
    const decision = replacer ? undefined : decide(planning, conflictOf(planning, clash))
    const outcome = replacer ?? decision?.outcome
    if (!outcome) continue
    const actions =
      outcome === fileSide ? putFileInPlace(clash) : putFolderInPlace(planning, clash, outcome === 'both')
    for (const action of actions) plan.actions.push({ ...action, isDecided: decision?.isDecided })
    // Otherwise a run that is cut short would take the folder's files for ones that were deleted.
    if (outcome !== fileSide) for (const inner of clash.filesInFolder.keys()) plan.forget.push(inner)
  }
}

function findStandoffs(planning: Planning): FileFolderConflict[] {
  const { snapshot, leftAlone } = planning
  const standoffs = new Map<string, FileFolderConflict>()
  for (const fileSide of SIDES) {
    const [own, other] = [snapshot[fileSide], snapshot[otherSide(fileSide)]]
    for (const folder of [...own.folders.keys(), ...other.folders.keys()]) {
      const path = folder.slice(0, -1)
      const file = own.files.get(path)
      if (!file || leftAlone.covers(path)) continue
      // An object store can hold a file and a folder of one name.
      if (own.folders.has(folder) && other.features.folders === 'real') {
        const reason = 'it is both a file and a folder, and the other side can hold only one'
        const message = `${joinLocation(own.location, file.key)}: skipped, since ${reason}`
        reportSkip(planning, fileSide, { path, message, holdsContent: true })
        leftAlone.add(path)
      } else if (!own.folders.has(folder) && !other.files.has(path)) {
        standoffs.set(path, { path, fileSide, file, filesInFolder: new Map(), folders: new Map() })
      }
    }
  }
  if (standoffs.size === 0) return []
  const names = new Subtrees(standoffs.keys())
  const holderOf = (path: string): FileFolderConflict | undefined =>
    standoffs.has(path) || leftAlone.covers(path) ? undefined : standoffs.get(names.holderOf(path) ?? '')
  for (const side of SIDES) {
    for (const [path, file] of snapshot[side].files) holderOf(path)?.filesInFolder.set(path, file)
    for (const [path, { key }] of snapshot[side].folders) holderOf(path)?.folders.set(path, key)
  }
  return [...standoffs.values()]
}

/**
 * The side that replaced the file with a folder or the reverse, if that is unambiguous and nothing else would
 * be lost.
 */
function sideThatReplaced(planning: Planning, clash: FileFolderConflict): Side | undefined {
  const { snapshot, options } = planning
  const { path, fileSide, file, filesInFolder } = clash
  const { baseline } = snapshot
  const folderSide = otherSide(fileSide)
  const folder = `${path}/`
  const isInView = isFolderInView(planning, folderSide, path, filesInFolder)
  if (options.mode === 'mirror') return folderSide === 'left' || isInView ? 'left' : undefined
  if (options.mode !== 'two-way' || options.copyBack) return undefined
  if (changeOf(file, baseline.get(path), fileSide) === 'unchanged') return folderSide
  const isFolderAsAgreed =
    (filesInFolder.size > 0 || baseline.has(folder)) &&
    [...filesInFolder].every(
      ([inner, each]) => changeOf(each, baseline.get(inner), folderSide) === 'unchanged',
    )
  return isFolderAsAgreed && isInView ? fileSide : undefined
}

/** Whether all that is in the folder takes part in the run. */
export function isFolderInView(
  { snapshot, options, opaqueFolders }: Planning,
  side: Side,
  path: string,
  files: Map<string, ListedFile>,
): boolean {
  return (
    !opaqueFolders.has(`${path}/`) &&
    !snapshot[side].occupied.has(`${path}/`) &&
    [...files.values()].every(options.filter.admitsFile)
  )
}

export function conflictOf(
  planning: Planning,
  { path, fileSide, file, filesInFolder, folders }: FileFolderConflict,
): Conflict {
  const files = [...filesInFolder.values()]
  const asFile = describeFile(planning, path, file)
  const asFolder: ConflictSide = {
    change: [...filesInFolder.keys()].some((inner) => planning.snapshot.baseline.has(inner))
      ? 'edited'
      : 'created',
    item: {
      key: folders.get(`${path}/`)!,
      size: files.reduce((sum, { size }) => sum + size, 0),
      modifiedAt: files.reduce((latest, { modifiedAt }) => Math.max(latest, modifiedAt), 0),
      filesInFolder: files.length,
    },
  }
  const stamps = [file, ...files].map((each) => `${each.key} ${stampOf(each)}`).sort()
  return {
    kind: 'file-and-folder',
    path,
    left: fileSide === 'left' ? asFile : asFolder,
    right: fileSide === 'left' ? asFolder : asFile,
    fingerprint: createHash('sha256').update(stamps.join('\n')).digest('hex'),
    timePrecisionMs: timePrecisionOf(planning.snapshot),
  }
}

function putFileInPlace({
  path: clears,
  fileSide,
  file: source,
  filesInFolder,
  folders,
}: FileFolderConflict): Action[] {
  const side = otherSide(fileSide)
  return [
    ...[...filesInFolder].map(([path, file]): Action => ({ kind: 'delete', path, side, file, clears })),
    ...[...folders].map(([path, key]): Action => ({ kind: 'remove-folder', path, side, key, clears })),
    { kind: 'copy', path: clears, side, source },
  ]
}

function putFolderInPlace(planning: Planning, clash: FileFolderConflict, keepsFile: boolean): Action[] {
  const { path: clears, fileSide: side, file, filesInFolder, folders } = clash
  const clearing = { path: clears, side, file, clears }
  const newFolders = planning.snapshot[side].features.folders === 'real' ? [...folders] : []
  return [
    keepsFile
      ? { kind: 'keep-both', ...clearing, copyPath: conflictCopyPath(planning, clears) }
      : { kind: 'delete', ...clearing },
    ...newFolders.map(([path, key]): Action => ({ kind: 'make-folder', path, side, key })),
    ...[...filesInFolder]
      .filter(([, source]) => planning.options.filter.admitsFile(source))
      .map(([path, source]): Action => ({ kind: 'copy', path, side, source })),
  ]
}
