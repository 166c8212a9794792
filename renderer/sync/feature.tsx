import { FolderSync, RefreshCw, ScanSearch } from 'lucide-react'
import { lazy } from 'react'
import type { Feature } from '../app/features'
import { onEvent } from '../engine/client'
import { onEngineBack } from '../engine/status'
import { addFolderAction } from '../storage/extensions'
import { attempt } from '../ui/toasts'
import { addPair, notifyOfProblem, compare, syncNow } from './actions'
import { PairList } from './pair-list'
import { loadPairs, openPair, shownPair, useSync } from './store'

function start(): void {
  const load = (): void => attempt(loadPairs)
  load()
  onEngineBack(load)
  // A command may have run a pair meanwhile.
  window.addEventListener('focus', load)
  onEvent('sync:changed', load)
  onEvent('sync:attention', notifyOfProblem)
  addFolderAction(({ folder, otherFolder }) => ({
    label: 'Keep in sync…',
    icon: FolderSync,
    run: () => addPair({ left: folder, right: otherFolder }),
  }))
}

const isAvailable = (): boolean => shownPair() !== undefined

export const feature: Feature = {
  order: 30,
  start,
  Sidebar: PairList,
  screens: { sync: lazy(() => import('./pair-screen')) },
  invitation: {
    title: 'Keep two folders in sync',
    text: 'Both ways or one, with a preview, merging and restore.',
    icon: FolderSync,
    run: () => addPair(),
  },
  commands: [
    {
      id: 'sync.add',
      title: 'New sync pair…',
      icon: FolderSync,
      menu: 'file',
      group: 'storage',
      run: () => addPair(),
    },
    {
      id: 'sync.compare',
      title: 'Compare this pair',
      icon: ScanSearch,
      shortcut: 'Mod+Shift+K',
      isAvailable,
      run: () => compare(shownPair()!),
    },
    {
      id: 'sync.run',
      title: 'Sync this pair now',
      icon: RefreshCw,
      shortcut: 'Mod+Shift+Y',
      isAvailable,
      run: () => syncNow(shownPair()!),
    },
  ],
  destinations: () =>
    (useSync.getState().pairs ?? []).map(({ id, settings }) => ({
      id: `pair:${id}`,
      title: `Sync pair: ${settings.name}`,
      icon: FolderSync,
      run: () => openPair(id),
    })),
}
