import type { ReactNode } from 'react'
import { LocationField } from '../locations/location-field'
import { Button } from '../ui/button'
import { Choice, Field, TextField } from '../ui/fields'
import { attempt } from '../ui/toasts'
import { chooseAuthority } from './actions'
import type { FieldsProps, StartForm } from './start-form'

/** Summarises the options that matter, for when their section is collapsed. */
export function describeMore({ insecure, insecureHosts, output, maxSamples }: StartForm): string {
  return [
    insecure && 'certificates not verified',
    !insecure && insecureHosts && `${insecureHosts} not verified`,
    output && 'whole exchanges written to a folder',
    maxSamples && `stops after ${maxSamples}`,
  ]
    .filter(Boolean)
    .join(' · ')
}

export function MoreOptions({ form, change, canName }: FieldsProps & { canName: boolean }): ReactNode {
  return (
    <div className="stack">
      <div className="start-pair">
        {canName && (
          <TextField
            label="Session name"
            placeholder="Automatic"
            maxLength={200}
            value={form.name}
            onChange={(name) => change({ name })}
          />
        )}
        <TextField
          label="Stop after this many exchanges"
          placeholder="No limit"
          inputMode="numeric"
          value={form.maxSamples}
          onChange={(maxSamples) => change({ maxSamples })}
        />
      </div>
      {form.mode === 'forward' && (
        <>
          <TextField
            label="Hosts to pass through"
            hint="Never decrypted or recorded, as for clients that pin a certificate."
            value={form.passThrough}
            onChange={(passThrough) => change({ passThrough })}
          />
          <Choice
            label="Block the hosts that are in neither list"
            checked={form.blockOthers}
            onChange={(blockOthers) => change({ blockOthers })}
          />
        </>
      )}
      <LocationField
        label="Also write to a folder or bucket"
        hint="Whole exchanges with credentials masked, as a compressed file each minute."
        what="folder"
        value={form.output}
        onChange={(output) => change({ output })}
      />
      <AuthorityField form={form} change={change} />
      {!form.insecure && (
        <TextField
          label="Hosts whose certificates are not verified"
          placeholder="None"
          value={form.insecureHosts}
          onChange={(insecureHosts) => change({ insecureHosts })}
        />
      )}
      <Choice
        label="Do not verify any certificate"
        hint="Anyone on the way could then read and change the traffic."
        checked={form.insecure}
        onChange={(insecure) => change({ insecure })}
      />
    </div>
  )
}

function AuthorityField({ form, change }: FieldsProps): ReactNode {
  const choose = async (): Promise<void> => {
    const upstreamCaFile = await chooseAuthority()
    if (upstreamCaFile) change({ upstreamCaFile })
  }
  return (
    <Field
      label="Further certificate authority to trust"
      hint="A PEM or DER file, for an API with a private certificate."
    >
      {(control) => (
        <div className="row">
          <input
            className="input"
            spellCheck={false}
            {...control}
            value={form.upstreamCaFile}
            onChange={({ target }) => change({ upstreamCaFile: target.value })}
          />
          <Button aria-describedby={control.id} onClick={() => attempt(choose)}>
            Choose…
          </Button>
        </div>
      )}
    </Field>
  )
}
