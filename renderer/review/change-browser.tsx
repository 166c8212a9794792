import { EyeOff, Minus, Pencil, Plus, type LucideIcon } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { formatCount } from '../../shared/format'
import type { Change, ChangeLevel } from '../../shared/review'
import { Badge } from '../ui/badges'
import { DataGrid, type Column } from '../ui/data-grid'
import { Section } from '../ui/section'
import { Split } from '../ui/split'
import type { Tone } from '../ui/tone'
import { OperationName } from './operation-name'

type Group = [operation: string, changes: Change[]]

/** Most severe first. */
const LEVELS: Record<ChangeLevel, { label: string; tone: Tone }> = {
  breaking: { label: 'Breaking', tone: 'danger' },
  warning: { label: 'Warning', tone: 'warning' },
  safe: { label: 'Safe', tone: 'neutral' },
}
const ACTIONS: Record<Change['action'], { icon: LucideIcon; tone: Tone }> = {
  added: { icon: Plus, tone: 'success' },
  removed: { icon: Minus, tone: 'danger' },
  changed: { icon: Pencil, tone: 'info' },
  unseen: { icon: EyeOff, tone: 'neutral' },
}
const MOST_SHOWN = 500

const COLUMNS: Column<Group>[] = [
  {
    id: 'operation',
    title: 'Operation',
    width: 'minmax(0, 1fr)',
    cell: ([operation]) => <OperationName operation={operation} />,
  },
  {
    id: 'changes',
    title: 'Changes',
    width: 'max-content',
    cell: ([, changes]) => (
      <span className="row">
        {Object.entries(LEVELS).map(([level, { label, tone }]) => {
          const { length } = changes.filter((change) => change.level === level)
          return (
            length > 0 && (
              <Badge key={level} tone={tone} title={`${label}: ${length}`}>
                {formatCount(length)}
              </Badge>
            )
          )
        })}
      </span>
    ),
  },
]

function rankOf({ level }: Change): number {
  return Object.keys(LEVELS).indexOf(level)
}

export function ChangeBrowser({ groups }: { groups: Map<string, Change[]> }): ReactNode {
  const [chosen, setChosen] = useState<string>()
  const rows = Array.from(groups, ([operation, changes]): Group => [
    operation,
    changes.toSorted((a, b) => rankOf(a) - rankOf(b)),
  ]).sort(([, a], [, b]) => rankOf(a[0]!) - rankOf(b[0]!))
  const activeIndex = Math.max(
    0,
    rows.findIndex(([operation]) => operation === chosen),
  )
  const [operation, changes] = rows[activeIndex]!
  const shown = changes.slice(0, MOST_SHOWN)
  return (
    <Split id="compare" size="42%" min={[260, 340]}>
      <DataGrid
        label="Changed operations"
        hideHeader
        columns={COLUMNS}
        count={rows.length}
        rowAt={(index) => rows[index]}
        activeIndex={activeIndex}
        onActivate={(index) => setChosen(rows[index]![0])}
      />
      <section key={operation} className="scroll" aria-label="Changes" tabIndex={0}>
        <h2 className="change-heading">
          <OperationName operation={operation} />
        </h2>
        {[...new Set(shown.map(({ place }) => place))].map((place) => (
          <Section
            key={place ?? ''}
            title={place?.replace(/^./, (first) => first.toUpperCase()) ?? 'General'}
          >
            <ul className="stack plain-list">
              {shown.map(
                (change, index) => change.place === place && <ChangeItem key={index} change={change} />,
              )}
            </ul>
          </Section>
        ))}
        {changes.length > MOST_SHOWN && (
          <p className="padded muted">
            {formatCount(changes.length - MOST_SHOWN)} more. Use the filter to reach them.
          </p>
        )}
      </section>
    </Split>
  )
}

function ChangeItem({
  change: { level, action, field, message, before, after },
}: {
  change: Change
}): ReactNode {
  const { icon: Icon, tone } = ACTIONS[action]
  return (
    <li className="spec-change">
      <span className="change-icon" data-tone={tone}>
        <Icon />
      </span>
      <div>
        {field && <code className="mono">{field}</code>}
        <p className={field && 'muted'}>{message}</p>
        {before !== undefined && (
          <del className="mono" data-tone="danger">
            {before}
          </del>
        )}
        {after !== undefined && (
          <ins className="mono" data-tone="success">
            {after}
          </ins>
        )}
      </div>
      <Badge tone={LEVELS[level].tone}>{LEVELS[level].label}</Badge>
    </li>
  )
}
