import { create } from 'zustand'
import type { PairInfo } from '../../shared/sync-pairs'
import { navigate, useNavigation } from '../app/navigation'
import { call } from '../engine/client'

export type PairTab = 'changes' | 'conflicts' | 'history' | 'restore'

/** `pairs` is absent until the engine has answered. */
export const useSync = create<{ pairs?: PairInfo[] }>(() => ({}))

export async function loadPairs(): Promise<void> {
  useSync.setState({ pairs: await call('sync:pairs') })
}

export function pairWithId(id: string | undefined): PairInfo | undefined {
  return useSync.getState().pairs?.find((pair) => pair.id === id)
}

export function shownPair(): PairInfo | undefined {
  const { screen, id } = useNavigation.getState().address
  return screen === 'sync' ? pairWithId(id) : undefined
}

/** Without a tab, it opens on what needs the user. */
export function openPair(id: string, tab?: PairTab): void {
  navigate({ screen: 'sync', id, tab: tab ?? (pairWithId(id)?.conflictCount ? 'conflicts' : 'changes') })
}
