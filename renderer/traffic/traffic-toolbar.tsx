import { Ban, Circle, Columns3, Download, Ellipsis, RotateCcw, Trash2, Undo2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { SessionInfo } from '../../shared/calls/sessions'
import type { TrafficView } from '../../shared/calls/traffic'
import { isLive } from '../../shared/captures'
import { plural } from '../../shared/format'
import { startCapture } from '../capture/actions'
import { useCapture } from '../capture/store'
import { call } from '../engine/client'
import { Button, IconButton } from '../ui/button'
import { Menu, type MenuItem } from '../ui/menu'
import { attempt } from '../ui/toasts'
import { exportRows } from './actions'
import { COLUMN_TITLES } from './columns'
import { lastDeletion, removeAllExchanges, undoDeletion } from './delete-exchanges'
import { FilterBox } from './filter/filter-box'
import { SavedFilters } from './filter/saved-filters'
import { useTraffic } from './store'

interface ToolbarProps {
  session: SessionInfo
  view: TrafficView
  /** How many rows the list has. Absent while they are being searched for. */
  listed: number | undefined
  /** The ids of the columns on show. */
  columns: string[]
  /** What can be done with the selection. */
  actions(): MenuItem[]
  /** The rows have left the list. */
  onCleared(): void
  /** Enter was pressed in the filter box. */
  onFiltered(): void
}

export function TrafficToolbar({
  session,
  view,
  listed = 0,
  columns,
  actions,
  onCleared,
  onFiltered,
}: ToolbarProps): ReactNode {
  const capture = useCapture(session.id)
  const clear = (): Promise<void> =>
    call('traffic:clear', { sessionId: session.id, isCleared: true }).then(onCleared)
  const more = (): MenuItem[] => [
    ...actions(),
    {
      label: 'Undo the last deletion',
      icon: Undo2,
      shortcut: 'Mod+Z',
      disabled: !lastDeletion(session.id),
      run: () => undoDeletion(session.id, lastDeletion(session.id)!),
    },
    'separator',
    listed > 0 &&
      listed < session.exchangeCount && {
        label: `Export the ${plural(listed, 'row')} in the list…`,
        icon: Download,
        run: async () =>
          exportRows(session.id, await call('traffic:seqs', { ...view, from: 0, to: listed - 1 })),
      },
    {
      label: 'Export all exchanges…',
      icon: Download,
      disabled: session.exchangeCount === 0,
      run: () => exportRows(session.id),
    },
    {
      label: 'Delete all exchanges…',
      icon: Trash2,
      danger: true,
      disabled: session.exchangeCount === 0,
      run: () => removeAllExchanges(session),
    },
  ]
  return (
    <div className="toolbar traffic-toolbar">
      <FilterBox sessionId={session.id} onDone={onFiltered} />
      <SavedFilters sessionId={session.id} />
      <Menu items={() => columnItems(columns)}>
        <IconButton icon={Columns3} label="Columns" />
      </Menu>
      <IconButton
        icon={Ban}
        label="Clear the list; the spec keeps what it has learnt"
        onClick={() => attempt(clear)}
      />
      <Menu items={more}>
        <IconButton icon={Ellipsis} label="Traffic actions" />
      </Menu>
      {!isLive(capture) && (
        <Button
          icon={Circle}
          className="record-button"
          onClick={() => attempt(() => startCapture(session.id))}
        >
          Record…
        </Button>
      )}
    </div>
  )
}

function columnItems(shown: string[]): MenuItem[] {
  const toggle = (id: string): string[] =>
    shown.includes(id) ? shown.filter((other) => other !== id) : [...shown, id]
  return [
    ...Object.entries(COLUMN_TITLES).map(([id, label]) => ({
      label,
      checked: shown.includes(id),
      disabled: id === 'path',
      run: () => useTraffic.setState({ columns: toggle(id) }),
    })),
    'separator',
    {
      label: 'As many as fit',
      icon: RotateCcw,
      disabled: !useTraffic.getState().columns,
      run: () => useTraffic.setState({ columns: undefined }),
    },
  ]
}
