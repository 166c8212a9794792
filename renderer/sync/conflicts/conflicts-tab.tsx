import { ChevronDown, CircleCheck } from 'lucide-react'
import { useEffect, type KeyboardEvent, type ReactNode } from 'react'
import { formatCount, plural } from '../../../shared/format'
import type { Conflict } from '../../../shared/sync'
import type { PairInfo } from '../../../shared/sync-pairs'
import { sideNames } from '../../../shared/sync-words'
import { useJobOf } from '../../engine/status'
import { useCall } from '../../engine/use-call'
import { Button } from '../../ui/button'
import { EmptyState, ErrorState, Loading } from '../../ui/feedback'
import { hasMod, isTyping, shortcutLabel } from '../../ui/keys'
import { Menu } from '../../ui/menu'
import { Split } from '../../ui/split'
import { attempt } from '../../ui/toasts'
import { useArraySelection } from '../../ui/use-selection'
import { applyDecisions, decide, ruleMenu, VERDICT_KEYS } from './actions'
import { ConflictDetail } from './conflict-detail'
import { ConflictList } from './conflict-list'
import './conflicts.css'
import { decisionOf, draftOf, keepDraftsOf, useDrafts, type Verdict } from './drafts'

export default function ConflictsTab({ pair }: { pair: PairInfo }): ReactNode {
  const { data, error, reload } = useCall(
    'sync:conflicts',
    { pairId: pair.id },
    { reloadOn: ['sync:changed'] },
  )
  useEffect(() => data && keepDraftsOf(pair.id, data.conflicts), [pair.id, data])
  if (error) return <ErrorState title="Conflicts cannot be shown" error={error} onRetry={reload} />
  if (!data) return <Loading />
  if (data.total > 0) return <OpenConflicts pair={pair} {...data} />
  return (
    <EmptyState icon={CircleCheck} tone="success" title="No conflicts">
      When both sides change one file, it waits here untouched while everything else is synced.
    </EmptyState>
  )
}

function OpenConflicts({
  pair,
  conflicts,
  total,
}: {
  pair: PairInfo
  conflicts: Conflict[]
  total: number
}): ReactNode {
  const drafts = useDrafts()
  const isBusy = useJobOf(pair.id) !== undefined
  const selection = useArraySelection(conflicts.map(({ path }) => path))
  const names = sideNames(pair.settings)
  const verdictOf = (conflict: Conflict): Verdict | undefined => draftOf(pair.id, conflict, drafts).verdict
  const selected = conflicts.filter(({ path }) => selection.selected.has(path))
  const current = conflicts[selection.activeIndex]!
  const decisions = conflicts.flatMap(
    (conflict) => decisionOf(conflict, draftOf(pair.id, conflict, drafts)) ?? [],
  )
  const remaining = total - conflicts.filter(verdictOf).length
  const apply = (): void => attempt(() => applyDecisions(pair.id, decisions))

  function moveOn(): void {
    const order = [
      ...conflicts.slice(selection.activeIndex + 1),
      ...conflicts.slice(0, selection.activeIndex),
    ]
    const next = order.find((conflict) => !draftOf(pair.id, conflict).verdict)
    if (next) selection.select(conflicts.indexOf(next), 'only')
  }

  function onKeyDown(event: KeyboardEvent): void {
    // Keys in a menu bubble here too, though it is drawn elsewhere.
    if (event.altKey || !event.currentTarget.contains(event.target as Node)) return
    const verdict = hasMod(event)
      ? undefined
      : VERDICT_KEYS.find(([, key]) => key === event.key.toUpperCase())?.[0]
    if (event.key === 'Enter' && hasMod(event)) {
      if (decisions.length > 0 && !isBusy) apply()
    } else if (isTyping(event)) return
    else if (event.key === 'a' && hasMod(event)) selection.selectAll()
    else if (verdict)
      attempt(async () => (await decide(pair.id, selected, verdict)) && selected.length === 1 && moveOn())
    else return
    event.preventDefault()
    event.stopPropagation()
  }

  return (
    <div className="pane" onKeyDownCapture={onKeyDown}>
      <Split id="sync-conflicts" size={216} min={[180, 480]}>
        <>
          <div className="toolbar">
            <strong className="grow truncate numeric" role="status">
              {remaining > 0 ? `${formatCount(remaining)} of ${formatCount(total)} left` : 'All decided'}
            </strong>
            <Menu
              items={() =>
                ruleMenu(
                  pair.id,
                  selected.length > 1 ? selected : conflicts.filter((each) => !verdictOf(each)),
                  names,
                )
              }
            >
              <Button size="small" disabled={selected.length <= 1 && remaining === 0}>
                {selected.length > 1 ? `${formatCount(selected.length)} selected` : 'The rest'}
                <ChevronDown />
              </Button>
            </Menu>
          </div>
          <ConflictList conflicts={conflicts} names={names} selection={selection} verdictOf={verdictOf} />
        </>
        <ConflictDetail
          key={`${current.path} ${current.fingerprint}`}
          pair={pair}
          conflict={current}
          draft={draftOf(pair.id, current, drafts)}
          selectedCount={selected.length}
        />
      </Split>
      <footer className="sync-footer">
        <span className="grow truncate muted">
          Nothing is written until you apply.
          {pair.settings.keepDays === 0
            ? ' What is replaced or deleted is not kept.'
            : ' What is replaced or deleted can be restored.'}
        </span>
        {remaining > (verdictOf(current) ? 0 : 1) && <Button onClick={moveOn}>Next conflict</Button>}
        <Button
          variant="primary"
          title={shortcutLabel('Mod+Enter')}
          disabled={decisions.length === 0 || isBusy}
          onClick={apply}
        >
          {decisions.length > 0 ? `Apply ${plural(decisions.length, 'decision')}` : 'Apply'}
        </Button>
      </footer>
    </div>
  )
}
