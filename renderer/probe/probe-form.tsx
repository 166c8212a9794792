import type { ReactNode } from 'react'
import { create } from 'zustand'
import { PROBE_LIMITS, WRITES_WARNING } from '../../shared/probe'
import { Banner } from '../ui/feedback'
import { Choice, Field, TextField } from '../ui/fields'

export interface ProbeForm {
  target: string
  headers: string
  allowWrites: boolean
  rate: string
  budget: string
}

/** By session, and only in memory, since the headers hold credentials. */
export const useLastForms = create<Record<string, ProbeForm>>(() => ({}))

/** The address is never taken from the recording, and leave to write is asked for each time. */
export function firstForm(sessionId: string): ProbeForm {
  const empty = { target: '', headers: '', rate: '', budget: '' }
  return { ...empty, ...useLastForms.getState()[sessionId], allowWrites: false }
}

export function ProbeFields({
  form,
  onChange,
}: {
  form: ProbeForm
  onChange(form: ProbeForm): void
}): ReactNode {
  return (
    <>
      <TextField
        label="Server"
        placeholder="http://localhost:3000"
        hint="Only this address gets requests. It gets no credentials that were recorded for another host."
        value={form.target}
        onChange={(target) => onChange({ ...form, target })}
      />
      <Field
        label="Headers"
        hint="One on each line. They replace expired or masked credentials, and are not stored."
      >
        {(control) => (
          <textarea
            className="input mono probe-headers"
            rows={2}
            spellCheck={false}
            placeholder="Authorization: Bearer …"
            {...control}
            value={form.headers}
            onChange={({ target }) => onChange({ ...form, headers: target.value })}
          />
        )}
      </Field>
      <div className="probe-limits">
        <TextField
          label="Requests a second"
          type="number"
          min={0.01}
          step="any"
          placeholder={`${PROBE_LIMITS.rate}, or ${PROBE_LIMITS.loopbackRate} on this computer`}
          value={form.rate}
          onChange={(rate) => onChange({ ...form, rate })}
        />
        <TextField
          label="Most requests"
          type="number"
          min={1}
          placeholder={String(PROBE_LIMITS.budget)}
          value={form.budget}
          onChange={(budget) => onChange({ ...form, budget })}
        />
      </div>
      <Choice
        label="Allow writes"
        hint="It changes and deletes only what it makes itself. Without this, it sends only GET and HEAD."
        checked={form.allowWrites}
        onChange={(allowWrites) => onChange({ ...form, allowWrites })}
      />
      {form.allowWrites && <Banner tone="warning">{WRITES_WARNING}</Banner>}
    </>
  )
}
