import { SearchX } from 'lucide-react'
import { useMemo, type ReactNode } from 'react'
import type { EndpointInfo, EndpointList as List } from '../../shared/calls/endpoints'
import { formatCount, plural } from '../../shared/format'
import { Button } from '../ui/button'
import { Banner, EmptyState, Spinner } from '../ui/feedback'
import { SearchField } from '../ui/fields'
import { useApplying } from './corrections'
import { EndpointTree } from './endpoint-tree'
import { CorrectionsMenu, SourcesMenu } from './list-menus'
import { matchingEndpoints } from './tree-nodes'

interface EndpointListProps {
  sessionId: string
  list: List
  /** The session has exchanges that the list does not know yet. */
  isBehind: boolean
  filter: string
  onFilter(text: string): void
  active: EndpointInfo | undefined
  onActivate(id: string | undefined): void
}

export function EndpointList({
  sessionId,
  list,
  isBehind,
  filter,
  onFilter,
  active,
  onActivate,
}: EndpointListProps): ReactNode {
  const shown = useMemo(() => matchingEndpoints(list.endpoints, filter), [list, filter])
  const isApplying = useApplying(({ sessionIds }) => sessionIds.includes(sessionId))
  return (
    <>
      <div className="toolbar">
        <SearchField
          label="Filter endpoints"
          value={filter}
          onChange={onFilter}
          onKeyUp={({ key, currentTarget }) => {
            if (key !== 'ArrowDown' && key !== 'Enter') return
            currentTarget.closest('.pane')!.querySelector<HTMLElement>('.endpoint-tree')?.focus()
            if (key === 'Enter' && shown.length === 1) onActivate(shown[0]!.id)
          }}
        />
        <SourcesMenu sessionId={sessionId} list={list} />
        <CorrectionsMenu sessionId={sessionId} list={list} />
      </div>
      {list.warnings.map((warning) => (
        <Banner key={warning} tone="warning">
          {warning}
        </Banner>
      ))}
      {shown.length === 0 ? (
        <EmptyState
          icon={SearchX}
          title="No endpoint matches"
          actions={<Button onClick={() => onFilter('')}>Clear the filter</Button>}
        />
      ) : (
        <EndpointTree
          sessionId={sessionId}
          list={list}
          endpoints={shown}
          filter={filter}
          active={active}
          onActivate={onActivate}
        />
      )}
      <div className="pane-footer">
        {isApplying ? (
          <span className="row">
            <Spinner /> Applying the correction…
          </span>
        ) : (
          tally(list, shown.length)
        )}
        {isBehind && !isApplying && (
          <span className="row">
            <Spinner /> Reading new exchanges…
          </span>
        )}
      </div>
    </>
  )
}

function tally({ endpoints, hosts, noise }: List, shown: number): string {
  const hidden = [...hosts, ...noise].reduce(
    (total, { exchanges, isShown }) => total + (isShown ? 0 : exchanges),
    0,
  )
  const listed = `${shown < endpoints.length ? `${formatCount(shown)} of ` : ''}${plural(endpoints.length, 'endpoint')}`
  return hidden > 0 ? `${listed} · ${plural(hidden, 'exchange')} left out` : listed
}
