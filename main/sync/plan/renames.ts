import { otherSide } from '../../../shared/sync'
import { nameOf } from '../../storage/keys'
import { knownMd5 } from './compare'
import type { Action, CopyAction, DeleteAction, Planning } from './types'

/** New and vanished files of one size, which are renames if their hashes turn out to agree. */
export function possibleRenames(actions: readonly Action[]): {
  copies: CopyAction[]
  deletes: DeleteAction[]
} {
  const deletes = actions.filter(
    (action): action is DeleteAction =>
      action.kind === 'delete' && !action.clears && !action.duplicate && !action.isDecided,
  )
  const vanished = new Set(deletes.map(({ side, file }) => `${side} ${file.size}`))
  const copies = actions.filter(
    (action): action is CopyAction =>
      action.kind === 'copy' &&
      !action.replaces &&
      !action.isDecided &&
      vanished.has(`${action.side} ${action.source.size}`),
  )
  const appeared = new Set(copies.map(({ side, source }) => `${side} ${source.size}`))
  return { copies, deletes: deletes.filter(({ side, file }) => appeared.has(`${side} ${file.size}`)) }
}

/** Turns a deletion and a creation of the same content on one side into a rename. */
export function findRenames({ snapshot, plan }: Planning): void {
  const { copies, deletes } = possibleRenames(plan.actions)
  const replaced = new Map<Action, Action | undefined>()
  // Among equal files, those that keep their own name are paired first, as in a renamed folder.
  for (const labelOf of [nameOf, () => '']) {
    const waiting = new Map<string, DeleteAction[]>()
    for (const action of deletes) {
      const md5 = knownMd5(snapshot, action.path, action.side)
      if (md5 === undefined || replaced.has(action)) continue
      const group = `${action.side} ${md5} ${labelOf(action.path)}`
      if (!waiting.get(group)?.push(action)) waiting.set(group, [action])
    }
    for (const copy of copies) {
      if (replaced.has(copy)) continue
      const { path, side, source } = copy
      const old = waiting.get(`${side} ${knownMd5(snapshot, path, otherSide(side))} ${labelOf(path)}`)?.pop()
      if (!old) continue
      replaced.set(old, undefined)
      replaced.set(copy, { kind: 'rename', path, side, oldPath: old.path, file: old.file, source })
    }
  }
  if (replaced.size > 0)
    plan.actions = plan.actions.flatMap((action) =>
      replaced.has(action) ? (replaced.get(action) ?? []) : action,
    )
}
