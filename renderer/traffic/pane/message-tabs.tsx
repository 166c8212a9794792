// The Request and Response tabs. Without a body to fill them, they show the headers.
import { useMemo, type ReactNode } from 'react'
import type { Side } from '../../../shared/conformance'
import type { Exchange, WebSocketFrame } from '../../../shared/exchange'
import { formatBytes, formatCount } from '../../../shared/format'
import { BodyViewer } from './body-viewer'
import { CodeBody } from './code/code-body'
import { graphqlOutlineOfQuery } from './code/graphql'
import { frameMessages, Messages } from './messages'
import { departuresWithin, useShownExchange } from './context'
import { DepartureNotes } from './field-schema'
import type { Find } from './find-box'
import { HeaderSection, PairSection } from './headers-tab'

interface TabProps {
  exchange: Exchange
  isOpen: boolean
  find: Find
}

export function RequestTab({ exchange, isOpen, find }: TabProps): ReactNode {
  const { query, body, contentType } = exchange.request
  const { conformance } = useShownExchange()
  const graphql = useMemo(() => (body?.text ? undefined : graphqlOutlineOfQuery(query)), [body, query])
  const parameters = (
    <>
      <PairSection title="Query" pairs={query} place={{ side: 'request', in: 'query' }} />
      <PairSection
        title="Path parameters"
        pairs={conformance?.pathValues ?? []}
        place={{ side: 'request', in: 'path' }}
      />
    </>
  )
  if (!body?.text && !graphql)
    return (
      <WithoutBody side="request" exchange={exchange} isOpen={isOpen}>
        {parameters}
      </WithoutBody>
    )
  // They come below the body, since those of the path are known a moment later and would push it down.
  return (
    <>
      {graphql ? (
        <section className="pane" aria-label="GraphQL query">
          <CodeBody outline={graphql} label="GraphQL" find={find} toolbar={toolbarWith('GraphQL')} />
        </section>
      ) : (
        <BodyViewer side="request" body={body!} contentType={contentType} isOpen={isOpen} find={find} />
      )}
      <div className="request-parameters">{parameters}</div>
    </>
  )
}

export function ResponseTab({ exchange, isOpen, find }: TabProps): ReactNode {
  const { body, contentType } = exchange.response
  if (exchange.frames) return <Frames frames={exchange.frames} find={find} />
  if (!body?.text) return <WithoutBody side="response" exchange={exchange} isOpen={isOpen} />
  return <BodyViewer side="response" body={body} contentType={contentType} isOpen={isOpen} find={find} />
}

function Frames({ frames, find }: { frames: WebSocketFrame[]; find: Find }): ReactNode {
  const messages = useMemo(() => frameMessages(frames), [frames])
  const sent = frames.filter(({ direction }) => direction === 'sent').length
  const toolbar = toolbarWith(`${formatCount(sent)} sent · ${formatCount(frames.length - sent)} received`)
  return (
    <section className="pane" aria-label="Messages">
      <Messages noun="message" messages={messages} find={find} toolbar={toolbar} />
    </section>
  )
}

function toolbarWith(caption: string): (controls: ReactNode) => ReactNode {
  return (controls) => (
    <div className="body-toolbar">
      <span className="hint numeric">{caption}</span>
      {controls}
    </div>
  )
}

function WithoutBody({
  side,
  exchange,
  isOpen,
  children,
}: Omit<TabProps, 'find'> & { side: Side; children?: ReactNode }): ReactNode {
  const { conformance } = useShownExchange()
  return (
    <div className="scroll" tabIndex={0} data-main>
      <div className="without-body">
        <p className="hint">{whyNoBody(side, exchange, isOpen)}</p>
        <DepartureNotes departures={departuresWithin(conformance, { side, in: 'body', path: [] })} />
      </div>
      {children}
      <HeaderSection side={side} exchange={exchange} />
    </div>
  )
}

function whyNoBody(side: Side, exchange: Exchange, isOpen: boolean): string {
  const { body } = exchange[side]
  if (side === 'response' && exchange.response.status === 0)
    return isOpen ? 'No response has arrived yet.' : 'No response arrived.'
  if (body && body.text === undefined)
    return `The capture did not keep this body${body.size ? ` of ${formatBytes(body.size)}` : ''}.`
  return isOpen && side === 'response' ? 'No body has arrived yet.' : `The ${side} has no body.`
}
