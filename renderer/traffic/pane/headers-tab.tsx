import { useState, type ReactNode } from 'react'
import type { Side, ValuePlace } from '../../../shared/conformance'
import { cookiesOf, type Exchange, type Pair } from '../../../shared/exchange'
import { plural } from '../../../shared/format'
import { asUrl } from '../../../shared/request-snippets'
import { CopyButton } from '../../ui/copy-button'
import { Section } from '../../ui/section'
import { departuresWithin, useShownExchange } from './context'
import { DepartureNotes } from './field-schema'
import { FieldTable, pairsHolding } from './field-table'
import { FindBox } from './find-box'

/** It stays mounted from one exchange to the next, and so keeps its filter and its closed sections. */
export function HeadersTab({ exchange }: { exchange: Exchange }): ReactNode {
  const { request, response, timestamp } = exchange
  const { conformance } = useShownExchange()
  const [query, setQuery] = useState('')
  const general: Pair[] = [
    ['URL', asUrl(request)],
    ['Status', response.status ? `${response.status} ${response.statusText ?? ''}`.trim() : ''],
    ['Started', timestamp ? new Date(timestamp).toLocaleString() : ''],
  ]
  const count = pairsHolding([...request.headers, ...response.headers], query).length
  return (
    <>
      <div className="body-toolbar">
        <FindBox
          label="Find in the headers"
          query={query}
          setQuery={setQuery}
          count={plural(count, 'header')}
        />
      </div>
      <div className="scroll" tabIndex={0} data-main>
        {!query && (
          <Section title="General">
            <FieldTable pairs={general.filter(([, value]) => value)} />
            <DepartureNotes
              departures={departuresWithin(conformance, { side: 'response', in: 'status', path: [] })}
            />
          </Section>
        )}
        <HeaderSection side="response" exchange={exchange} query={query} />
        <HeaderSection side="request" exchange={exchange} query={query} />
        <PairSection
          title="Request cookies"
          pairs={cookiesOf(request.headers)}
          place={{ side: 'request', in: 'cookie' }}
          query={query}
        />
      </div>
    </>
  )
}

export function HeaderSection({
  side,
  exchange,
  query,
}: {
  side: Side
  exchange: Exchange
  query?: string
}): ReactNode {
  const title = side === 'request' ? 'Request headers' : 'Response headers'
  return (
    <PairSection title={title} pairs={exchange[side].headers} place={{ side, in: 'header' }} query={query} />
  )
}

interface PairSectionProps {
  title: string
  pairs: Pair[]
  place: Omit<ValuePlace, 'path'>
  query?: string
}

export function PairSection({ title, pairs, place, query = '' }: PairSectionProps): ReactNode {
  const { seq, conformance } = useShownExchange()
  const count = pairsHolding(pairs, query).length
  if (count === 0 && (query || departuresWithin(conformance, { ...place, path: [] }).length === 0))
    return null
  const text = (): string => pairs.map((pair) => pair.join(place.in === 'header' ? ': ' : '=')).join('\n')
  return (
    <Section
      title={title}
      note={query ? `${count} of ${pairs.length}` : count}
      actions={<CopyButton text={text} label={`Copy the ${title.toLowerCase()}`} />}
    >
      <FieldTable key={seq} pairs={pairs} place={place} query={query} />
    </Section>
  )
}
