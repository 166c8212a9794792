import { Ellipsis, Send, X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Exchange, Pair } from '../../shared/exchange'
import { formatDuration } from '../../shared/format'
import { asUrl } from '../../shared/request-snippets'
import { memoryKindOf } from '../../shared/traffic-rows'
import { useCall } from '../engine/use-call'
import { Badge, Method, StatusCode } from '../ui/badges'
import { IconButton } from '../ui/button'
import { CopyButton } from '../ui/copy-button'
import { Banner, ErrorState, Loading } from '../ui/feedback'
import { Menu } from '../ui/menu'
import { Pairs, Section } from '../ui/section'
import { attempt } from '../ui/toasts'
import { exchangeActions, resend } from './actions'
import { OperationCard } from './operation-card'
import './traffic.css'
import { BodySection } from './viewers/body-section'
import { FramesSection } from './viewers/messages'

interface DetailProps {
  sessionId: string
  seq: number
  /** Given by the traffic list, where the pane can be closed and also shows the exchange's operation. */
  onClose?(): void
}

export function ExchangeDetail({ sessionId, seq, onClose }: DetailProps): ReactNode {
  const wasOpen = memoryKindOf(seq) === 'open'
  const { data, args, error, reload } = useCall(
    'traffic:exchange',
    { sessionId, seq },
    { keepPrevious: true, reloadOn: wasOpen ? ['capture:changed'] : [] },
  )
  if (error) return <ErrorState title="This exchange could not be read" error={error} onRetry={reload} />
  if (!data) return <Loading />
  const { request, response, frames } = data
  const isOpen = memoryKindOf(args!.seq) === 'open' && data.durationMs === undefined
  return (
    <section className="pane" aria-label="Exchange">
      <Heading exchange={data} isOpen={isOpen}>
        <IconButton
          size="small"
          icon={Send}
          label="Edit and resend"
          onClick={() => attempt(() => resend(sessionId, data))}
        />
        <Menu items={() => exchangeActions(sessionId, [seq])}>
          <IconButton size="small" icon={Ellipsis} label="Exchange actions" />
        </Menu>
        {onClose && <IconButton size="small" icon={X} label="Close the exchange" onClick={onClose} />}
      </Heading>
      {data.error && <Banner tone="danger">{data.error}</Banner>}
      <div className="scroll exchange-content" tabIndex={0}>
        {onClose && <OperationCard sessionId={sessionId} seq={args!.seq} request={request} />}
        {frames && <FramesSection key={`frames ${args!.seq}`} frames={frames} />}
        <PairSection title="Query" pairs={request.query} />
        {request.body && (
          <BodySection
            title="Request body"
            bodyKey={args!.seq}
            body={request.body}
            contentType={request.contentType}
            isOpen={isOpen}
          />
        )}
        {response.body && (
          <BodySection
            title="Response body"
            bodyKey={args!.seq}
            body={response.body}
            contentType={response.contentType}
            isOpen={isOpen}
          />
        )}
        <PairSection title="Request headers" pairs={request.headers} />
        <PairSection title="Response headers" pairs={response.headers} />
      </div>
    </section>
  )
}

function Heading({
  exchange,
  isOpen,
  children,
}: {
  exchange: Exchange
  isOpen: boolean
  children: ReactNode
}): ReactNode {
  const { request, response, timestamp, durationMs, httpVersion, source } = exchange
  const url = asUrl(request)
  const facts = [
    durationMs !== undefined && formatDuration(durationMs),
    httpVersion,
    timestamp && new Date(timestamp).toLocaleString(),
  ]
    .filter(Boolean)
    .join(' · ')
  const isUnsent = response.status === 0 && source === 'postman'
  return (
    <header className="exchange-heading">
      <div className="row">
        <Method method={request.method} />
        {(response.status > 0 || !(isOpen || isUnsent)) && <StatusCode status={response.status} />}
        {isUnsent && <Badge>Not sent</Badge>}
        {isOpen && <Badge tone="accent">{response.status ? 'Still open' : 'Waiting for an answer'}</Badge>}
        <span className="grow truncate hint" title={facts}>
          {facts}
        </span>
        <div className="exchange-buttons">
          <CopyButton text={url} label="Copy the URL" />
          {children}
        </div>
      </div>
      <p className="mono" title={url}>
        {url}
      </p>
    </header>
  )
}

function PairSection({ title, pairs }: { title: string; pairs: Pair[] }): ReactNode {
  if (pairs.length === 0) return null
  return (
    <Section title={title} note={pairs.length}>
      <Pairs pairs={pairs} mono />
    </Section>
  )
}
