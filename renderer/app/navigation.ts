import { create } from 'zustand'
import { persist } from 'zustand/middleware'

/** Which screen the window shows. `screen` names an entry of some feature's `screens`. */
export interface ScreenAddress {
  screen: string
  id?: string
  tab?: string
}

export const HOME: ScreenAddress = { screen: 'home' }

/** Persisted, so that the window opens where it was left. Released versions stored it as `route`. */
export const useNavigation = create<{ address: ScreenAddress }>()(
  persist(() => ({ address: HOME }), {
    name: 'route',
    partialize: ({ address }) => ({ route: address }),
    merge: (stored) => ({ address: (stored as { route?: ScreenAddress } | undefined)?.route ?? HOME }),
  }),
)

export function navigate(address: ScreenAddress): void {
  useNavigation.setState({ address })
}
