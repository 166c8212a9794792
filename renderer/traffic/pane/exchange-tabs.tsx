import { Tabs } from 'radix-ui'
import { useEffect, useEffectEvent, useRef, type KeyboardEvent, type ReactNode } from 'react'
import { flushSync } from 'react-dom'
import type { Conformance, ValuePlace } from '../../../shared/conformance'
import type { Exchange } from '../../../shared/exchange'
import { formatCount } from '../../../shared/format'
import type { Loaded } from '../../engine/use-call'
import { Badge } from '../../ui/badges'
import { isDialogOpen } from '../../ui/dialog'
import { isTyping, matchesShortcut } from '../../ui/keys'
import { toneOfDepartures, useShownExchange } from './context'
import { HeadersTab } from './headers-tab'
import { RequestTab, ResponseTab } from './message-tabs'
import { SpecTab } from './spec-tab'
import { TABS, useReading, type Tab } from './use-reading'

interface TabsProps {
  exchange: Exchange
  isOpen: boolean
  /** What the list's filter looks for in bodies. */
  searched: string
  check: Loaded<Conformance | null>
  taught: string[]
  onTarget(place: ValuePlace | undefined): void
}

export function ExchangeTabs({ exchange, isOpen, searched, check, taught, onTarget }: TabsProps): ReactNode {
  const { seq, conformance } = useShownExchange()
  const { tab, setTab, find, tabsWithHits } = useReading(exchange, searched)
  const content = useRef<HTMLDivElement>(null)
  const departures = conformance?.departures ?? []
  const titles: Record<Tab, string> = {
    headers: 'Headers',
    request: 'Request',
    response: exchange.frames ? 'Messages' : 'Response',
    spec: 'Checks',
  }

  /** If the focus was in the tab that goes, it moves to the one that comes. */
  function show(next: Tab, target?: ValuePlace): void {
    const hadFocus = content.current!.contains(document.activeElement)
    flushSync(() => {
      onTarget(target)
      setTab(next)
    })
    if (hadFocus) content.current!.focus()
  }

  // The digits also work while the focus is in the list beside the pane.
  const onWindowKey = useEffectEvent((event: globalThis.KeyboardEvent): void => {
    const next = TABS.find((_tab, index) => matchesShortcut(event, String(index + 1)))
    if (
      next &&
      !event.defaultPrevented &&
      !isTyping(event) &&
      !isDialogOpen() &&
      content.current!.checkVisibility()
    )
      show(next)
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
    const box = selector && content.current!.querySelector<HTMLInputElement>(selector)
    if (!box) return
    event.preventDefault()
    box.focus()
    box.select()
  }

  return (
    <Tabs.Root
      className="pane"
      value={tab}
      onValueChange={(next) => {
        onTarget(undefined)
        setTab(next as Tab)
      }}
      onKeyDown={onKeyDown}
    >
      <Tabs.List className="exchange-tabs" aria-label="Parts of the exchange">
        {TABS.map((each, index) => (
          <Tabs.Trigger key={each} value={each} title={`${titles[each]} (${index + 1})`}>
            {titles[each]}
            {tabsWithHits.includes(each) && <i role="img" aria-label="has a match" />}
            {each === 'spec' && departures.length > 0 && (
              <Badge tone={toneOfDepartures(departures)}>
                {formatCount(departures.length)}
                {conformance!.hasMore && '+'}
              </Badge>
            )}
          </Tabs.Trigger>
        ))}
      </Tabs.List>
      <Tabs.Content
        ref={content}
        value={tab}
        className="pane exchange-content"
        tabIndex={-1}
        onFocus={({ target, currentTarget }) =>
          target === currentTarget && currentTarget.querySelector<HTMLElement>('[data-main]')?.focus()
        }
      >
        {tab === 'headers' && <HeadersTab exchange={exchange} />}
        {tab === 'request' && <RequestTab key={seq} exchange={exchange} isOpen={isOpen} find={find} />}
        {tab === 'response' && <ResponseTab key={seq} exchange={exchange} isOpen={isOpen} find={find} />}
        {tab === 'spec' && (
          <SpecTab
            key={seq}
            check={check}
            isOpen={isOpen}
            taught={taught}
            onShow={(place) => show(tabOf(place), { ...place })}
          />
        )}
      </Tabs.Content>
    </Tabs.Root>
  )
}

function tabOf(place: ValuePlace): Tab {
  return place.in === 'body' || place.in === 'path' || place.in === 'query' ? place.side : 'headers'
}
