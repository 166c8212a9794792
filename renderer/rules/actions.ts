import type { SessionInfo } from '../../shared/calls/sessions'
import type { Exchange } from '../../shared/exchange'
import { plural } from '../../shared/format'
import type { PausedDecision } from '../../shared/rules/paused'
import { call } from '../engine/client'
import { pickPaths, saveFile } from '../engine/files'
import { showToast } from '../ui/toasts'
import { reloadPaused, type Paused } from './store'

const FILTERS = [{ name: 'Rules', extensions: ['yaml', 'yml', 'json'] }]

/** Without `id`, it makes a new one. */
export async function editRule(sessionId: string, id?: string): Promise<void> {
  const rule = id ? await call('rules:get', { sessionId, id }) : { match: '' }
  await (await import('./rule-dialog')).showRuleDialog({ sessionId, id, rule })
}

export async function makeRuleFrom(sessionId: string, exchange: Exchange): Promise<void> {
  await (await import('./rule-dialog')).showRuleFrom(sessionId, exchange)
}

export async function deleteRule(sessionId: string, id: string, position: number): Promise<void> {
  const rule = await call('rules:get', { sessionId, id })
  await call('rules:remove', { sessionId, id })
  const undo = async (): Promise<void> =>
    call('rules:move', { sessionId, id: await call('rules:save', { sessionId, rule }), to: position })
  showToast({ message: 'Deleted the rule.', action: { label: 'Undo', run: undo } })
}

export async function importRules(sessionId: string): Promise<void> {
  for (const file of await pickPaths({ what: 'file', title: 'Import rules', filters: FILTERS })) {
    const { added, known, switchedOff } = await call('rules:import', { sessionId, file })
    const skipped = known > 0 ? ` ${plural(known, 'was', 'were')} here already.` : ''
    showToast({ message: `Added ${plural(added, 'rule')}.${skipped}` })
    const more =
      switchedOff.length > 1 ? ` ${plural(switchedOff.length - 1, 'more is', 'more are')} off too.` : ''
    if (switchedOff[0]) showToast({ message: switchedOff[0] + more, tone: 'warning' })
  }
}

export async function exportRules({ id: sessionId }: SessionInfo): Promise<void> {
  const saved = await saveFile({ name: 'rules.yaml', filters: FILTERS }, (file) =>
    call('rules:export', { sessionId, file }),
  )
  if (saved) showToast({ message: `Saved ${saved}. “wharf start --rules” reads it.` })
}

export async function resume({ sessionId, id }: Paused, decision: PausedDecision): Promise<void> {
  await call('rules:resume', { sessionId, id, decision }).finally(reloadPaused)
}

export async function editPaused(paused: Paused): Promise<void> {
  await (await import('./paused-dialog')).showPausedDialog(paused)
}
