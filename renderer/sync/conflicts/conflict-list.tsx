import { CircleCheck, CircleDashed, CircleMinus } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Conflict, Sides } from '../../../shared/sync'
import { DataGrid, type Column } from '../../ui/data-grid'
import type { ArraySelection } from '../../ui/use-selection'
import type { Verdict } from './drafts'
import { nameVerdict } from './explain'

function kindOf({ kind, left }: Conflict): string {
  if (kind === 'content') return left.change === 'created' ? 'New on both sides' : 'Edited on both sides'
  return kind === 'edit-and-delete' ? 'Edited and deleted' : 'File and folder'
}

interface ConflictListProps {
  conflicts: Conflict[]
  names: Sides<string>
  selection: ArraySelection
  verdictOf(conflict: Conflict): Verdict | undefined
}

export function ConflictList({ conflicts, names, selection, verdictOf }: ConflictListProps): ReactNode {
  const column: Column<Conflict> = {
    id: 'conflict',
    title: 'Conflict',
    width: 'minmax(0, 1fr)',
    cell(conflict) {
      const verdict = verdictOf(conflict)
      const slash = conflict.path.lastIndexOf('/')
      const [Icon, tone] = !verdict
        ? [CircleDashed, 'warning']
        : verdict === 'skip'
          ? [CircleMinus, 'neutral']
          : [CircleCheck, 'success']
      return (
        <div className="row conflict-row" data-tone={tone} title={conflict.path}>
          <Icon className="toned" />
          <div className="grow">
            <div className="truncate">
              {conflict.path.slice(slash + 1)}
              {slash > 0 && <span className="hint conflict-folder">{conflict.path.slice(0, slash)}</span>}
            </div>
            <div className="truncate hint">
              {verdict ? nameVerdict(conflict, verdict, names) : kindOf(conflict)}
            </div>
          </div>
        </div>
      )
    },
  }
  return (
    <DataGrid
      label="Conflicts"
      hideHeader
      rowHeight={46}
      columns={[column]}
      count={conflicts.length}
      rowAt={(index) => conflicts[index]}
      activeIndex={selection.activeIndex}
      onActivate={selection.select}
      isSelected={({ path }) => selection.selected.has(path)}
    />
  )
}
