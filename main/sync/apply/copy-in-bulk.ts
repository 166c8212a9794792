import { otherSide, SIDES } from '../../../shared/sync'
import type { CopyDetails } from '../../storage/bulk'
import { parentKey } from '../../storage/keys'
import type { Action, CopyAction } from '../plan/types'
import { isText, MAX_TEXT_BYTES } from '../text-files'
import { baselineEntryOf } from './journal'
import { bySide, keyFor, listed, type ApplyContext } from './apply-context'

/** Offers new files to the storages' bulk copy, if they have one. Returns the actions that are still to do. */
export async function copyInBulk(
  context: ApplyContext,
  actions: Action[],
  onCopied: (action: CopyAction) => void,
): Promise<Action[]> {
  const { mode, roots, throttle, journal, watch, signal } = context
  if (mode === 'move' || throttle) return actions
  const done = new Set<Action>()
  for (const side of SIDES) {
    const [from, to] = [roots[otherSide(side)].storage.bulk, roots[side].storage.bulk]
    const copies = actions.filter(
      (action): action is CopyAction => action.kind === 'copy' && action.side === side && !action.replaces,
    )
    if (!from || !to || copies.length === 0) continue
    const files = copies.map(({ source }) => source)
    await to.copyFrom(from, files, {
      targetFolderOf: (key) => parentKey(keyFor(context, side, key)),
      withDetails: mode === 'two-way',
      shouldStop: () => Boolean(signal?.aborted || watch.lostSide()),
      async onBatch(copied) {
        for (const { index, details } of copied) {
          const action = copies[index]!
          if (details) record(context, action, details)
          done.add(action)
          onCopied(action)
        }
        await journal.commit()
      },
    })
  }
  return actions.filter((action) => !done.has(action))
}

function record(
  context: ApplyContext,
  { path, side, source }: CopyAction,
  { entry, md5, content }: CopyDetails,
): void {
  const files = bySide(side, listed(context, side, entry), source)
  const text = content.length <= MAX_TEXT_BYTES && isText(content) ? content : undefined
  context.journal.add({ path, baselineEntry: baselineEntryOf(files, md5), text })
}
