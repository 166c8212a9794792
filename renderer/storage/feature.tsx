import { ArrowDownUp, Cloud, FolderOpen, HardDrive, Plus } from 'lucide-react'
import { lazy } from 'react'
import type { Feature } from '../app/features'
import { onEvent, openLink } from '../engine/client'
import { onEngineBack } from '../engine/status'
import { loadConnections, useConnections } from '../locations/connections'
import { attempt, showToast } from '../ui/toasts'
import { addAndShowConnection, addConnection } from './connection-actions'
import { ConnectionList, showPlace } from './connection-list'
import { openInWharf } from './open-in-wharf'
import { pickLocation } from '../locations/pick-location'
import { iconOfType } from '../locations/places'
import { loadTransfers, receiveTransfers, showTransfers, TransferStatus } from './transfer-status'

function start(): void {
  const load = (): void => attempt(() => Promise.all([loadConnections(), loadTransfers()]))
  load()
  onEngineBack(load)
  onEvent('connections:changed', () => attempt(loadConnections))
  // The command line may have added one. An engine that is down has its own notice.
  window.addEventListener('focus', () => void loadConnections().catch(() => {}))
  onEvent('connections:signIn', ({ url }) => attempt(() => openLink(url)))
  onEvent('storage:warning', ({ message }) => showToast({ tone: 'warning', message }))
  onEvent('transfers:changed', receiveTransfers)
}

async function openFromStorage(): Promise<void> {
  const location = await pickLocation({ what: 'file', title: 'Open a capture or a spec', action: 'Open' })
  if (location) await openInWharf(location)
}

export const feature: Feature = {
  order: 20,
  start,
  services: { addConnection },
  Sidebar: ConnectionList,
  Status: TransferStatus,
  screens: { storage: lazy(() => import('./storage-screen')) },
  invitation: {
    title: 'Browse a bucket or server',
    text: 'S3, Azure, Google, SFTP and local folders, side by side.',
    icon: Cloud,
    run: () => (useConnections.getState().connections?.length ? showPlace() : addAndShowConnection()),
  },
  commands: [
    {
      id: 'storage.open',
      title: 'Open from a connection…',
      icon: FolderOpen,
      menu: 'file',
      group: 'open',
      run: openFromStorage,
    },
    {
      id: 'storage.connect',
      title: 'Add a connection…',
      icon: Plus,
      menu: 'file',
      group: 'storage',
      run: addAndShowConnection,
    },
    {
      id: 'storage.show',
      title: 'Storage',
      icon: HardDrive,
      menu: 'go',
      group: 'storage',
      shortcut: 'Mod+Shift+B',
      run: () => showPlace(),
    },
    {
      id: 'storage.transfers',
      title: 'Transfers',
      icon: ArrowDownUp,
      menu: 'go',
      group: 'storage',
      run: showTransfers,
    },
  ],
  destinations: () =>
    (useConnections.getState().connections ?? []).map(({ name, type }) => ({
      id: `connection:${name}`,
      title: `Connection: ${name}`,
      icon: iconOfType(type),
      run: () => showPlace(name),
    })),
}
