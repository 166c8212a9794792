import { BadgeCheck } from 'lucide-react'
import type { ReactNode } from 'react'
import { formatCount } from '../../shared/format'
import { claimText, subjectText, type Claim } from '../../shared/probe'
import { useCall } from '../engine/use-call'
import { Badge } from '../ui/badges'
import { Button } from '../ui/button'
import { Section } from '../ui/section'
import { attempt } from '../ui/toasts'
import type { Tone } from '../ui/tone'
import { checkWithServer, type ProbedEndpoint } from './check-with-server'
import './probe.css'

const BASES: Record<Claim['basis'], [tone: Tone, meaning: string]> = {
  proved: ['success', 'The server was asked'],
  seen: ['info', 'A recorded request shows it'],
  guessed: ['neutral', 'The traffic cannot show it'],
}

/** What the spec says of an endpoint's requests, and how each claim is known. */
export function ClaimsSection({
  sessionId,
  endpoint,
}: {
  sessionId: string
  endpoint: ProbedEndpoint
}): ReactNode {
  const { data: claims, error } = useCall(
    'probe:claims',
    { sessionId, endpointId: endpoint.id },
    { reloadOn: ['endpoints:changed'] },
  )
  const counts = Object.keys(BASES).flatMap((basis) => {
    const count = claims?.filter((claim) => claim.basis === basis).length
    return count ? `${formatCount(count)} ${basis}` : []
  })
  const subjects = [...new Set(claims?.map(({ subject }) => subject))]
  return (
    <Section
      title="Inputs"
      note={counts.join(', ')}
      actions={
        <Button
          size="small"
          icon={BadgeCheck}
          onClick={() => attempt(() => checkWithServer(sessionId, endpoint))}
        >
          Check with the server
        </Button>
      }
    >
      {error && <p className="muted">{error.message}</p>}
      {claims?.length === 0 && <p className="muted">It takes nothing but its path.</p>}
      <dl className="claims">
        {subjects.map((subject) => (
          <div key={subject}>
            <dt className="mono">{subjectText(subject)}</dt>
            <dd>
              {claims!
                .filter((claim) => claim.subject === subject)
                .map((claim) => (
                  <span key={claim.kind}>
                    {claimText(claim)}{' '}
                    <Badge tone={BASES[claim.basis][0]} title={BASES[claim.basis][1]}>
                      {claim.basis}
                    </Badge>
                  </span>
                ))}
            </dd>
          </div>
        ))}
      </dl>
    </Section>
  )
}
