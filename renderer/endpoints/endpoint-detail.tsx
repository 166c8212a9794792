import { ArrowLeft, EyeOff, FileCode, X } from 'lucide-react'
import { useRef, useState, type ReactNode } from 'react'
import type { Correction, EndpointDetail as Detail, EndpointInfo } from '../../shared/calls/endpoints'
import { plural } from '../../shared/format'
import { useCall } from '../engine/use-call'
import { ClaimsSection } from '../probe/claims-section'
import { openSession } from '../sessions/store'
import { ExchangeDetail } from '../traffic/exchange-detail'
import { StatusCode } from '../ui/badges'
import { IconButton } from '../ui/button'
import { CopyButton } from '../ui/copy-button'
import { ErrorState, Loading } from '../ui/feedback'
import { Section } from '../ui/section'
import { Split } from '../ui/split'
import { attempt } from '../ui/toasts'
import { Confidence } from './confidence'
import { correct, leaveOut, nameOfOrigin, samplePath } from './corrections'
import { EndpointExchanges } from './endpoint-exchanges'
import { LinksSection } from './links-section'
import { MapsSection } from './maps-section'
import { MessagesSection } from './messages-section'
import { PathSection } from './path-section'
import { EndpointMethod } from './template'

interface EndpointDetailProps {
  sessionId: string
  endpoint: EndpointInfo
  /** A correction is about to change the template. The endpoint can be found again by this path. */
  onCorrecting(path: string): void
  /** The index of a segment that gets the focus. */
  soughtSegment?: number
  /** The endpoint may have just taken the place of one that was corrected. */
  isSuccessor: boolean
  onClose(): void
}

export function EndpointDetail({
  sessionId,
  endpoint,
  onCorrecting,
  soughtSegment,
  isSuccessor,
  onClose,
}: EndpointDetailProps): ReactNode {
  const [chosen, setChosen] = useState<{ endpointId: string; seq: number }>()
  const seq = chosen?.endpointId === endpoint.id ? chosen.seq : undefined
  const {
    data: answer,
    error,
    reload,
  } = useCall('endpoints:detail', { sessionId, endpointId: endpoint.id }, { reloadOn: ['endpoints:changed'] })
  // A correction removes the endpoint before its replacement is known, so keep showing the old one.
  const [data, setData] = useState<Detail>()
  if (answer && answer !== data) setData(answer)
  const exchanges = useRef<HTMLDivElement>(null)
  const goBack = (): void => {
    exchanges.current?.querySelector<HTMLElement>('[role="grid"]')?.focus()
    setChosen(undefined)
  }
  const onCorrect = (...corrections: Correction[]): void => {
    onCorrecting(samplePath(data!.segments))
    attempt(() => correct(sessionId, ...corrections))
  }
  return (
    <>
      <div className="toolbar">
        {seq !== undefined && <IconButton icon={ArrowLeft} label="Back to the endpoint" onClick={goBack} />}
        <EndpointMethod endpoint={endpoint} />
        <h2 className="grow truncate" title={endpoint.summary}>
          {endpoint.summary}
        </h2>
        <IconButton
          icon={FileCode}
          label="Show in spec"
          onClick={() => openSession(sessionId, 'spec', { operation: endpoint })}
        />
        <IconButton
          icon={EyeOff}
          label="Leave out of the spec"
          onClick={() => attempt(() => leaveOut(sessionId, endpoint).then(onClose))}
        />
        <IconButton icon={X} label="Back to the overview" onClick={onClose} />
      </div>
      <Split id="endpoint-detail" orientation="vertical" size="70%" min={[160, 90]}>
        {seq !== undefined ? (
          <ExchangeDetail sessionId={sessionId} seq={seq} />
        ) : error ? (
          <ErrorState title="The endpoint could not be shown" error={error} onRetry={reload} />
        ) : data ? (
          <Description
            isStale={data.id !== endpoint.id && !isSuccessor}
            sessionId={sessionId}
            soughtSegment={soughtSegment}
            detail={data}
            onCorrect={onCorrect}
          />
        ) : (
          <Loading />
        )}
        <div ref={exchanges} className="endpoint-exchanges">
          <EndpointExchanges
            key={endpoint.id}
            sessionId={sessionId}
            endpointId={endpoint.id}
            onChoose={(picked) => setChosen({ endpointId: endpoint.id, seq: picked })}
          />
        </div>
      </Split>
    </>
  )
}

function Description({
  isStale,
  soughtSegment,
  sessionId,
  detail,
  onCorrect,
}: {
  sessionId: string
  detail: Detail
  isStale: boolean
  soughtSegment: number | undefined
  onCorrect(...corrections: Correction[]): void
}): ReactNode {
  const { id, confidence, samples, statuses, origins, segments, mapChoices, operationId, yaml } = detail
  return (
    <div className="scroll endpoint-description" inert={isStale}>
      <div className="endpoint-facts">
        <span className="row">
          Confidence <Confidence value={confidence} />
        </span>
        <span>{plural(samples, 'sample')}</span>
        <span className="row">
          {statuses.map((status) => (
            <StatusCode key={status} status={status} />
          ))}
        </span>
        <span className="truncate">{origins.map(nameOfOrigin).join(', ')}</span>
      </div>
      <PathSection segments={segments} sought={soughtSegment} onCorrect={onCorrect} />
      {detail.messages && <MessagesSection key={`messages ${id}`} messages={detail.messages} />}
      <ClaimsSection sessionId={sessionId} endpoint={detail} />
      <LinksSection key={`links ${id}`} sessionId={sessionId} links={detail.links} />
      <MapsSection key={id} endpointId={id} choices={mapChoices} onCorrect={onCorrect} />
      <Section
        title="In the spec"
        note={operationId}
        actions={<CopyButton label="Copy the operation" text={yaml} />}
      >
        <pre className="code-block endpoint-yaml">{yaml}</pre>
      </Section>
    </div>
  )
}
