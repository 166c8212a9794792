import { useMemo, useRef, useState, type ReactNode } from 'react'
import type { ValuePlace } from '../../shared/conformance'
import type { Exchange } from '../../shared/exchange'
import { searchedInBodies } from '../../shared/traffic-filter'
import { memoryKindOf } from '../../shared/traffic-rows'
import { useCall } from '../engine/use-call'
import { useIntervention } from '../rules/intervention'
import { Banner, ErrorState, Loading } from '../ui/feedback'
import { filterText } from './filter/filter-state'
import { ShownExchangeContext } from './pane/context'
import { ExchangeTabs } from './pane/exchange-tabs'
import { Heading } from './pane/heading'
import { OperationLine } from './pane/operation-line'
import { useConformance } from './pane/use-conformance'
import { useFilter } from './store'
import { useSpecChanges } from './use-spec-changes'
import './traffic.css'
import './pane/pane.css'

interface DetailProps {
  sessionId: string
  seq: number
  /** Given by the traffic list, where the pane can be closed, shows the operation and follows the filter. */
  onClose?(): void
}

export function ExchangeDetail({ sessionId, seq, onClose }: DetailProps): ReactNode {
  const wasOpen = memoryKindOf(seq) === 'open'
  const { data, args, error, reload } = useCall(
    'traffic:exchange',
    { sessionId, seq },
    { keepPrevious: true, reloadOn: wasOpen ? ['capture:changed', 'traffic:sending'] : [] },
  )
  if (error) return <ErrorState title="This exchange could not be read" error={error} onRetry={reload} />
  if (!data) return <Loading />
  return <ExchangePane sessionId={sessionId} seq={args!.seq} exchange={data} onClose={onClose} />
}

function ExchangePane({
  sessionId,
  seq,
  exchange: recorded,
  onClose,
}: DetailProps & { exchange: Exchange }): ReactNode {
  const { exchange, isOriginal, note } = useIntervention(recorded)
  const pane = useRef<HTMLElement>(null)
  const isOpen = memoryKindOf(seq) === 'open' && exchange.durationMs === undefined
  const check = useConformance(pane, sessionId, isOpen ? undefined : seq)
  const taught = useSpecChanges(sessionId, [seq])[seq] ?? []
  const [searched = ''] = searchedInBodies(filterText(useFilter(sessionId)))
  const [asked, setAsked] = useState<{ seq: number; place: ValuePlace }>()
  const target = asked?.seq === seq ? asked.place : undefined
  const conformance = (!isOriginal && check.data) || undefined
  const sentAt = Date.parse(exchange.timestamp ?? '') || undefined
  const shown = useMemo(
    () => ({ sessionId, seq, sentAt, conformance, target }),
    [sessionId, seq, sentAt, conformance, target],
  )
  return (
    <ShownExchangeContext value={shown}>
      <section ref={pane} className="pane exchange" aria-label="Exchange">
        <Heading exchange={exchange} isOpen={isOpen} onClose={onClose}>
          {onClose && <OperationLine request={exchange.request} taught={taught} />}
        </Heading>
        {note}
        {exchange.error && <Banner tone="danger">{exchange.error}</Banner>}
        <ExchangeTabs
          key={String(isOriginal)}
          exchange={exchange}
          isOpen={isOpen}
          searched={onClose ? searched : ''}
          check={check}
          taught={taught}
          onTarget={(place) => setAsked({ seq, place })}
        />
      </section>
    </ShownExchangeContext>
  )
}
