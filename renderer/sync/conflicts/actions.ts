import type { ConflictDecision } from '../../../shared/calls/sync'
import { plural } from '../../../shared/format'
import type { Conflict, Sides, Strategy } from '../../../shared/sync'
import { outcomeByRule } from '../../../shared/sync-rules'
import { call, finished } from '../../engine/client'
import { runPageJob } from '../../engine/status'
import type { MenuItem } from '../../ui/menu'
import { showError, showToast } from '../../ui/toasts'
import { openPair } from '../store'
import { dropDrafts, updateDrafts, type Verdict } from './drafts'
import { mergeIfClean } from './merging'

export const VERDICT_KEYS: readonly [Verdict, string][] = [
  ['left', '1'],
  ['right', '2'],
  ['both', 'B'],
  ['merged', 'M'],
  ['skip', 'S'],
]

/** Returns whether the verdict could be applied to every conflict. */
export async function decide(pairId: string, conflicts: Conflict[], verdict: Verdict): Promise<boolean> {
  if (verdict === 'merged') return mergeAll(pairId, conflicts)
  const isMixed = conflicts.some(({ kind }) => kind !== conflicts[0]!.kind)
  if (verdict === 'both') decideByRule(pairId, conflicts, 'keep-both')
  // Keeping one side for a mixed selection must not delete a file that was edited on the other.
  else if (isMixed && verdict !== 'skip')
    decideByRule(pairId, conflicts, verdict === 'left' ? 'source' : 'dest')
  else updateDrafts(pairId, conflicts, () => ({ verdict }))
  return true
}

function decideByRule(pairId: string, conflicts: Conflict[], strategy: Strategy): void {
  updateDrafts(pairId, conflicts, (conflict) => ({ verdict: outcomeByRule(conflict, strategy) ?? 'skip' }))
}

function mergeAll(pairId: string, conflicts: Conflict[]): Promise<boolean> {
  return runPageJob('Merging', async (signal) => {
    let left = 0
    for (const conflict of conflicts) {
      signal.throwIfAborted()
      if (!(await mergeIfClean(pairId, conflict).catch(showError))) left++
    }
    if (left > 0)
      showToast({
        tone: 'info',
        message: `${plural(left, 'file has', 'files have')} clashes to choose, or cannot be merged.`,
      })
    return left === 0
  })
}

/** As on the command line, no rule drops an edit for a deletion. */
export function ruleMenu(pairId: string, conflicts: Conflict[], names: Sides<string>): MenuItem[] {
  const rule = (label: string, strategy: Strategy): MenuItem => ({
    label,
    run: () => decideByRule(pairId, conflicts, strategy),
  })
  return [
    { label: 'Merge where nothing clashes', run: () => mergeAll(pairId, conflicts) },
    'separator',
    rule('Keep the newer', 'newer'),
    rule('Keep the larger', 'larger'),
    rule(`Keep ${names.left}`, 'source'),
    rule(`Keep ${names.right}`, 'dest'),
    rule('Keep both', 'keep-both'),
    'separator',
    rule('Skip', 'skip'),
  ]
}

/** With no decisions, it only rescans both sides. */
export async function applyDecisions(pairId: string, decisions: ConflictDecision[]): Promise<void> {
  const { run, settled, askedAgain } = await finished(call('sync:resolve', { pairId, decisions }))
  const problem = run.stop?.message ?? run.problem
  dropDrafts(pairId, (path) => settled.includes(path))
  const action = { label: 'Show', run: () => openPair(pairId, run.stop ? 'changes' : 'history') }
  if (problem) showToast({ tone: 'danger', message: problem, action })
  if (settled.length > 0) showToast({ message: `Settled ${plural(settled.length, 'conflict')}.` })
  if (askedAgain.length > 0) {
    const subject = askedAgain.length === 1 ? askedAgain[0] : plural(askedAgain.length, 'file')
    showToast({ tone: 'info', message: `${subject} changed in the meantime, and needs a new decision.` })
  }
}
