// What stays as one moves between exchanges: the chosen tab, and what is looked for.
import { useMemo, useState } from 'react'
import { create } from 'zustand'
import { persist } from 'zustand/middleware'
import { bodyHolds, searchPattern } from '../../../shared/bodies/search'
import type { Exchange } from '../../../shared/exchange'
import type { Find } from './find-box'

export const TABS = ['headers', 'request', 'response', 'checks'] as const
export type Tab = (typeof TABS)[number]

export interface Reading {
  tab: Tab
  setTab(tab: Tab): void
  find: Find
  /** The tabs in which the list's filter found something. */
  tabsWithHits: Tab[]
}

const useChosenTab = create<{ tab: Tab }>()(
  persist(() => ({ tab: 'response' as Tab }), { name: 'exchange-tab' }),
)

/** A body is searched for the filter's text `searched`, and its tab shown, until the user chooses otherwise. */
export function useReading(exchange: Exchange, searched: string): Reading {
  const chosen = useChosenTab(({ tab }) => tab)
  const [own, setOwn] = useState<{ searched: string; query?: string; hasChosen?: boolean }>({ searched })
  if (own.searched !== searched) setOwn({ searched })
  const tabsWithHits = useMemo(() => (searched ? tabsHolding(exchange, searched) : []), [exchange, searched])
  return {
    tab: own.hasChosen || tabsWithHits.includes(chosen) ? chosen : (tabsWithHits[0] ?? chosen),
    setTab(tab) {
      useChosenTab.setState({ tab })
      setOwn({ ...own, hasChosen: true })
    },
    find: { query: own.query ?? searched, setQuery: (query) => setOwn({ ...own, query }) },
    tabsWithHits,
  }
}

function tabsHolding({ request, response, frames = [] }: Exchange, searched: string): Tab[] {
  const pattern = searchPattern(searched)
  const parts = { response: [response, ...frames], request: [request] }
  return (['response', 'request'] as const).filter((tab) =>
    parts[tab].some((part) => bodyHolds(part, pattern)),
  )
}
