import { ArrowDownUp, ArrowLeft, ArrowRight, Cloud, Eye, FolderInput, Laptop, Plus } from 'lucide-react'
import { useEffect, type ReactNode } from 'react'
import { useConnections } from '../locations/connections'
import '../locations/locations.css'
import { Badge } from '../ui/badges'
import { Button } from '../ui/button'
import { EmptyState } from '../ui/feedback'
import { Split } from '../ui/split'
import { attempt } from '../ui/toasts'
import { addAndShowConnection } from './connection-actions'
import { FilePane } from './file-pane'
import { focusPane } from './pane-keys'
import { sendToOtherPane, togglePreview } from './pane-menu'
import { homeFolder, iconOfType, THIS_COMPUTER } from '../locations/places'
import { PreviewPane } from './preview-pane'
import './storage.css'
import { goTo, otherSide, useStorage, type Side } from './store'
import { TransferList } from './transfer-list'
import { isUnfinished } from './transfer-status'

const CONNECTIONS_OFFERED = 6

export default function StorageScreen(): ReactNode {
  const showTransfers = useStorage((state) => state.showTransfers)
  const hasLeft = useStorage(({ left }) => left.folder !== '')
  useEffect(() => {
    if (!hasLeft) attempt(async () => goTo('left', await homeFolder()))
  }, [hasLeft])
  return (
    <div className="pane">
      <Header />
      <div className="pane storage-panes">
        <Split id="storage-panes" min={[300, 300]}>
          <PaneFrame side="left" />
          <PaneFrame side="right" />
        </Split>
      </div>
      {showTransfers && <TransferList />}
    </div>
  )
}

function Header(): ReactNode {
  const { active, showPreview, showTransfers, transfers, ...panes } = useStorage()
  const canSend = panes[active].selection.size > 0 && panes[otherSide(active)].folder !== ''
  const unfinished = transfers.filter(isUnfinished).length
  const failed = transfers.filter(({ state }) => state === 'failed').length
  return (
    // The buttons leave the focus in the list that they act on.
    <header className="screen-header" onMouseDown={(event) => event.preventDefault()}>
      <h1 className="grow">Storage</h1>
      <Button
        icon={active === 'left' ? ArrowRight : ArrowLeft}
        title="Copy the selection to the other pane (F5)"
        disabled={!canSend}
        onClick={() => attempt(() => sendToOtherPane(active, false))}
      >
        Copy
      </Button>
      <Button
        icon={FolderInput}
        title="Move the selection to the other pane (F6)"
        disabled={!canSend}
        onClick={() => attempt(() => sendToOtherPane(active, true))}
      >
        Move
      </Button>
      <Button
        variant="quiet"
        icon={Eye}
        title="Preview (Space)"
        aria-pressed={showPreview}
        onClick={togglePreview}
      >
        Preview
      </Button>
      <Button
        variant="quiet"
        icon={ArrowDownUp}
        aria-pressed={showTransfers}
        onClick={() => useStorage.setState({ showTransfers: !showTransfers })}
      >
        Transfers
        {unfinished > 0 && <Badge tone="accent">{unfinished}</Badge>}
        {failed > 0 && <Badge tone="danger">{failed} failed</Badge>}
      </Button>
    </header>
  )
}

/** The preview lies over the pane that is not in use, which keeps its place beneath. */
function PaneFrame({ side }: { side: Side }): ReactNode {
  const folder = useStorage((state) => state[side].folder)
  const isActive = useStorage(({ active }) => active === side)
  const isCovered = useStorage(({ showPreview }) => showPreview) && !isActive
  const activate = (): void => void useStorage.setState({ active: side })
  return (
    <div className="pane pane-frame">
      <section
        className="pane file-pane"
        aria-label={side === 'left' ? 'Left pane' : 'Right pane'}
        data-side={side}
        data-active={isActive}
        data-covered={isCovered}
        onFocus={activate}
        onPointerDown={activate}
      >
        {folder ? <FilePane key={folder} side={side} /> : side === 'right' && <ChoosePlace />}
      </section>
      {isCovered && <PreviewPane side={otherSide(side)} />}
    </div>
  )
}

function ChoosePlace(): ReactNode {
  const connections = useConnections((state) => state.connections) ?? []
  const actions = (
    <>
      {connections.slice(0, CONNECTIONS_OFFERED).map(({ name, type }) => (
        <Button key={name} icon={iconOfType(type)} onClick={() => goTo('right', `${name}:`)}>
          {name}
        </Button>
      ))}
      <Button
        variant={connections.length === 0 ? 'primary' : 'normal'}
        icon={Plus}
        onClick={() => attempt(addAndShowConnection)}
      >
        Add a connection…
      </Button>
      <Button icon={Laptop} onClick={() => attempt(async () => goTo('right', await homeFolder()))}>
        {THIS_COMPUTER}
      </Button>
    </>
  )
  return (
    <div className="pane" onKeyDown={({ key }) => key === 'ArrowLeft' && focusPane('left')}>
      <EmptyState icon={Cloud} tone="accent" title="Open a second place" actions={actions}>
        Show a bucket, a server or another folder here, and drag files between the two.
      </EmptyState>
    </div>
  )
}
