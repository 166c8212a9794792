import { Ellipsis, Send, X } from 'lucide-react'
import { useMemo, type ReactNode } from 'react'
import type { Exchange } from '../../../shared/exchange'
import { formatBytes, formatDuration } from '../../../shared/format'
import { asUrl } from '../../../shared/request-snippets'
import { Badge, Method, StatusCode } from '../../ui/badges'
import { IconButton } from '../../ui/button'
import { CopyButton } from '../../ui/copy-button'
import { Menu } from '../../ui/menu'
import { attempt } from '../../ui/toasts'
import { exchangeActions, resend } from '../actions'
import { useShownExchange } from './context'
import { sizeOf } from './readers'

interface HeadingProps {
  exchange: Exchange
  isOpen: boolean
  onClose?(): void
  children: ReactNode
}

/** A `data:` address may run to megabytes. The Headers tab has all of it. */
const LONGEST_SHOWN = 1000

/** It is equally tall for every exchange, so that the tabs below it stay under the pointer. */
export function Heading({ exchange, isOpen, onClose, children }: HeadingProps): ReactNode {
  const { sessionId, seq } = useShownExchange()
  const { request, response, durationMs, httpVersion, source } = exchange
  const url = asUrl(request)
  const size = useMemo(() => sizeOf(response.body), [response])
  const facts = [
    durationMs !== undefined && formatDuration(durationMs),
    size && formatBytes(size),
    httpVersion,
  ]
  const isUnsent = response.status === 0 && source === 'postman'
  const lastSegment = request.host ? request.path.replace(/\/$/, '').lastIndexOf('/') : -1
  return (
    <header className="exchange-heading">
      <div className="row">
        <Method method={request.method} />
        {(response.status > 0 || !(isOpen || isUnsent)) && <StatusCode status={response.status} />}
        {isUnsent && <Badge>Not sent</Badge>}
        {isOpen && <Badge tone="accent">{response.status ? 'Still open' : 'Waiting for an answer'}</Badge>}
        <span className="grow truncate hint">{facts.filter(Boolean).join(' · ')}</span>
        <div className="exchange-buttons">
          <CopyButton text={url} label="Copy the URL" />
          <IconButton
            size="small"
            icon={Send}
            label="Edit and resend"
            onClick={() => attempt(() => resend(sessionId, exchange))}
          />
          <Menu items={() => exchangeActions(sessionId, [seq])}>
            <IconButton size="small" icon={Ellipsis} label="Exchange actions" />
          </Menu>
          {onClose && <IconButton size="small" icon={X} label="Close the exchange" onClick={onClose} />}
        </div>
      </div>
      <p className="exchange-url mono" title={url.slice(0, LONGEST_SHOWN)}>
        <span className="muted">{request.host}</span>
        <span>{request.path.slice(0, Math.max(0, lastSegment)).slice(0, LONGEST_SHOWN)}</span>
        <span>{request.path.slice(Math.max(0, lastSegment)).slice(0, LONGEST_SHOWN)}</span>
        <span className="muted">
          {request.query.length > 0 && url.slice(url.indexOf('?')).slice(0, LONGEST_SHOWN)}
        </span>
      </p>
      {children}
    </header>
  )
}
