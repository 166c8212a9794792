import { useState, type ReactNode } from 'react'
import { PAIR_MODES, type PairInfo, type PairSettings } from '../../shared/sync-pairs'
import { call } from '../engine/client'
import { LocationField } from '../locations/location-field'
import { Dialog } from '../ui/dialog'
import { Choice, Segmented, SelectField, TextField } from '../ui/fields'
import { Section } from '../ui/section'
import { formOf, settingsOf, suggestedName, type PairForm } from './pair-form'
import './sync.css'
import { describeInterval, MODES } from './labels'

const INTERVALS = [
  { value: '', label: 'Off' },
  ...[1, 5, 15, 60, 360, 1440].map((minutes) => ({
    value: String(minutes),
    label: describeInterval(minutes).replace(/^every/, 'Every'),
  })),
]
const COMPARISONS = [
  { value: 'size-and-time', label: 'Size and time' },
  { value: 'size', label: 'Size only' },
  { value: 'checksum', label: 'Content (slower)' },
] as const
const STRATEGIES = [
  { value: 'skip', label: 'Ask me' },
  { value: 'keep-both', label: 'Keep both' },
  { value: 'newer', label: 'Keep the newer' },
  { value: 'larger', label: 'Keep the larger' },
  { value: 'source', label: 'Keep the first folder’s' },
  { value: 'dest', label: 'Keep the second folder’s' },
] as const

interface PairDialogProps {
  pairId?: string
  initial: Partial<PairSettings>
  close(pair?: PairInfo): void
}

export function PairDialog({ pairId, initial, close }: PairDialogProps): ReactNode {
  const [form, setForm] = useState(() => formOf(initial))
  const bind = <Key extends keyof PairForm>(
    key: Key,
  ): { value: PairForm[Key]; onChange(value: PairForm[Key]): void } => ({
    value: form[key],
    onChange: (value) => setForm((before) => ({ ...before, [key]: value })),
  })
  const isTwoWay = form.mode === 'two-way'
  const action = {
    label: pairId ? 'Save' : 'Save and compare',
    disabled: form.left.trim() === '' || form.right.trim() === '',
    run: async () => close(await call('sync:savePair', { pairId, settings: settingsOf(form) })),
  }
  return (
    <Dialog title={pairId ? 'Pair settings' : 'New sync pair'} width={560} action={action} onClose={close}>
      <LocationField
        label={isTwoWay ? 'First folder' : 'Source'}
        what="folder"
        placeholder="A folder, or NAME:path on a connection"
        {...bind('left')}
      />
      <LocationField
        label={isTwoWay ? 'Second folder' : 'Destination'}
        what="folder"
        placeholder="A folder, or NAME:path on a connection"
        {...bind('right')}
      />
      <div className="field">
        <Segmented
          label="Mode"
          options={PAIR_MODES.map((value) => ({ value, ...MODES[value] }))}
          {...bind('mode')}
        />
        <span className="hint">{MODES[form.mode].meaning}</span>
      </div>
      <div className="sync-fields">
        <TextField label="Name" placeholder={suggestedName(form)} {...bind('name')} />
        <SelectField label="Timer" options={INTERVALS} {...bind('everyMinutes')} />
      </div>
      <Choice
        label="Sync when a local folder changes"
        hint="This and the timer start after your first sync, and work while Wharf is open."
        checked={form.onChange}
        onChange={bind('onChange').onChange}
      />
      <div className="sync-more">
        <Section title="Filters and limits" startClosed>
          <div className="sync-fields">
            <TextField
              label="Only files like"
              placeholder="All files"
              hint="Such as *.yaml, docs/"
              {...bind('include')}
            />
            <TextField
              label="Leave out"
              placeholder="Nothing"
              hint="Such as node_modules, *.tmp"
              {...bind('exclude')}
            />
            <div className="sync-fields">
              <TextField label="Smallest size" placeholder="Any" hint="Such as 1k" {...bind('minSize')} />
              <TextField label="Largest size" placeholder="Any" hint="Such as 2G" {...bind('maxSize')} />
            </div>
            <div className="sync-fields">
              <TextField label="Older than" placeholder="Any" hint="Such as 5m" {...bind('minAge')} />
              <TextField label="Newer than" placeholder="Any" hint="Such as 30d" {...bind('maxAge')} />
            </div>
            <TextField
              label="Speed limit"
              placeholder="None"
              hint="Bytes a second, such as 5M"
              {...bind('speed')}
            />
            <TextField label="Days to keep replaced files" inputMode="numeric" {...bind('keepDays')} />
            <SelectField label="Compare by" options={COMPARISONS} {...bind('compare')} />
            {isTwoWay && <SelectField label="In a conflict" options={STRATEGIES} {...bind('conflict')} />}
          </div>
        </Section>
      </div>
    </Dialog>
  )
}
