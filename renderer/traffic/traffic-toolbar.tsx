import { Ban, Circle, Columns3, Ellipsis, RotateCcw, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import type { SessionInfo } from '../../shared/calls/sessions'
import { isLive } from '../../shared/captures'
import { startCapture } from '../capture/actions'
import { useCapture } from '../capture/store'
import { call } from '../engine/client'
import { Button, IconButton } from '../ui/button'
import { Menu, type MenuItem } from '../ui/menu'
import { attempt } from '../ui/toasts'
import { removeAllExchanges } from './actions'
import { COLUMN_TITLES } from './columns'
import { FilterBox } from './filter/filter-box'
import { SavedFilters } from './filter/saved-filters'
import { useTraffic } from './store'

interface ToolbarProps {
  session: SessionInfo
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
    'separator',
    {
      label: 'Delete all exchanges…',
      icon: Trash2,
      danger: true,
      disabled: session.exchangeCount === 0,
      run: () => removeAllExchanges(session, onCleared),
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
