// How the traffic list and the exchange pane show what rules did.
import { Split } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import type { Exchange, Intervention } from '../../shared/exchange'
import { originalExchange } from '../../shared/intervention'
import { Segmented } from '../ui/fields'
import './rules.css'

const VERSIONS = [
  { value: 'changed', label: 'Changed' },
  { value: 'original', label: 'Original' },
] as const

export function RuleMark({ rules }: { rules: string }): ReactNode {
  return (
    <span className="rule-mark" data-tone="accent" title={`Touched by: ${rules}`}>
      <Split role="img" aria-label="Touched by a rule" />
      <span className="truncate">{rules}</span>
    </span>
  )
}

/** The version of an exchange that the user has chosen to see, and the note that offers the choice. */
export function useIntervention(recorded: Exchange): {
  exchange: Exchange
  isOriginal: boolean
  note: ReactNode
} {
  const [version, setVersion] = useState('changed')
  const original = useMemo(() => originalExchange(recorded), [recorded])
  const { intervention, durationMs } = recorded
  const isOriginal = original !== undefined && version === 'original'
  const note = intervention && (
    <div className="rule-note" data-tone="accent" role="group" aria-label="Rules that touched it">
      <Split className="toned" />
      <span className="grow">
        <strong>{intervention.rules.join(', ')}</strong>
        {durationMs !== undefined && <span className="hint">{describe(intervention, recorded)}</span>}
      </span>
      {original && <Segmented label="Version" value={version} options={VERSIONS} onChange={setVersion} />}
    </div>
  )
  return { exchange: isOriginal ? original : recorded, isOriginal, note }
}

function describe({ isMadeUp, request, response }: Intervention, exchange: Exchange): string {
  const sides = [request && 'request', response && 'response'].filter(Boolean).join(' and the ')
  if (isMadeUp) {
    const unchanged =
      exchange.response.status > 0 ? 'Answered in the server’s place' : 'Never sent to the server'
    return `${sides ? `Changed the ${sides}` : unchanged}. It teaches the spec nothing.`
  }
  return sides
    ? `Changed the ${sides}. What was changed does not teach the spec.`
    : 'Changed nothing but the timing.'
}
