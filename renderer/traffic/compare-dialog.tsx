import type { Exchange } from '../../shared/exchange'
import '../merge/merge.css'
import { SidesDiff, type MergeSide } from '../merge/sides-diff'
import { Dialog, showDialog } from '../ui/dialog'
import { exchangeText } from './exchange-text'
import './compare-dialog.css'

/** Wider than any window, to which a dialog shrinks. */
const FULL_WIDTH = 10_000

export function showComparison(first: Exchange, second: Exchange): Promise<void> {
  return showDialog((close) => (
    <Dialog title="Compare two exchanges" width={FULL_WIDTH} onClose={close}>
      <div className="card comparison">
        <SidesDiff ours={sideOf(first)} theirs={sideOf(second)} language="plaintext" wraps />
      </div>
    </Dialog>
  ))
}

function sideOf(exchange: Exchange): MergeSide {
  const { request, timestamp } = exchange
  const time = timestamp ? ` at ${new Date(timestamp).toLocaleTimeString()}` : ''
  return { label: `${request.method} ${request.path}${time}`, text: exchangeText(exchange) }
}
