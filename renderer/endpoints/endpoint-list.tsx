import { SearchX } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import type { EndpointInfo, EndpointList as List } from '../../shared/calls/endpoints'
import { formatCount, plural } from '../../shared/format'
import { Method } from '../ui/badges'
import { Button } from '../ui/button'
import { DataGrid, type Column, type Sort } from '../ui/data-grid'
import { Banner, EmptyState, Spinner } from '../ui/feedback'
import { SearchField } from '../ui/fields'
import { wordFilter } from '../ui/word-filter'
import { Confidence } from './confidence'
import { useApplying } from './corrections'
import { CorrectionsMenu, SourcesMenu } from './list-menus'
import { Template } from './template'

const COLUMNS: Column<EndpointInfo>[] = [
  {
    id: 'method',
    title: 'Method',
    width: '50px',
    sortable: true,
    cell: ({ method }) => <Method method={method} />,
  },
  {
    id: 'path',
    title: 'Path',
    width: 'minmax(0, 1fr)',
    sortable: true,
    cell: ({ path }) => <Template path={path} />,
  },
  {
    id: 'samples',
    title: 'Samples',
    width: '54px',
    align: 'end',
    sortable: true,
    cell: ({ samples }) => formatCount(samples),
  },
  {
    id: 'confidence',
    title: 'Confidence',
    width: '74px',
    align: 'end',
    sortable: true,
    cell: ({ confidence }) => <Confidence value={confidence} />,
  },
]

interface EndpointListProps {
  sessionId: string
  list: List
  activeId: string | undefined
  onActivate(id: string): void
}

export function EndpointList({ sessionId, list, activeId, onActivate }: EndpointListProps): ReactNode {
  const [filter, setFilter] = useState('')
  const [sort, setSort] = useState<Sort>({ by: 'path', descending: false })
  const shown = useMemo(() => sorted(matching(list.endpoints, filter), sort), [list, filter, sort])
  const isApplying = useApplying(({ sessionIds }) => sessionIds.includes(sessionId))
  const activeIndex = shown.findIndex(({ id }) => id === activeId)
  return (
    <>
      <div className="toolbar">
        <SearchField label="Filter endpoints" value={filter} onChange={setFilter} />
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
          actions={<Button onClick={() => setFilter('')}>Clear the filter</Button>}
        />
      ) : (
        <DataGrid
          label="Endpoints"
          columns={COLUMNS}
          count={shown.length}
          rowAt={(index) => shown[index]}
          activeIndex={activeIndex < 0 ? undefined : activeIndex}
          onActivate={(index) => onActivate(shown[index]!.id)}
          sort={sort}
          onSort={setSort}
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
      </div>
    </>
  )
}

/** Every word must occur in the method, the path, the summary or the tag. */
function matching(endpoints: EndpointInfo[], filter: string): EndpointInfo[] {
  const hasWords = wordFilter(filter)
  return endpoints.filter(({ method, path, summary, tag }) => hasWords(`${method} ${path} ${summary} ${tag}`))
}

function sorted(endpoints: EndpointInfo[], { by, descending }: Sort): EndpointInfo[] {
  const key = by as 'method' | 'path' | 'samples' | 'confidence'
  return endpoints.toSorted(
    (a, b) => (a[key] < b[key] ? -1 : a[key] > b[key] ? 1 : 0) * (descending ? -1 : 1),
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
