import { isErrorOfKind, WharfError } from '../../../shared/errors'
import { otherSide, SIDES, type Side } from '../../../shared/sync'
import { concurrentChange, errorAt } from '../../storage/errors'
import { foldKey, nameOf, parentKey } from '../../storage/keys'
import type {
  Action,
  DeleteAction,
  FolderAction,
  KeepBothAction,
  MergeAction,
  RenameAction,
  SetAsideAction,
} from '../plan/types'
import type { ListedFile } from '../scan/listing'
import { leaveTombstone } from '../trash/tombstones'
import { digestOf } from './digest'
import { baselineEntryOf, FOLDER_BASELINE_ENTRY } from './journal'
import {
  bySide,
  expectUnedited,
  keyFor,
  listed,
  md5ForTombstone,
  replacedMd5sOf,
  transferFile,
  type ApplyContext,
} from './apply-context'

/** Applies one action, after checking that its files are still as planned. Returns false if it was not needed. */
export async function applyAction(
  context: ApplyContext,
  action: Action,
  onBytes: (bytes: number) => void,
): Promise<boolean> {
  switch (action.kind) {
    case 'copy':
      await transferFile(context, { ...action, onBytes })
      return true
    case 'delete':
      await deleteFile(context, action)
      return true
    case 'rename':
      await renameFile(context, action)
      return true
    case 'keep-both':
      await keepBoth(context, action, onBytes)
      return true
    case 'set-aside':
      await setAside(context, action)
      return true
    case 'merge':
      await writeMerged(context, action)
      return true
    case 'make-folder':
      await makeFolder(context, action)
      return true
    case 'remove-folder':
      return removeFolder(context, action)
  }
}

async function deleteFile(
  context: ApplyContext,
  { path, side, file, duplicate, clears }: DeleteAction,
): Promise<void> {
  const { roots, trash, journal, signal } = context
  if (duplicate) {
    await expectUnchanged(context, otherSide(side), duplicate)
    await expectUnedited(context, side, path, file)
    await roots[side].storage.remove(file.key, { ifVersion: file.version, signal })
  } else {
    if (!clears) await expectAbsent(context, otherSide(side), file.key)
    await prepareRemoval(context, side, path, file)
    await trash[side].remove(file, { signal })
  }
  if (context.snapshot.baseline.has(path)) journal.add({ path })
}

async function renameFile(
  context: ApplyContext,
  { path, side, oldPath, file, source }: RenameAction,
): Promise<void> {
  const { roots, store, journal, signal } = context
  const { storage } = roots[side]
  const key = keyFor(context, side, source.key)
  await expectUnchanged(context, otherSide(side), source)
  // On a case-insensitive disk, the new name already resolves to this same file.
  const answersAlready =
    foldKey(path) === foldKey(oldPath) &&
    file.changedAt !== undefined &&
    (await storage.findFile(key))?.version === file.version
  await prepareRemoval(context, side, oldPath, file)
  const moved = await storage.move(file.key, key, {
    ifSourceVersion: file.version,
    ifAbsent: !answersAlready,
    signal,
  })
  // A stamp that was too recent to be trusted before the rename is not trusted after it either.
  const renamed = file.isUnsettled
    ? { ...listed(context, side, moved), isUnsettled: true }
    : listed(context, side, moved)
  journal.add({
    path,
    baselineEntry: baselineEntryOf(bySide(side, renamed, source), source.md5),
    text: store.textAt(oldPath),
  })
  journal.add({ path: oldPath })
}

async function keepBoth(
  context: ApplyContext,
  action: KeepBothAction,
  onBytes: (bytes: number) => void,
): Promise<void> {
  const { path, side, file, copyPath, winner } = action
  const { storage } = context.roots[side]
  const key = parentKey(file.key) + nameOf(copyPath)
  const options = { ifSourceVersion: file.version, ifAbsent: true, signal: context.signal }
  if (winner) await expectUnchanged(context, otherSide(side), winner)
  else await prepareRemoval(context, side, path, file)
  const copy = winner
    ? await storage.copy(file.key, key, options)
    : await storage.move(file.key, key, options)
  if (winner) await transferFile(context, { path, side, source: winner, replaces: file, onBytes })
  else context.journal.add({ path })
  await transferFile(context, {
    path: copyPath,
    side: otherSide(side),
    source: listed(context, side, copy),
    onBytes() {},
  })
}

/** The baseline stays as it is, for the next pass to compare with. */
async function setAside(
  context: ApplyContext,
  { path, side, file, copyPath }: SetAsideAction,
): Promise<void> {
  const { roots, trash, signal } = context
  await prepareRemoval(context, side, path, file)
  if (copyPath === undefined) return trash[side].remove(file, { signal })
  const key = parentKey(file.key) + nameOf(copyPath)
  await roots[side].storage.move(file.key, key, { ifSourceVersion: file.version, ifAbsent: true, signal })
}

/** In a two-way run, another machine or the user may be editing the very file that is to go. */
async function prepareRemoval(
  context: ApplyContext,
  side: Side,
  path: string,
  file: ListedFile,
): Promise<void> {
  if (context.mode !== 'two-way') return
  await expectUnedited(context, side, path, file)
  const md5 = md5ForTombstone(context, side, path, file)
  await leaveTombstone(context.roots[side].storage, path, md5, { signal: context.signal })
}

async function writeMerged(context: ApplyContext, { path, files, content }: MergeAction): Promise<void> {
  const { roots, trash, journal, signal } = context
  const modifiedAt = Date.now()
  const write = async (side: Side): Promise<ListedFile> => {
    const { key, version } = files[side]
    const entry = await trash[side].replace(files[side], { signal }, () =>
      roots[side].storage.write(key, content, { ifVersion: version, modifiedAt, signal }),
    )
    return listed(context, side, entry)
  }
  for (const side of SIDES) await expectUnchanged(context, side, files[side])
  const written = { left: await write('left'), right: await write('right') }
  const { md5, text } = digestOf(content)
  const replacedMd5s = replacedMd5sOf(context, path, files)
  journal.add({ path, baselineEntry: baselineEntryOf(written, md5), text, replacedMd5s })
}

async function makeFolder(context: ApplyContext, { path, side, key }: FolderAction): Promise<void> {
  const { mode, roots, snapshot, journal, signal } = context
  await roots[side].storage.mkdir(keyFor(context, side, key), { signal })
  if (mode === 'two-way' && snapshot[otherSide(side)].folders.get(path)?.isExplicit)
    journal.add({ path, baselineEntry: FOLDER_BASELINE_ENTRY })
}

async function removeFolder(
  { roots, snapshot, journal, signal }: ApplyContext,
  { path, side, key, clears }: FolderAction,
): Promise<boolean> {
  try {
    await roots[side].storage.rmdir(key, { signal })
  } catch (thrown) {
    // The folder is not empty: something was left in it, or has just been added.
    if (isErrorOfKind(thrown, 'conflict') && !clears) return false
    throw thrown
  }
  if (snapshot.baseline.has(path)) journal.add({ path })
  return true
}

async function expectUnchanged(
  { roots, signal }: ApplyContext,
  side: Side,
  { key, version }: ListedFile,
): Promise<void> {
  const { storage } = roots[side]
  const now = await storage.findFile(key, { signal })
  if (!now || now.version !== version) throw errorAt(storage.locationOf(key), concurrentChange())
}

async function expectAbsent(context: ApplyContext, side: Side, keyOnOtherSide: string): Promise<void> {
  const { storage } = context.roots[side]
  const key = keyFor(context, side, keyOnOtherSide)
  if (await storage.findFile(key, { signal: context.signal })) {
    throw errorAt(
      storage.locationOf(key),
      new WharfError('conflict', 'it has come back, so its copy was not deleted'),
    )
  }
}
