import { isErrorOfKind, WharfError } from '../../../shared/errors'
import { otherSide, SIDES, type Side } from '../../../shared/sync'
import { changedMeanwhile, errorAt } from '../../storage/errors'
import { foldKey, nameOf, parentKey } from '../../storage/keys'
import type {
  Action,
  DeleteAction,
  FolderAction,
  KeepBothAction,
  MergeAction,
  RenameAction,
} from '../plan/types'
import type { ListedFile } from '../scan/listing'
import { digestOf } from './digest'
import { agreementOf, FOLDER_AGREEMENT } from './journal'
import { bySide, keyFor, listed, transferFile, type Workspace } from './workspace'

/** Carries out one action, after checking that what it rests on still holds. False: it was not needed. */
export async function carryOut(
  workspace: Workspace,
  action: Action,
  onBytes: (bytes: number) => void,
): Promise<boolean> {
  switch (action.kind) {
    case 'copy':
      await transferFile(workspace, { ...action, onBytes })
      return true
    case 'delete':
      await deleteFile(workspace, action)
      return true
    case 'rename':
      await renameFile(workspace, action)
      return true
    case 'keep-both':
      await keepBoth(workspace, action, onBytes)
      return true
    case 'merge':
      await writeMerged(workspace, action)
      return true
    case 'make-folder':
      await makeFolder(workspace, action)
      return true
    case 'remove-folder':
      return removeFolder(workspace, action)
  }
}

async function deleteFile(
  workspace: Workspace,
  { path, side, file, duplicate, clears }: DeleteAction,
): Promise<void> {
  const { roots, trash, journal, signal } = workspace
  if (duplicate) {
    await expectUnchanged(workspace, otherSide(side), duplicate)
    await roots[side].storage.remove(file.key, { ifVersion: file.version, signal })
  } else {
    if (!clears) await expectAbsent(workspace, otherSide(side), file.key)
    await trash[side].remove(file, { signal })
  }
  if (workspace.survey.baseline.has(path)) journal.add({ path })
}

async function renameFile(
  workspace: Workspace,
  { path, side, oldPath, file, source }: RenameAction,
): Promise<void> {
  const { roots, store, journal, signal } = workspace
  const { storage } = roots[side]
  const key = keyFor(workspace, side, source.key)
  await expectUnchanged(workspace, otherSide(side), source)
  // On a disk that ignores case, the file itself answers to its new name.
  const answersAlready =
    foldKey(path) === foldKey(oldPath) &&
    file.changedAt !== undefined &&
    (await storage.findFile(key))?.version === file.version
  const moved = await storage.move(file.key, key, {
    ifSourceVersion: file.version,
    ifAbsent: !answersAlready,
    signal,
  })
  // A stamp that could hide an edit before the rename still can.
  const renamed = file.isUnsettled
    ? { ...listed(workspace, side, moved), isUnsettled: true }
    : listed(workspace, side, moved)
  journal.add({
    path,
    agreement: agreementOf(bySide(side, renamed, source), source.md5),
    text: store.textAt(oldPath),
  })
  journal.add({ path: oldPath })
}

async function keepBoth(
  workspace: Workspace,
  action: KeepBothAction,
  onBytes: (bytes: number) => void,
): Promise<void> {
  const { path, side, file, copyPath, winner } = action
  const { storage } = workspace.roots[side]
  const key = parentKey(file.key) + nameOf(copyPath)
  const options = { ifSourceVersion: file.version, ifAbsent: true, signal: workspace.signal }
  if (winner) await expectUnchanged(workspace, otherSide(side), winner)
  const copy = winner
    ? await storage.copy(file.key, key, options)
    : await storage.move(file.key, key, options)
  if (winner) await transferFile(workspace, { path, side, source: winner, replaces: file, onBytes })
  else workspace.journal.add({ path })
  await transferFile(workspace, {
    path: copyPath,
    side: otherSide(side),
    source: listed(workspace, side, copy),
    onBytes() {},
  })
}

async function writeMerged(workspace: Workspace, { path, files, content }: MergeAction): Promise<void> {
  const { roots, trash, journal, signal } = workspace
  const modifiedAt = Date.now()
  const write = async (side: Side): Promise<ListedFile> => {
    const { key, version } = files[side]
    const entry = await trash[side].replace(files[side], { signal }, () =>
      roots[side].storage.write(key, content, { ifVersion: version, modifiedAt, signal }),
    )
    return listed(workspace, side, entry)
  }
  for (const side of SIDES) await expectUnchanged(workspace, side, files[side])
  const written = { left: await write('left'), right: await write('right') }
  const { md5, text } = digestOf(content)
  journal.add({ path, agreement: agreementOf(written, md5), text })
}

async function makeFolder(workspace: Workspace, { path, side, key }: FolderAction): Promise<void> {
  const { mode, roots, survey, journal, signal } = workspace
  await roots[side].storage.mkdir(keyFor(workspace, side, key), { signal })
  if (mode === 'two-way' && survey[otherSide(side)].folders.get(path)?.isExplicit)
    journal.add({ path, agreement: FOLDER_AGREEMENT })
}

async function removeFolder(
  { roots, survey, journal, signal }: Workspace,
  { path, side, key, clears }: FolderAction,
): Promise<boolean> {
  try {
    await roots[side].storage.rmdir(key, { signal })
  } catch (thrown) {
    // Something is still in it, or has just been put there.
    if (isErrorOfKind(thrown, 'conflict') && !clears) return false
    throw thrown
  }
  if (survey.baseline.has(path)) journal.add({ path })
  return true
}

async function expectUnchanged(
  { roots, signal }: Workspace,
  side: Side,
  { key, version }: ListedFile,
): Promise<void> {
  const { storage } = roots[side]
  const now = await storage.findFile(key, { signal })
  if (!now || now.version !== version) throw errorAt(storage.locationOf(key), changedMeanwhile())
}

async function expectAbsent(workspace: Workspace, side: Side, keyOnOtherSide: string): Promise<void> {
  const { storage } = workspace.roots[side]
  const key = keyFor(workspace, side, keyOnOtherSide)
  if (await storage.findFile(key, { signal: workspace.signal })) {
    throw errorAt(
      storage.locationOf(key),
      new WharfError('conflict', 'it has come back, so its copy was not deleted'),
    )
  }
}
