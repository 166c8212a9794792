import { Radio } from 'lucide-react'
import type { ReactNode } from 'react'
import type { CaptureInfo } from '../../shared/calls/capture'
import { EmptyState } from '../ui/feedback'
import { howToConnect, SetupSteps } from './client-setup'

export function WaitingForTraffic({ capture }: { capture: CaptureInfo }): ReactNode {
  return (
    <div className="scroll waiting">
      <EmptyState icon={Radio} tone="accent" title="Waiting for traffic">
        {howToConnect(capture)}
      </EmptyState>
      <SetupSteps key={capture.startedAt} capture={capture} />
    </div>
  )
}
