import { LoaderCircle, Sparkles, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Lessons, TrafficRow } from '../../shared/calls/traffic'
import { formatBytes, formatDuration } from '../../shared/format'
import { memoryKindOf } from '../../shared/traffic-rows'
import { RuleMark } from '../rules/intervention'
import { Method, StatusCode } from '../ui/badges'
import type { Column } from '../ui/data-grid'

export const COLUMN_TITLES = {
  method: 'Method',
  status: 'Status',
  host: 'Host',
  path: 'Path',
  type: 'Type',
  size: 'Size',
  time: 'Time',
  start: 'Waterfall',
}

type ColumnId = keyof typeof COLUMN_TITLES

/** The list's width from which a column is shown, unless the user has chosen. */
const ROOM_NEEDED: Partial<Record<string, number>> = { size: 440, host: 560, start: 640, type: 900 }
/** In a narrower list a UUID or a hash would push out the words of its path, so only its start is shown. */
const ROOM_FOR_IDS = 900
const LONG_ID = /\b([\da-f]{6})[\da-f-]{18,}\b/gi

export function columnsThatFit(width: number): string[] {
  return Object.keys(COLUMN_TITLES).filter((id) => width >= (ROOM_NEEDED[id] ?? 0))
}

/** The waterfall spans `rows`, those around the view, so that it has detail however long the session is. */
export function trafficColumns(
  rows: readonly TrafficRow[],
  specChanges: Lessons['taught'],
  width: number,
): Column<TrafficRow>[] {
  const span = spanOf(rows)
  const column = (
    id: ColumnId,
    width: string,
    cell: Column<TrafficRow>['cell'],
    more?: object,
  ): Column<TrafficRow> => ({
    id,
    title: COLUMN_TITLES[id],
    width,
    sortable: true,
    cell,
    ...more,
  })
  return [
    column('method', '58px', ({ method }) => <Method method={method} />),
    column('status', '54px', (row) => <RowStatus row={row} />),
    column('host', 'minmax(0, 1.5fr)', ({ host }) => (
      <span className="muted" title={host}>
        {host}
      </span>
    )),
    column('path', 'minmax(0, 4fr)', (row) => (
      <RowPath row={row} changes={specChanges[row.seq]} isNarrow={width < ROOM_FOR_IDS} />
    )),
    column('type', '84px', ({ mediaType }) => (
      <span className="hint" title={mediaType}>
        {mediaType.replace(/^.*[/+](?:x-)?/, '')}
      </span>
    )),
    column(
      'size',
      '52px',
      ({ size, seq, status }) => (
        <span className="hint">{size !== undefined && status > 0 && !isOpen(seq) && formatBytes(size)}</span>
      ),
      { align: 'end' },
    ),
    column(
      'time',
      '50px',
      ({ durationMs }) => (
        <span className="hint">{durationMs !== undefined && formatDuration(durationMs)}</span>
      ),
      { align: 'end' },
    ),
    column(
      'start',
      'minmax(0, 1.6fr)',
      (row) => <Bar row={row} span={span} />,
      span.length > 0 ? { title: `Waterfall · ${formatDuration(span.length)}` } : {},
    ),
  ]
}

function isOpen(seq: number): boolean {
  return memoryKindOf(seq) === 'open'
}

function RowStatus({ row: { seq, status, error, startedAt, durationMs } }: { row: TrafficRow }): ReactNode {
  if (isOpen(seq)) {
    return (
      <span className="row-status" title={status ? 'Still open' : 'Waiting for an answer'}>
        {status > 0 && <StatusCode status={status} />}
        <LoaderCircle className="spinner muted" role="img" aria-label="Under way" />
      </span>
    )
  }
  if (status === 0 && !error && startedAt === undefined && durationMs === undefined)
    return <span className="hint">not sent</span>
  return (
    <span className="row-status">
      <StatusCode status={status} />
      {status > 0 && error && (
        <TriangleAlert className="toned" data-tone="danger" role="img" aria-label="Broke off" />
      )}
    </span>
  )
}

function RowPath({
  row: { path, operation, error, rules },
  changes,
  isNarrow,
}: {
  row: TrafficRow
  changes?: string[]
  isNarrow: boolean
}): ReactNode {
  // An address such as `data:` tells most at its start.
  const cut = path.startsWith('/') ? path.search(/\?|$/) : 0
  return (
    <span className="row-path">
      {cut > 0 && (
        <span className="row-pathname truncate" title={path}>
          <bdi dir="ltr">{isNarrow ? path.slice(0, cut).replace(LONG_ID, '$1…') : path.slice(0, cut)}</bdi>
        </span>
      )}
      {cut < path.length && !operation && (
        <span className="row-query truncate" title={path}>
          {path.slice(cut)}
        </span>
      )}
      {operation && (
        <span className="row-operation truncate" title={operation}>
          {operation}
        </span>
      )}
      {rules && <RuleMark rules={rules} />}
      {error && (
        <span className="row-note truncate" data-tone="danger" title={error}>
          {error}
        </span>
      )}
      {changes && !error && (
        <span
          className="row-note truncate"
          data-tone="special"
          title={`Taught the spec:\n${changes.join('\n')}`}
        >
          <Sparkles />
          <span className="row-spec-change">
            {changes[0]}
            {changes.length > 1 && ` +${changes.length - 1}`}
          </span>
        </span>
      )}
    </span>
  )
}

interface Span {
  start: number
  length: number
}

function spanOf(rows: readonly TrafficRow[]): Span {
  const timed = rows.filter(({ startedAt }) => startedAt !== undefined)
  const start = Math.min(...timed.map(({ startedAt }) => startedAt!))
  const end = Math.max(
    ...timed.map(({ startedAt, durationMs = 0, seq }) =>
      isOpen(seq) ? Date.now() : startedAt! + durationMs,
    ),
  )
  return { start, length: timed.length > 0 ? end - start : 0 }
}

function Bar({
  row: { seq, startedAt, durationMs = 0, status, error },
  span,
}: {
  row: TrafficRow
  span: Span
}): ReactNode {
  // For one frame after a jump, the span is still that of other rows.
  if (startedAt === undefined || !(startedAt >= span.start)) return null
  const percent = (milliseconds: number): number => (100 * milliseconds) / (span.length || 1)
  const left = percent(startedAt - span.start)
  const tone = error || status >= 500 ? 'danger' : status >= 400 ? 'warning' : 'accent'
  return (
    <div
      className="waterfall"
      title={`Began at ${new Date(startedAt).toTimeString().slice(0, 8)}, ${formatDuration(startedAt - span.start)} into this stretch`}
    >
      <span
        data-tone={tone}
        data-open={isOpen(seq)}
        style={{ left: `${left}%`, width: `${isOpen(seq) ? 100 - left : percent(durationMs)}%` }}
      />
    </div>
  )
}
