import { Plus, X } from 'lucide-react'
import type { ReactNode } from 'react'
import { WharfError } from '../../shared/errors'
import type { Field as FieldSpec } from '../../shared/storage'
import { Button, IconButton } from '../ui/button'
import { Choice, Field, SelectField, TextField } from '../ui/fields'
import { attempt } from '../ui/toasts'
import { LocationField } from '../locations/location-field'
import { pickLocation } from '../locations/pick-location'

interface SettingFieldProps {
  field: FieldSpec
  /** Absent for a secret that is saved and has not been touched. */
  value: string | undefined
  placeholder?: string
  isSaved: boolean
  onChange(value: string): void
}

/** The control for one setting of a connection, by its kind. */
export function SettingField({
  field,
  value,
  placeholder: example,
  isSaved,
  onChange,
}: SettingFieldProps): ReactNode {
  const { label, kind, help: hint, choices = [] } = field
  const common = { label, hint, value: value ?? '', onChange }
  const placeholder = example ?? field.placeholder ?? field.default
  switch (kind) {
    case 'flag':
      return (
        <Choice
          label={label}
          hint={hint}
          checked={(value ?? field.default) === 'true'}
          onChange={(isOn) => onChange(String(isOn))}
        />
      )
    case 'choice':
      return <SelectField {...common} value={value ?? field.default ?? ''} options={choices} />
    case 'file':
    case 'folder':
      return <LocationField {...common} what={kind} placeholder={placeholder} />
    case 'locations':
      return <LocationList {...common} />
    case 'secret': {
      const isKept = isSaved && value === undefined
      const forget = (
        <button type="button" className="link-button" onClick={() => onChange('')}>
          Forget the saved one
        </button>
      )
      return (
        <TextField
          {...common}
          type="password"
          hint={isKept ? forget : hint}
          placeholder={isKept ? 'Saved' : placeholder}
        />
      )
    }
    default:
      return <TextField {...common} placeholder={placeholder} />
  }
}

function LocationList({
  label,
  value,
  onChange,
}: {
  label: string
  value: string
  onChange(value: string): void
}): ReactNode {
  const locations = value.split(',').filter(Boolean)
  const add = async (): Promise<void> => {
    const chosen = await pickLocation({ what: 'folder', title: 'Add a location', action: 'Add' })
    if (chosen?.includes(','))
      throw new WharfError(
        'bad-input',
        'A location in this list cannot hold a comma. Make a connection to that folder, and add that.',
      )
    if (chosen && !locations.includes(chosen)) onChange([...locations, chosen].join(','))
  }
  return (
    <Field label={label} hint="Files are read from the first that answers.">
      {(control) => (
        <div className="card location-list">
          {locations.map((location) => (
            <div key={location} className="row">
              <span className="grow truncate" title={location}>
                {location}
              </span>
              <IconButton
                icon={X}
                size="small"
                label={`Remove ${location}`}
                onClick={() => {
                  onChange(locations.filter((other) => other !== location).join(','))
                  document.getElementById(control.id)?.focus()
                }}
              />
            </div>
          ))}
          <Button
            {...control}
            aria-label="Add a location"
            variant="quiet"
            icon={Plus}
            onClick={() => attempt(add)}
          >
            Add a location…
          </Button>
        </div>
      )}
    </Field>
  )
}
