import {
  File,
  FileArchive,
  FileBraces,
  FileImage,
  FileSymlink,
  FileText,
  Folder,
  PaintBucket,
  type LucideIcon,
} from 'lucide-react'
import type { ReactNode } from 'react'
import type { Row } from '../../shared/calls/storage'
import { formatBytes } from '../../shared/format'
import type { Column } from '../ui/data-grid'
import { nameOfKey } from './places'

const FILE_ICONS: [RegExp, LucideIcon][] = [
  [/\.(?:har|json|ndjson|jsonl|ya?ml)$/i, FileBraces],
  [/\.(?:png|jpe?g|gif|webp|avif|svg|bmp|ico)$/i, FileImage],
  [/\.(?:gz|tgz|zst|sz|zip|tar|xz|bz2|7z)$/i, FileArchive],
  [/\.(?:txt|md|csv|log|html?|xml|pdf)$/i, FileText],
]
const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' })
const DATE = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' })
const DATE_AND_TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' })

export function formatDateTime(time: number): string {
  return time ? DATE_AND_TIME.format(time) : ''
}

function formatBriefly(time: number): string {
  const isToday = new Date(time).toDateString() === new Date().toDateString()
  return (isToday ? TIME : DATE).format(time)
}

export function RowIcon({
  row,
  isBucket,
}: {
  row: Pick<Row, 'key' | 'kind'>
  isBucket?: boolean
}): ReactNode {
  if (row.kind === 'folder')
    return isBucket ? <PaintBucket className="folder-icon" /> : <Folder className="folder-icon" />
  const Icon =
    row.kind === 'skipped' ? FileSymlink : (FILE_ICONS.find(([ending]) => ending.test(row.key))?.[1] ?? File)
  return <Icon className="muted" />
}

export function fileColumns(holdsBuckets: boolean = false): Column<Row>[] {
  return [
    {
      id: 'name',
      title: 'Name',
      width: 'minmax(0, 1fr)',
      sortable: true,
      cell: (row) => <Name row={row} isBucket={holdsBuckets} />,
    },
    {
      id: 'size',
      title: 'Size',
      width: '60px',
      align: 'end',
      sortable: true,
      cell: ({ kind, size }) => <span className="hint">{kind === 'file' && formatBytes(size)}</span>,
    },
    {
      id: 'modified',
      title: 'Modified',
      width: '88px',
      align: 'end',
      sortable: true,
      cell: ({ modifiedAt }) => <Modified time={modifiedAt} />,
    },
  ]
}

function Name({ row, isBucket }: { row: Row; isBucket: boolean }): ReactNode {
  const name = nameOfKey(row.key)
  const within = row.key.slice(0, row.key.replace(/\/$/, '').length - name.length)
  return (
    <span className="row file-name" title={row.reason ? `${row.key} is not copied: ${row.reason}` : row.key}>
      <RowIcon row={row} isBucket={isBucket && within === ''} />
      <bdi className="truncate">{name || '(empty)'}</bdi>
      {within && <bdi className="hint truncate">{within}</bdi>}
    </span>
  )
}

function Modified({ time }: { time: number }): ReactNode {
  if (!time) return null

  return (
    <span className="hint" title={formatDateTime(time)}>
      {formatBriefly(time)}
    </span>
  )
}
