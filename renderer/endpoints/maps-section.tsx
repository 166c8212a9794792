import type { ReactNode } from 'react'
import type { Correction, MapChoice } from '../../shared/calls/endpoints'
import { Segmented } from '../ui/fields'
import { Section } from '../ui/section'
import { nameOfObject } from './corrections'

interface MapsSectionProps {
  endpointId: string
  choices: MapChoice[]
  onCorrect(correction: Correction): void
}

const OBJECT_KINDS = [
  { value: 'fields', label: 'Fields' },
  { value: 'map', label: 'Map' },
] as const

export function MapsSection({ endpointId, choices, onCorrect }: MapsSectionProps): ReactNode {
  if (choices.length === 0) return null
  return (
    <Section
      title="Maps"
      note="Objects whose keys may be data"
      startClosed={!choices.some(({ isMap }) => isMap)}
    >
      <ul className="map-choices">
        {choices.map(({ body, keys, isMap }) => (
          <li key={JSON.stringify([body, keys])} className="row">
            <span className="muted">{body === 'request' ? 'Request' : body}</span>
            <span className="grow truncate">{nameOfObject(keys)}</span>
            <Segmented
              label={`Reading of ${nameOfObject(keys)} in ${body}`}
              value={isMap ? 'map' : 'fields'}
              options={OBJECT_KINDS}
              onChange={(reading) =>
                onCorrect({ kind: 'map', endpointId, body, keys, isMap: reading === 'map' })
              }
            />
          </li>
        ))}
      </ul>
    </Section>
  )
}
