import type { ReactNode } from 'react'
import type { TrafficPage } from '../../shared/calls/traffic'
import { formatCount, plural } from '../../shared/format'
import { useCapture } from '../capture/store'
import { call } from '../engine/client'
import { ProgressBar } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { updateList } from './store'
import { NOISE_HINT } from './use-hidden-noise'

interface FooterProps {
  sessionId: string
  page: TrafficPage | undefined
  isFiltered: boolean
  selected: number
  /** Present while the rows are sorted. */
  onUnsort?(): void
}

export function TrafficFooter({ sessionId, page, isFiltered, selected, onUnsort }: FooterProps): ReactNode {
  const isSchemaOnly = useCapture(sessionId)?.settings.keepBodies === false
  const facts = page && [
    (isFiltered || page.hidden ? `${formatCount(page.matching)} of ` : '') + plural(page.total, 'exchange'),
    page.searched !== undefined &&
      `${Math.floor(page.searched * 100)}% ${isFiltered ? 'searched' : onUnsort ? 'sorted' : 'listed'}`,
    selected > 1 && `${formatCount(selected)} selected`,
    isSchemaOnly && page.total > 0 && 'recent ones are held in memory only',
  ]
  return (
    <div className="pane-footer">
      <span className="grow truncate" role="status">
        {facts?.filter(Boolean).join(' · ')}
      </span>
      {page?.searched !== undefined && (
        <ProgressBar label="Going through the exchanges" progress={{ done: page.searched, total: 1 }} />
      )}
      {page?.hidden && (
        <button
          type="button"
          className="link-button"
          title={NOISE_HINT}
          onClick={() => updateList(sessionId, { hidesNoise: false })}
        >
          Show {formatCount(page.hidden)} hidden{isFiltered && (page.hidden === 1 ? ' match' : ' matches')}
        </button>
      )}
      {page?.cleared && (
        <button
          type="button"
          className="link-button"
          onClick={() => attempt(() => call('traffic:clear', { sessionId, isCleared: false }))}
        >
          Show {formatCount(page.cleared)} cleared
        </button>
      )}
      {onUnsort && (
        <button type="button" className="link-button" onClick={onUnsort}>
          Order by arrival
        </button>
      )}
    </div>
  )
}
