import { Pencil, RefreshCw, ScanSearch, Trash2 } from 'lucide-react'
import { plural } from '../../shared/format'
import type { PairInfo, PairSettings, RunSummary } from '../../shared/sync-pairs'
import { HOME, navigate, useNavigation } from '../app/navigation'
import { call, finished } from '../engine/client'
import { showDialog } from '../ui/dialog'
import type { MenuItem } from '../ui/menu'
import { confirmAction } from '../ui/prompts'
import { notify, showToast } from '../ui/toasts'
import { loadPairs, openPair, pairWithId, shownPair } from './store'
import { describeRun } from './labels'

export async function addPair(initial: Partial<PairSettings> = {}): Promise<void> {
  const pair = await askForSettings(initial)
  if (!pair) return
  // The dialog returned the focus to its button. Blurring it lets the plan take the focus.
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur()
  await compare(pair)
}

async function editPair({ id, settings }: PairInfo): Promise<void> {
  await askForSettings(settings, id)
}

async function askForSettings(
  initial: Partial<PairSettings>,
  pairId?: string,
): Promise<PairInfo | undefined> {
  const { PairDialog } = await import('./pair-dialog')
  const pair = await showDialog<PairInfo>((close) => (
    <PairDialog pairId={pairId} initial={initial} close={close} />
  ))
  await loadPairs()
  return pair
}

export async function removePair({ id, settings }: PairInfo): Promise<void> {
  const description =
    'The files on both sides stay as they are. Its history, and what it remembers of them, is removed.'
  if (!(await confirmAction({ title: `Remove “${settings.name}”?`, description, action: 'Remove' }))) return
  if (shownPair()?.id === id) navigate(HOME)
  await call('sync:deletePair', { pairId: id })
  const { dropDrafts } = await import('./conflicts/drafts')
  dropDrafts(id, () => true)
}

export async function compare({ id }: PairInfo, copyBack?: boolean): Promise<void> {
  openPair(id, 'changes')
  await finished(call('sync:compare', { pairId: id, copyBack }))
}

export async function syncNow(pair: PairInfo): Promise<void> {
  notifyIfDone(pair, await finished(call('sync:run', { pairId: pair.id })))
}

/** Problems are reported by `notifyOfProblem`. A pair that is in view shows its own result. */
export function notifyIfDone({ id, settings }: PairInfo, run: RunSummary): void {
  if (run.state === 'done' && shownPair()?.id !== id)
    showToast({ message: `${settings.name}: ${describeRun(run)}.` })
}

export function notifyOfProblem({ pairId, run }: { pairId: string; run: RunSummary }): void {
  const pair = pairWithId(pairId)
  if (!pair) return
  // The pair's own screen goes on showing it, so there the message need not stay.
  const isInView = shownPair()?.id === pairId && document.hasFocus()
  if (isInView && useNavigation.getState().address.tab === 'changes' && run.trigger === 'hand') return
  const { name } = pair.settings
  const problem = run.stop?.message ?? run.problem
  notify(`Sync of ${name} needs you`, {
    tone: isInView ? 'info' : run.state === 'failed' ? 'danger' : 'warning',
    message: `${name}: ${problem ?? `${plural(run.conflictCount, 'conflict')} to settle.`}`,
    action: {
      label: 'Show',
      run: () => openPair(pairId, run.stop ? 'changes' : problem ? 'history' : 'conflicts'),
    },
  })
}

export function pairMenu(pair: PairInfo): MenuItem[] {
  return [
    { label: 'Compare', icon: ScanSearch, run: () => compare(pair) },
    { label: 'Sync now', icon: RefreshCw, run: () => syncNow(pair) },
    'separator',
    { label: 'Settings…', icon: Pencil, run: () => editPair(pair) },
    { label: 'Remove…', icon: Trash2, danger: true, run: () => removePair(pair) },
  ]
}
