import type { Change } from '../../../shared/sync'
import { stampOf, type ListedFile } from '../scan/listing'
import type { Action } from './types'

/** An action as it is shown and logged. */
export function changeOfAction(action: Action): Change {
  const { path, side } = action
  switch (action.kind) {
    case 'copy':
      return { kind: action.replaces ? 'update' : 'create', path, side, size: action.source.size }
    case 'delete':
      return { kind: 'delete', path, side, size: action.file.size }
    case 'rename':
      return { kind: 'rename', path, side, size: action.file.size, otherPath: action.oldPath }
    case 'keep-both':
      return {
        kind: 'keep-both',
        path,
        side,
        size: action.file.size + (action.winner?.size ?? 0),
        otherPath: action.copyPath,
      }
    case 'set-aside':
      return action.copyPath === undefined
        ? { kind: 'delete', path, side, size: action.file.size }
        : { kind: 'rename', path: action.copyPath, side, size: action.file.size, otherPath: path }
    case 'merge':
      return { kind: 'merge', path, side, size: action.content.length }
    case 'make-folder':
    case 'remove-folder':
      return { kind: action.kind, path, side, size: 0 }
  }
}

export function carriesContent({ kind }: Change): boolean {
  return kind === 'create' || kind === 'update' || kind === 'keep-both' || kind === 'merge'
}

/** Equal in two plans only if the action is the same and none of its files has changed. */
export function fingerprintOf(action: Action): string {
  return [
    changeOfAction(action).kind,
    action.side,
    action.path,
    ...filesOf(action).map((file) => file && stampOf(file)),
  ].join('\0')
}

function filesOf(action: Action): (ListedFile | undefined)[] {
  switch (action.kind) {
    case 'copy':
      return [action.source, action.replaces]
    case 'delete':
    case 'set-aside':
      return [action.file]
    case 'rename':
      return [action.file, action.source]
    case 'keep-both':
      return [action.file, action.winner]
    case 'merge':
      return [action.files.left, action.files.right]
    case 'make-folder':
    case 'remove-folder':
      return []
  }
}
