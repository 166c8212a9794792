import { Tabs } from 'radix-ui'
import { useEffect, useEffectEvent, useRef, useState, type KeyboardEvent, type ReactNode } from 'react'
import { flushSync } from 'react-dom'
import type { Conformance, ValuePlace } from '../../../shared/conformance'
import type { Exchange } from '../../../shared/exchange'
import { formatCount } from '../../../shared/format'
import type { Loaded } from '../../engine/use-call'
import { Badge } from '../../ui/badges'
import { isDialogOpen } from '../../ui/dialog'
import { hasMod, isTyping, matchesShortcut } from '../../ui/keys'
import { toneOfDepartures, useShownExchange } from './context'
import { HeadersTab } from './headers-tab'
import { RequestTab, ResponseTab } from './message-tabs'
import { ChecksTab } from './checks-tab'
import { TABS, useReading, type Tab } from './use-reading'

interface TabsProps {
  exchange: Exchange
  isOpen: boolean
  /** What the list's filter looks for in bodies. */
  searched: string
  check: Loaded<Conformance | null>
  taught: string[]
  onTarget(place: ValuePlace): void
}

export function ExchangeTabs({ exchange, isOpen, searched, check, taught, onTarget }: TabsProps): ReactNode {
  const { seq, conformance, target } = useShownExchange()
  const { tab, setTab, find, tabsWithHits } = useReading(exchange, searched)
  const root = useRef<HTMLDivElement>(null)
  const content = (): HTMLElement => root.current!.querySelector('.exchange-content')!
  const departures = conformance?.departures ?? []
  const titles: Record<Tab, string> = {
    headers: 'Headers',
    request: 'Request',
    response: exchange.frames ? 'Messages' : 'Response',
    checks: 'Checks',
  }

  // A tab that has been seen stays mounted, and so keeps its folds and its place. The others read no body.
  const [seen, setSeen] = useState({ seq, tabs: [tab] })
  if (seen.seq !== seq || !seen.tabs.includes(tab))
    setSeen({ seq, tabs: seen.seq === seq ? [...seen.tabs, tab] : [tab] })
  const key = `${seq} ${JSON.stringify(target)}`
  const panels: Record<Tab, ReactNode> = {
    headers: <HeadersTab exchange={exchange} />,
    request: <RequestTab key={key} exchange={exchange} isOpen={isOpen} find={find} />,
    response: <ResponseTab key={key} exchange={exchange} isOpen={isOpen} find={find} />,
    checks: (
      <ChecksTab
        key={seq}
        check={check}
        isOpen={isOpen}
        taught={taught}
        onShow={(place) => show(tabOf(place), { ...place })}
      />
    ),
  }

  /** If the focus was in the tab that goes, it moves to the one that comes. */
  function show(next: Tab, place?: ValuePlace): void {
    const hadFocus = content().contains(document.activeElement)
    flushSync(() => {
      if (place) onTarget(place)
      setTab(next)
    })
    if (hadFocus) content().focus()
  }

  // The digits also work while the focus is in the list beside the pane.
  const onWindowKey = useEffectEvent((event: globalThis.KeyboardEvent): void => {
    const next = TABS[Number(event.key) - 1]
    if (!next || event.altKey || hasMod(event) || event.defaultPrevented || isTyping(event)) return
    if (!isDialogOpen() && content().checkVisibility()) show(next)
  })
  useEffect(() => {
    const listener = (event: globalThis.KeyboardEvent): void => onWindowKey(event)
    window.addEventListener('keydown', listener)
    return () => window.removeEventListener('keydown', listener)
  }, [])

  function onKeyDown(event: KeyboardEvent): void {
    const selector = matchesShortcut(event, 'Mod+F')
      ? '.find-box > input'
      : matchesShortcut(event, 'G') && !isTyping(event) && '.path-bar input'
    const box = selector && content().querySelector<HTMLInputElement>(selector)
    if (!box) return
    event.preventDefault()
    box.focus()
    box.select()
  }

  return (
    <Tabs.Root
      ref={root}
      className="pane"
      value={tab}
      onValueChange={(next) => setTab(next as Tab)}
      onKeyDown={onKeyDown}
    >
      <Tabs.List className="exchange-tabs" aria-label="Parts of the exchange">
        {TABS.map((each, index) => (
          <Tabs.Trigger key={each} value={each} title={`${titles[each]} (${index + 1})`}>
            {titles[each]}
            {tabsWithHits.includes(each) && <i role="img" aria-label="has a match" />}
            {each === 'checks' && departures.length > 0 && (
              <Badge tone={toneOfDepartures(departures)}>
                {formatCount(departures.length)}
                {conformance!.hasMore && '+'}
              </Badge>
            )}
          </Tabs.Trigger>
        ))}
      </Tabs.List>
      {seen.tabs.map((each) => (
        <Tabs.Content
          key={each}
          value={each}
          forceMount
          hidden={each !== tab}
          className={each === tab ? 'pane exchange-content' : undefined}
          tabIndex={-1}
          onFocus={({ target: focused, currentTarget }) =>
            focused === currentTarget && currentTarget.querySelector<HTMLElement>('[data-main]')?.focus()
          }
        >
          {panels[each]}
        </Tabs.Content>
      ))}
    </Tabs.Root>
  )
}

function tabOf(place: ValuePlace): Tab {
  return place.in === 'body' || place.in === 'path' || place.in === 'query' ? place.side : 'headers'
}
