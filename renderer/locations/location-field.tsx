import type { ReactNode } from 'react'
import { Button } from '../ui/button'
import { Field } from '../ui/fields'
import { attempt } from '../ui/toasts'
import type { PickOptions } from './location-picker'
import { pickLocation } from './pick-location'

interface LocationFieldProps extends Pick<PickOptions, 'what' | 'name'> {
  label: string
  hint?: ReactNode
  placeholder?: string
  value: string
  onChange(location: string): void
}

/** A location that can be typed or chosen. */
export function LocationField({
  label,
  hint,
  placeholder,
  value,
  onChange,
  what,
  name,
}: LocationFieldProps): ReactNode {
  const choose = async (): Promise<void> => {
    const chosen = await pickLocation({ what, name, title: label, start: value || undefined })
    if (chosen) onChange(chosen)
  }
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <div className="row">
          <input
            className="input"
            spellCheck={false}
            autoComplete="off"
            placeholder={placeholder}
            {...control}
            value={value}
            onChange={({ target }) => onChange(target.value)}
          />
          <Button aria-describedby={control.id} onClick={() => attempt(choose)}>
            Choose…
          </Button>
        </div>
      )}
    </Field>
  )
}
