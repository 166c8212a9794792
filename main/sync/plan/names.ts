import { isRemoval, SIDES } from '../../../shared/sync'
import { foldKey, isIllegalOnWindows, nameOf, parentKey } from '../../storage/keys'
import type { Action, Planning } from './types'

/** Reports new names that some disks cannot hold. They are still synced wherever the disk allows. */
export function checkNames({ snapshot, plan }: Planning): void {
  for (const side of SIDES) {
    const actions = plan.actions.filter((action) => action.side === side)
    const arriving = actions.filter(bringsNewName)
    if (arriving.length === 0) continue
    const { files, folders } = snapshot[side]
    const leaving = new Set(actions.flatMap(freedPaths))
    const spellings = new Map<string, string>()
    for (const path of [...files.keys(), ...folders.keys()])
      if (!leaving.has(path)) spellings.set(foldKey(path), path)

    for (const { path: newPath } of arriving) {
      for (let path = newPath; path !== ''; path = parentKey(path)) {
        const folded = foldKey(path)
        const twin = spellings.get(folded)
        if (twin === path || folders.has(path)) break
        spellings.set(folded, path)
        const warn = (problem: string): number => plan.warnings.push({ path, message: `${path}: ${problem}` })
        if (twin)
          warn(`it differs from ${twin} only in case, so most Windows and macOS disks can hold only one`)
        if (isIllegalOnWindows(nameOf(path))) warn('Windows does not allow this name')
      }
    }

    if (leaving.size === 0) continue
    // On a case-insensitive disk, a file whose name changes only in case collides with its old name.
    const newPaths = new Map(arriving.map(({ path }) => [foldKey(path), path]))
    for (const action of actions)
      if (action.kind === 'delete') action.clears ??= newPaths.get(foldKey(action.path))
  }
}

function bringsNewName(action: Action): boolean {
  return action.kind === 'copy' ? !action.replaces : action.kind === 'rename' || action.kind === 'make-folder'
}

function freedPaths(action: Action): string[] {
  if (action.kind === 'rename') return [action.oldPath]
  return isRemoval(action) ? [action.path] : []
}
