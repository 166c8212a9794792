import type { ReactNode } from 'react'
import type { TransferInfo } from '../../shared/calls/storage'
import { formatBytes, plural } from '../../shared/format'
import { navigate, useNavigation } from '../app/navigation'
import { call } from '../engine/client'
import { ProgressBar } from '../ui/feedback'
import { notify } from '../ui/toasts'
import { useStorage } from './store'

export function isUnfinished({ state }: TransferInfo): boolean {
  return state === 'waiting' || state === 'running'
}

export function showTransfers(): void {
  useStorage.setState({ showTransfers: true })
  navigate({ screen: 'storage' })
}

export async function loadTransfers(): Promise<void> {
  useStorage.setState({ transfers: await call('transfers:list') })
}

/** Reports a failure that happens while the transfer list is hidden. */
export function receiveTransfers(transfers: TransferInfo[]): void {
  const before = useStorage.getState()
  useStorage.setState({ transfers })
  if (before.showTransfers && useNavigation.getState().address.screen === 'storage' && document.hasFocus())
    return
  const known = new Set(before.transfers.flatMap(({ id, state }) => (state === 'failed' ? id : [])))
  const failed = transfers.find(({ id, state }) => state === 'failed' && !known.has(id))
  if (!failed) return
  const message = `“${failed.name}” was not ${failed.move ? 'moved' : 'copied'}. ${failed.failures[0]}`
  notify('A transfer failed', { tone: 'danger', message, action: { label: 'Show', run: showTransfers } })
}

/** In the status bar, while transfers run out of sight. */
export function TransferStatus(): ReactNode {
  const transfers = useStorage((state) => state.transfers).filter(isUnfinished)
  const isListOpen = useStorage((state) => state.showTransfers)
  const isOnScreen = useNavigation(({ address }) => address.screen === 'storage')
  if (transfers.length === 0 || (isListOpen && isOnScreen)) return null
  const sum = (part: (transfer: TransferInfo) => number | undefined): number =>
    transfers.reduce((total, transfer) => total + (part(transfer) ?? 0), 0)
  return (
    <div className="row job-status">
      <ProgressBar
        label="Transfers"
        progress={{ done: sum(({ done }) => done.bytes), total: sum(({ total }) => total?.bytes) }}
      />
      <button type="button" className="link-button" onClick={showTransfers}>
        {plural(transfers.length, 'transfer')} · {formatBytes(sum(({ bytesPerSecond }) => bytesPerSecond))}/s
      </button>
    </div>
  )
}
