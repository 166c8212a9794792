import { useState, type ReactNode } from 'react'
import type { TrafficScan } from '../../shared/calls/masking'
import { toWharfError } from '../../shared/errors'
import type { ExampleMode } from '../../shared/secrets/personal/kinds'
import { call } from '../engine/client'
import { useCall } from '../engine/use-call'
import { useJob } from '../engine/use-job'
import { Banner } from '../ui/feedback'
import { SelectField } from '../ui/fields'
import { ScanReport } from './scan-report'
import { SecretNames } from './secret-names'
import './masking.css'

interface MaskingPanelProps {
  sessionId: string
  /** For an export or a site. Without it the panel is about the spec, whose choice of examples the session keeps. */
  traffic?: Omit<TrafficScan, 'sessionId'> & { onExamples(examples: ExampleMode): void }
}

export const MASKING_DIALOG_WIDTH = 600

const SAFE_HINT = 'Names, addresses, phone numbers and the like become made-up values of the same form.'
const REAL_HINT = 'Names, addresses, phone numbers and the like stay as they were recorded.'
const CHOICES = {
  spec: [
    { value: 'safe', label: 'With made-up personal data', hint: SAFE_HINT },
    { value: 'real', label: 'With real personal data', hint: REAL_HINT },
    { value: 'none', label: 'No examples', hint: 'Only the examples that you wrote stay.' },
  ],
  traffic: [
    {
      value: 'safe',
      label: 'Replace with made-up values',
      hint: 'Each person gets one made-up name, address and so on, throughout.',
    },
    { value: 'none', label: 'Mask like secrets', hint: 'Each value reads REDACTED, so formats are lost.' },
    { value: 'real', label: 'Keep', hint: REAL_HINT },
  ],
} as const

/** Says what is masked before something leaves the app, and lets the user mask more. */
export function MaskingPanel({ sessionId, traffic }: MaskingPanelProps): ReactNode {
  const settings = useCall('masking:settings', { sessionId })
  const [changes, setChanges] = useState(0)
  const [failure, setFailure] = useState<string>()
  const scan = useJob(`${traffic?.examples} ${changes}`, () =>
    traffic
      ? call('masking:scanTraffic', { sessionId, seqs: traffic.seqs, examples: traffic.examples })
      : call('masking:scanSpec', { sessionId }),
  )

  /** Says whether it worked. */
  async function change(work: Promise<void>): Promise<boolean> {
    const message = await work.then(
      () => undefined,
      (thrown) => toWharfError(thrown).message,
    )
    setFailure(message)
    settings.reload()
    if (!message) setChanges((count) => count + 1)
    return !message
  }
  const addSecret = (name: string): Promise<boolean> => change(call('masking:addSecret', { sessionId, name }))

  const choices = CHOICES[traffic ? 'traffic' : 'spec']
  const examples = traffic?.examples ?? settings.data?.examples ?? 'safe'
  return (
    <>
      <SelectField<ExampleMode>
        label={traffic ? 'Personal data' : 'Examples'}
        hint={choices.find(({ value }) => value === examples)!.hint}
        value={examples}
        options={choices}
        onChange={
          traffic?.onExamples ??
          ((chosen) => change(call('masking:setExamples', { sessionId, examples: chosen })))
        }
      />
      <ScanReport scan={scan} isSpec={!traffic} onMask={addSecret} />
      {settings.data && (
        <SecretNames
          settings={settings.data}
          onAdd={addSecret}
          onRemove={(name) => change(call('masking:removeSecret', { sessionId, name }))}
        />
      )}
      {failure && <Banner tone="danger">{failure}</Banner>}
    </>
  )
}
