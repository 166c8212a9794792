import {
  ArrowLeft,
  ArrowRight,
  Copy,
  ExternalLink,
  Eye,
  FileBraces,
  FolderInput,
  FolderOpen,
  FolderPlus,
  Link,
  Pencil,
  RefreshCw,
  Tags,
  Trash2,
  Upload,
} from 'lucide-react'
import { joinLocation } from '../../shared/location'
import { call, callDesktop, isDesktop } from '../engine/client'
import { pickPaths } from '../engine/files'
import { isMac } from '../ui/keys'
import type { MenuAction, MenuItem } from '../ui/menu'
import { showToast } from '../ui/toasts'
import { folderMenu } from './extensions'
import { deleteItems, openRow, renameRow } from './file-actions'
import { editMetadata, shareLink } from './file-dialogs'
import { askForNewFolder } from '../locations/new-folder'
import { openInWharf } from './open-in-wharf'
import { pickLocation } from '../locations/pick-location'
import { locationIn } from '../locations/places'
import {
  goThroughHistory,
  NOTHING_SELECTED,
  otherSide,
  paneAt,
  updatePane,
  useStorage,
  viewOf,
  type FileSet,
  type Side,
} from './store'
import { copyPaths, startTransfer } from './transfers'

export function selectedFiles(side: Side): FileSet {
  const { folder, selection } = paneAt(side)
  return { folder, keys: [...selection.keys()] }
}

export function sendToOtherPane(side: Side, move: boolean): Promise<boolean> {
  return startTransfer(selectedFiles(side), paneAt(otherSide(side)).folder, move)
}

export function togglePreview(): void {
  useStorage.setState(({ showPreview }) => ({ showPreview: !showPreview }))
}

export async function makeFolderIn(side: Side): Promise<void> {
  const { folder, facts } = paneAt(side)
  const pendingKey = await askForNewFolder(folder, facts?.holdsBuckets)
  if (pendingKey) updatePane(side, { pendingKey, filter: '' })
}

/** What can be done with the selection. The pane also takes its keys from here. */
export function selectionMenu(side: Side): MenuItem[] {
  const { folder, selection, facts } = paneAt(side)
  const otherFolder = paneAt(otherSide(side)).folder || undefined
  const fileSet = selectedFiles(side)
  const [only] = selection.size === 1 ? selection.values() : []
  const file = only?.kind === 'file' ? { folder, key: only.key } : undefined
  const isBuckets = facts?.holdsBuckets ?? false
  const hasTrash = facts?.localPath !== undefined
  const moveElsewhere = async (): Promise<void> => {
    const destination = await pickLocation({
      what: 'folder',
      title: 'Move to',
      action: 'Move',
      start: folder,
    })
    if (destination) await startTransfer(fileSet, destination, true)
  }
  const hold = (move: boolean): void => void useStorage.setState({ clipboard: { ...fileSet, move } })
  return [
    only?.kind === 'folder' && { label: 'Open', icon: FolderOpen, run: () => openRow(side, only) },
    !!file && { label: 'Preview', icon: Eye, run: () => useStorage.setState({ showPreview: true }) },
    !!file && {
      label: 'Open in Wharf',
      icon: FileBraces,
      run: () => openInWharf(locationIn(folder, file.key)),
    },
    !!only && 'separator',
    {
      label: 'Copy to other pane',
      icon: Copy,
      shortcut: 'F5',
      disabled: !otherFolder,
      run: () => sendToOtherPane(side, false),
    },
    {
      label: 'Move to other pane',
      icon: FolderInput,
      shortcut: 'F6',
      disabled: !otherFolder,
      run: () => sendToOtherPane(side, true),
    },
    { label: 'Move to…', run: moveElsewhere },
    !isBuckets && { label: 'Duplicate', shortcut: 'Mod+D', run: () => startTransfer(fileSet, folder, false) },
    { label: 'Cut', shortcut: 'Mod+X', run: () => hold(true) },
    { label: 'Copy', shortcut: 'Mod+C', run: () => hold(false) },
    'separator',
    !!only &&
      !isBuckets && { label: 'Rename…', icon: Pencil, shortcut: 'F2', run: () => renameRow(side, only) },
    !!file &&
      facts?.features.metadata !== 'none' && {
        label: 'Edit metadata…',
        icon: Tags,
        shortcut: 'Mod+I',
        run: () => editMetadata(file),
      },
    !!file && {
      label: 'Copy a signed link…',
      icon: Link,
      shortcut: 'Mod+Shift+L',
      run: () => shareLink(file),
    },
    ...(only ? locationItems(side, only.key) : []),
    ...(only?.kind === 'folder' && !only.key.startsWith('/')
      ? folderMenu({ folder: joinLocation(folder, only.key), otherFolder })
      : []),
    !!only && 'separator',
    {
      label: hasTrash ? 'Move to trash…' : 'Delete…',
      icon: Trash2,
      shortcut: isMac ? 'Mod+Backspace' : 'Delete',
      danger: true,
      run: () => deleteItems(fileSet, hasTrash),
    },
  ]
}

/** What can be done in the folder itself. */
export function folderItems(side: Side): MenuItem[] {
  const { clipboard, showHidden, [side]: pane } = useStorage.getState()
  const { folder, facts } = pane
  const paste = async (): Promise<void> => {
    const isQueued = await startTransfer(clipboard!, folder, clipboard!.move)
    if (isQueued && clipboard!.move) useStorage.setState({ clipboard: undefined })
  }
  const addFiles = async (): Promise<void> =>
    copyPaths(await pickPaths({ what: 'files', title: 'Add files' }), folder)
  const toggleHidden = (): void => {
    useStorage.setState({ showHidden: !showHidden })
    for (const each of ['left', 'right'] as const) updatePane(each, NOTHING_SELECTED)
  }
  return [
    {
      label: facts?.holdsBuckets ? 'New bucket…' : 'New folder…',
      icon: FolderPlus,
      shortcut: 'F7',
      run: () => makeFolderIn(side),
    },
    !facts?.holdsBuckets && { label: 'Add files…', icon: Upload, run: addFiles },
    { label: 'Paste', shortcut: 'Mod+V', disabled: !clipboard, run: paste },
    'separator',
    {
      label: 'Back',
      icon: ArrowLeft,
      shortcut: 'Mod+[',
      disabled: pane.back.length === 0,
      run: () => goThroughHistory(side, 'back'),
    },
    {
      label: 'Forward',
      icon: ArrowRight,
      shortcut: 'Mod+]',
      disabled: pane.forward.length === 0,
      run: () => goThroughHistory(side, 'forward'),
    },
    { label: 'Go to…', shortcut: 'Mod+L', run: () => updatePane(side, { isTypingPath: true }) },
    {
      label: 'Refresh',
      icon: RefreshCw,
      shortcut: 'Mod+R',
      run: () => call('storage:refresh', { id: viewOf(side, pane, showHidden).id }),
    },
    { label: 'Show hidden files', checked: showHidden, shortcut: 'Mod+.', run: toggleHidden },
    'separator',
    ...locationItems(side, ''),
    ...folderMenu({ folder, otherFolder: paneAt(otherSide(side)).folder || undefined }),
  ]
}

function locationItems(side: Side, key: string): (MenuAction | false)[] {
  const { folder, facts } = paneAt(side)
  const copyLocation = async (): Promise<void> => {
    await navigator.clipboard.writeText(locationIn(folder, key))
    showToast({ message: 'The location has been copied.' })
  }
  const path = isDesktop && facts?.localPath && joinLocation(facts.localPath, key)
  return [
    { label: 'Copy location', run: copyLocation },
    !!path && {
      label: 'Show in file manager',
      icon: ExternalLink,
      run: () => callDesktop('desktop:reveal', { path }),
    },
  ]
}
