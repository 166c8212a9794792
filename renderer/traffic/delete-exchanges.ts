import type { SessionInfo } from '../../shared/calls/sessions'
import { plural } from '../../shared/format'
import { memoryKindOf } from '../../shared/traffic-rows'
import { call } from '../engine/client'
import { confirmAction } from '../ui/prompts'
import { showToast } from '../ui/toasts'
import { chooseRows, listOf } from './store'

const WHY_NOT_DELETED = {
  recent:
    'A schema-only capture stores what it learnt, not the exchanges, so one of them cannot be taken back. ' +
    'Leave its endpoint out on the Endpoints tab instead.',
  open: 'An exchange can be deleted once it has ended.',
}

/** By session, the latest last. */
const deletions = new Map<string, number[][]>()

/** `successor` is selected in their place. */
export async function deleteExchanges(
  sessionId: string,
  seqs: readonly number[],
  successor?: number,
): Promise<void> {
  const inMemory = seqs.map(memoryKindOf).find(Boolean)
  if (inMemory) showToast({ tone: 'warning', message: WHY_NOT_DELETED[inMemory] })
  const deleted = await call('traffic:delete', { sessionId, seqs: seqs.filter((seq) => !memoryKindOf(seq)) })
  if (deleted.length === 0) return
  deletions.set(sessionId, [...(deletions.get(sessionId) ?? []), deleted])
  if (deleted.includes(listOf(sessionId).chosen.cursor?.key ?? 0))
    chooseRows(sessionId, successor === undefined ? [] : [successor])
  showToast({
    message: `Deleted ${plural(deleted.length, 'exchange')}.`,
    action: { label: 'Undo', run: () => undoDeletion(sessionId, deleted) },
  })
}

export function lastDeletion(sessionId: string): number[] | undefined {
  return deletions.get(sessionId)?.at(-1)
}

export async function undoDeletion(sessionId: string, deleted: number[]): Promise<void> {
  const undoable = deletions.get(sessionId) ?? []
  if (!undoable.includes(deleted)) return
  deletions.set(
    sessionId,
    undoable.filter((other) => other !== deleted),
  )
  const restored = await call('traffic:restore', { sessionId, seqs: deleted }).catch((thrown: unknown) => {
    deletions.get(sessionId)?.push(deleted)
    throw thrown
  })
  const lost = deleted.length - restored.length
  if (restored.length > 0) chooseRows(sessionId, restored)
  showToast(
    lost > 0
      ? {
          tone: 'warning',
          message: `${plural(lost, 'exchange')} had since been imported again or removed for good.`,
        }
      : { message: `Restored ${plural(restored.length, 'exchange')}.` },
  )
}

export async function removeAllExchanges({ id, exchangeCount }: SessionInfo): Promise<void> {
  const isConfirmed = await confirmAction({
    title: `Delete ${plural(exchangeCount, 'stored exchange')}?`,
    description:
      'That includes any that the list hides or filters out. What only they showed also leaves the generated spec. ' +
      'This cannot be undone.',
    action: 'Delete',
  })
  if (!isConfirmed) return
  await call('traffic:removeAll', { sessionId: id })
  deletions.delete(id)
  chooseRows(id, [])
}
