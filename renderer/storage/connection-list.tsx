import { Laptop, PanelLeft, PanelRight, Pencil, Plus, Trash2 } from 'lucide-react'
import type { KeyboardEvent, ReactNode } from 'react'
import { parseLocation } from '../../shared/location'
import type { ConnectionInfo } from '../../shared/storage'
import { navigate, useNavigation } from '../app/navigation'
import { SidebarItem, SidebarSection } from '../app/sidebar-parts'
import { useConnections } from '../locations/connections'
import { IconButton } from '../ui/button'
import type { MenuItem } from '../ui/menu'
import { attempt } from '../ui/toasts'
import { addAndShowConnection, editConnection, removeConnection } from './connection-actions'
import { folderMenu } from './extensions'
import { connectionOf, homeFolder, iconOfType, THIS_COMPUTER } from '../locations/places'
import { paneAt, showFolder, useStorage } from './store'

/** Goes back to a pane that already shows the place. Otherwise this computer opens left, and others right. */
export async function showPlace(connection?: string): Promise<void> {
  const usual = connection === undefined ? 'left' : 'right'
  const shows = (folder: string): boolean =>
    folder !== '' &&
    (connection === undefined ? parseLocation(folder).kind === 'local' : connectionOf(folder) === connection)
  const side = ([usual, 'left', 'right'] as const).find((each) => shows(paneAt(each).folder))
  if (!side) return showFolder(connection === undefined ? await homeFolder() : `${connection}:`, usual)
  useStorage.setState({ active: side })
  navigate({ screen: 'storage' })
}

export function ConnectionList(): ReactNode {
  const connections = useConnections((state) => state.connections)
  const folder = useStorage((state) => state[state.active].folder)
  const isShown = useNavigation(({ address }) => address.screen === 'storage')
  const add = (): void => attempt(addAndShowConnection)
  return (
    <SidebarSection
      title="Storage"
      action={<IconButton icon={Plus} size="small" label="New connection" onClick={add} />}
    >
      <SidebarItem
        icon={Laptop}
        label={THIS_COMPUTER}
        isCurrent={isShown && parseLocation(folder).kind === 'local'}
        onClick={() => attempt(showPlace)}
      />
      {connections?.map((connection) => (
        <SidebarItem
          key={connection.name}
          icon={iconOfType(connection.type)}
          label={connection.name}
          isCurrent={isShown && connectionOf(folder) === connection.name}
          menu={() => connectionMenu(connection)}
          onClick={() => attempt(() => showPlace(connection.name))}
          onKeyDown={(event) => onKeyDown(event, connection)}
        />
      ))}
      {connections?.length === 0 && (
        <SidebarItem icon={Plus} label="Add a connection…" isHint onClick={add} />
      )}
    </SidebarSection>
  )
}

function connectionMenu(connection: ConnectionInfo): MenuItem[] {
  const folder = `${connection.name}:`
  return [
    { label: 'Open on the left', icon: PanelLeft, run: () => showFolder(folder, 'left') },
    { label: 'Open on the right', icon: PanelRight, run: () => showFolder(folder, 'right') },
    ...folderMenu({ folder }),
    'separator',
    { label: 'Edit…', icon: Pencil, shortcut: 'F2', run: () => editConnection(connection) },
    {
      label: 'Remove…',
      icon: Trash2,
      shortcut: 'Delete',
      danger: true,
      run: () => removeConnection(connection),
    },
  ]
}

function onKeyDown({ key }: KeyboardEvent, connection: ConnectionInfo): void {
  if (key === 'F2') attempt(() => editConnection(connection))
  if (key === 'Delete') attempt(() => removeConnection(connection))
}
