import { CheckCheck, CircleCheck, ClipboardList, Ellipsis, EyeOff, Radar, SearchX, Undo2 } from 'lucide-react'
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react'
import type { SpecSource } from '../../shared/calls/review'
import { countFindings, describeFinding, DRIFT_TITLES, ignoreLine } from '../../shared/drift-text'
import { formatCount, plural } from '../../shared/format'
import type { DriftCause, DriftFinding } from '../../shared/review'
import { call, finished } from '../engine/client'
import { IconButton } from '../ui/button'
import { DataGrid, type Column } from '../ui/data-grid'
import { EmptyState } from '../ui/feedback'
import { Menu, type MenuItem } from '../ui/menu'
import { confirmAction } from '../ui/prompts'
import { Split } from '../ui/split'
import { attempt, showToast } from '../ui/toasts'
import { FindingDetail, KindBadge } from './finding-detail'
import { groupByCause, operationsIn, type FindingGroup } from './finding-groups'
import { matchesFilter } from './matches-filter'
import { OperationName } from './operation-name'

interface FindingListProps {
  sessionId: string
  spec: SpecSource
  findings: DriftFinding[]
  causes: DriftCause[]
  areDismissed: boolean
  /** Exchanges. */
  checked: number
  filter: string
  onAccepted(): void
  /** The last finding has gone, and taken the focus with it. */
  onFocusLost(): void
}

const COLUMNS: Column<FindingGroup>[] = [
  {
    id: 'finding',
    title: 'Finding',
    width: 'minmax(0, 1fr)',
    cell: (group) => {
      const { subject, kind } = group.cause
      const operations = operationsIn(group)
      const isNamed = operations.length === 1 && subject.startsWith(operations[0]!)
      return (
        <div className="finding-cell">
          <div className="truncate">
            {isNamed ? (
              <OperationName operation={operations[0]!} />
            ) : (
              <span className="mono" title={subject}>
                {subject}
              </span>
            )}
          </div>
          <div className="row">
            <KindBadge kind={kind} />
            <span className="truncate muted small">
              {isNamed
                ? subject.slice(operations[0]!.length)
                : `in ${operations.length > 1 ? plural(operations.length, 'operation') : operations[0]}`}
            </span>
          </div>
        </div>
      )
    },
  },
  {
    id: 'count',
    title: 'Exchanges',
    width: 'max-content',
    align: 'end',
    cell: ({ cause }) => <span className="muted">{formatCount(cause.count)}×</span>,
  },
]

export function FindingList({
  sessionId,
  spec,
  findings,
  causes,
  areDismissed,
  checked,
  filter,
  onAccepted,
  onFocusLost,
}: FindingListProps): ReactNode {
  const [selection, setSelection] = useState<{ id?: string; index: number }>({ index: 0 })
  const [isAccepting, setAccepting] = useState(false)
  // Until the next check is in, what has been accepted is still among the findings.
  const [accepted, setAccepted] = useState<ReadonlySet<DriftFinding>>(new Set())
  const subjects = new Map(causes.map(({ id, subject }) => [id, subject]))
  const shown = findings.filter(
    (each) =>
      !accepted.has(each) &&
      matchesFilter(
        filter,
        subjects.get(each.cause),
        each.operation,
        each.place,
        each.field,
        each.message,
        DRIFT_TITLES[each.kind],
      ),
  )
  const groups = groupByCause(shown, causes)
  const isEmpty = groups.length === 0
  const wasEmpty = useRef(isEmpty)
  const onEmptied = useEffectEvent(() => document.activeElement === document.body && onFocusLost())
  useEffect(() => {
    if (isEmpty && !wasEmpty.current) onEmptied()
    wasEmpty.current = isEmpty
  }, [isEmpty])
  if (isEmpty)
    return (
      <NoFindings
        isFiltered={findings.length > 0 && filter !== ''}
        areDismissed={areDismissed}
        checked={checked}
      />
    )

  // When the chosen finding goes, the one that takes its place is next.
  const found = groups.findIndex(({ cause }) => cause.id === selection.id)
  const activeIndex = found >= 0 ? found : Math.min(selection.index, groups.length - 1)
  const active = groups[activeIndex]!

  async function accept(chosen: DriftFinding[]): Promise<void> {
    if (isAccepting) return
    setAccepting(true)
    try {
      await finished(call('review:accept', { sessionId, spec, ids: chosen.map(({ id }) => id) }))
      setAccepted(new Set([...accepted, ...chosen]))
      showToast({
        message: `Accepted ${plural(chosen.length, 'finding')} into ${spec.kind === 'file' ? spec.location : 'the spec'}.`,
      })
      onAccepted()
    } finally {
      setAccepting(false)
    }
  }
  const toggleDismissed = (chosen: DriftFinding[]): Promise<void> =>
    call('review:dismiss', {
      spec,
      ids: chosen.map(({ id }) => id),
      isDismissed: !areDismissed,
      notes: Object.fromEntries(
        chosen.map((each) => [each.id, `${each.operation}  ${describeFinding(each)}`.slice(0, 300)]),
      ),
    })

  async function acceptAll(): Promise<void> {
    const description =
      spec.kind === 'file'
        ? `${spec.location} will be changed to say what the traffic shows.`
        : 'The spec will say what the traffic shows. Its present text is kept as an earlier version.'
    if (
      await confirmAction({
        title: `Accept ${plural(shown.length, 'finding')}?`,
        description,
        action: 'Accept',
        danger: false,
      })
    )
      await accept(shown)
  }
  const allItems: MenuItem[] = [
    !areDismissed && { label: 'Accept all shown…', icon: CheckCheck, run: acceptAll },
    {
      label: `${areDismissed ? 'Restore' : 'Dismiss'} all shown`,
      icon: areDismissed ? Undo2 : EyeOff,
      run: () => toggleDismissed(shown),
    },
    {
      label: 'Copy as a list for --ignore',
      icon: ClipboardList,
      run: () => navigator.clipboard.writeText(shown.map((finding) => `${ignoreLine(finding)}\n`).join('')),
    },
  ]

  return (
    <Split id="drift" size="46%" min={[280, 340]}>
      <>
        <div className="list-heading">
          <span className="grow muted small">
            {countFindings({ findings: shown, causes: groups.map(({ cause }) => cause) })} in{' '}
            {plural(checked, 'exchange')}
          </span>
          <Menu items={allItems}>
            <IconButton icon={Ellipsis} size="small" label="Actions for all shown" />
          </Menu>
        </div>
        <DataGrid
          label="Findings"
          hideHeader
          rowHeight={50}
          columns={COLUMNS}
          count={groups.length}
          rowAt={(index) => groups[index]}
          activeIndex={activeIndex}
          onActivate={(index) => setSelection({ id: groups[index]!.cause.id, index })}
          onKeyDown={({ key, ctrlKey, metaKey, altKey, repeat }) => {
            // Key repeat must not act on the next finding too.
            if (ctrlKey || metaKey || altKey || repeat) return
            if (key.toLowerCase() === 'a' && !areDismissed) attempt(() => accept(active.findings))
            if (key.toLowerCase() === 'd') attempt(() => toggleDismissed(active.findings))
          }}
        />
      </>
      <FindingDetail
        sessionId={sessionId}
        spec={spec}
        group={active}
        isDismissed={areDismissed}
        isAccepting={isAccepting}
        onAccept={() => attempt(() => accept(active.findings))}
        onToggleDismissed={() => attempt(() => toggleDismissed(active.findings))}
      />
    </Split>
  )
}

function NoFindings({
  isFiltered,
  areDismissed,
  checked,
}: { isFiltered: boolean } & Pick<FindingListProps, 'areDismissed' | 'checked'>): ReactNode {
  if (isFiltered) return <EmptyState icon={SearchX} title="No finding matches the filter" />
  if (areDismissed)
    return (
      <EmptyState icon={EyeOff} title="Nothing dismissed">
        A finding that you dismiss stays here, whatever traffic comes later.
      </EmptyState>
    )
  if (checked === 0)
    return (
      <EmptyState icon={Radar} tone="warning" title="Nothing could be checked">
        No exchange of this session is an answered call to an API.
      </EmptyState>
    )
  return (
    <EmptyState icon={CircleCheck} tone="success" title="No drift">
      Nothing to review in {plural(checked, 'exchange')}. To check this traffic against another spec, choose
      one above.
    </EmptyState>
  )
}
