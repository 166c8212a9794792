import { ArrowDownUp, ArrowRight, ChevronDown, FolderSearch, RotateCw, CircleStop, X } from 'lucide-react'
import { memo, useState, type ReactNode } from 'react'
import type { TransferInfo } from '../../shared/calls/storage'
import { formatBytes, formatCount, formatDuration, plural } from '../../shared/format'
import { call } from '../engine/client'
import { Button, IconButton } from '../ui/button'
import { EmptyState, ProgressBar, ToneIcon } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import type { Tone } from '../ui/tone'
import { RowIcon } from '../locations/file-columns'
import { paneAt, showFolder, useStorage } from './store'
import { isUnfinished } from './transfer-status'

type Order = 'transfers:cancel' | 'transfers:retry' | 'transfers:clear'

const STATE_ORDER: TransferInfo['state'][] = ['running', 'failed', 'waiting', 'cancelled', 'done']

function send(order: Order, transfers: TransferInfo[]): void {
  attempt(() => call(order, { ids: transfers.map(({ id }) => id) }))
}

export function TransferList(): ReactNode {
  const transfers = useStorage((state) => state.transfers)
  const sorted = transfers.toSorted(
    (a, b) =>
      STATE_ORDER.indexOf(a.state) - STATE_ORDER.indexOf(b.state) ||
      (isUnfinished(a) ? a.id - b.id : b.id - a.id),
  )
  const forAll = (label: string, order: Order, chosen: TransferInfo[]): ReactNode =>
    chosen.length > 0 && (
      <Button size="small" onClick={() => send(order, chosen)}>
        {label}
      </Button>
    )
  return (
    <section className="pane transfers" aria-label="Transfers">
      <header className="row">
        <h2 className="grow">Transfers</h2>
        {forAll(
          'Retry failed',
          'transfers:retry',
          transfers.filter(({ state }) => state === 'failed'),
        )}
        {forAll('Cancel all', 'transfers:cancel', transfers.filter(isUnfinished))}
        {forAll(
          'Clear finished',
          'transfers:clear',
          transfers.filter(({ state }) => state === 'done' || state === 'cancelled'),
        )}
        <IconButton
          icon={ChevronDown}
          size="small"
          label="Hide transfers"
          onClick={() => useStorage.setState({ showTransfers: false })}
        />
      </header>
      {transfers.length === 0 ? (
        <EmptyState icon={ArrowDownUp} title="No transfers">
          Drag files from one pane to the other, or select some and press F5.
        </EmptyState>
      ) : (
        <ul className="scroll">
          {sorted.map((transfer) => (
            <SettledRow key={transfer.id} transfer={transfer} />
          ))}
        </ul>
      )}
    </section>
  )
}

/** Only a running transfer changes without changing its state. */
const SettledRow = memo(
  TransferRow,
  ({ transfer: before }, { transfer: now }) =>
    now.state === before.state && (now.state === 'done' || now.state === 'waiting'),
)

function TransferRow({ transfer }: { transfer: TransferInfo }): ReactNode {
  const {
    name,
    key = '/',
    source,
    destination,
    move,
    state,
    done,
    total,
    failures,
    failureCount,
    skips,
    skipCount,
  } = transfer
  const [showsAll, setShowsAll] = useState(false)
  const tone = toneOf(transfer)
  const notes = [...failures, ...skips]
  const noteCount = failureCount + skipCount
  const reveal = (): void =>
    showFolder(destination, paneAt('left').folder === destination ? 'left' : 'right', transfer.key)
  return (
    <li className="transfer" aria-label={name}>
      <RowIcon row={{ key, kind: key.endsWith('/') ? 'folder' : 'file' }} />
      <div>
        <div className="truncate">{name}</div>
        <div
          className="row hint transfer-locations"
          title={`${move ? 'Move' : 'Copy'} from ${source} to ${destination}`}
        >
          {move ? 'Move' : 'Copy'}
          <ArrowRight />
          <bdi className="truncate">{destination}</bdi>
        </div>
      </div>
      <div className="transfer-state">
        {state === 'running' && (
          <ProgressBar label={name} progress={{ done: done.bytes, total: total?.bytes }} />
        )}
        <div className="row hint numeric" data-tone={tone}>
          {tone && <ToneIcon tone={tone} />}
          <span className="truncate">{describe(transfer)}</span>
        </div>
      </div>
      <div className="transfer-buttons">
        {isUnfinished(transfer) && (
          <IconButton
            icon={CircleStop}
            size="small"
            label="Cancel"
            onClick={() => send('transfers:cancel', [transfer])}
          />
        )}
        {(state === 'failed' || state === 'cancelled') && (
          <IconButton
            icon={RotateCw}
            size="small"
            label="Retry"
            onClick={() => send('transfers:retry', [transfer])}
          />
        )}
        {state === 'done' && <IconButton icon={FolderSearch} size="small" label="Show" onClick={reveal} />}
        {!isUnfinished(transfer) && (
          <IconButton
            icon={X}
            size="small"
            label="Remove from the list"
            onClick={() => send('transfers:clear', [transfer])}
          />
        )}
      </div>
      {notes.length > 0 && (
        <div className="transfer-notes small" data-tone={failureCount > 0 ? 'danger' : 'warning'}>
          {(showsAll ? notes : notes.slice(0, 1)).map((note, index) => (
            <p key={index}>{note}</p>
          ))}
          {showsAll && noteCount > notes.length && <p>and {plural(noteCount - notes.length, 'other')}</p>}
          {noteCount > 1 && (
            <button type="button" className="link-button" onClick={() => setShowsAll(!showsAll)}>
              {showsAll ? 'Show less' : `Show ${formatCount(noteCount - 1)} more`}
            </button>
          )}
        </div>
      )}
    </li>
  )
}

function toneOf({ state, skipCount }: TransferInfo): Tone | undefined {
  if (state === 'done') return skipCount > 0 ? 'warning' : 'success'
  return state === 'failed' ? 'danger' : undefined
}

function describe({ state, done, total, bytesPerSecond, skipCount }: TransferInfo): string {
  const files = total && total.files > 1 && `${formatCount(done.files)} of ${plural(total.files, 'file')}`
  const join = (...parts: (string | false | undefined)[]): string => parts.filter(Boolean).join(' · ')
  switch (state) {
    case 'waiting':
      return 'Waiting'
    case 'running': {
      if (!total) return 'Preparing…'
      const left =
        !!bytesPerSecond &&
        `${formatDuration(Math.ceil(Math.max(1, total.bytes - done.bytes) / bytesPerSecond) * 1000).replace('.0 ', ' ')} left`
      return join(
        files || `${formatBytes(done.bytes)} of ${formatBytes(total.bytes)}`,
        bytesPerSecond !== undefined && `${formatBytes(bytesPerSecond)}/s`,
        left,
      )
    }
    case 'done': {
      // A folder moved by a single rename reports no progress.
      const amount = skipCount > 0 ? done : (total ?? done)
      return join(
        'Done',
        amount.files > 1 && plural(amount.files, 'file'),
        formatBytes(amount.bytes),
        skipCount > 0 && `${formatCount(skipCount)} skipped`,
      )
    }
    case 'failed':
      return join('Failed', files)
    case 'cancelled':
      return join('Cancelled', files)
  }
}
