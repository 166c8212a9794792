import type { ReactNode } from 'react'
import { Field } from '../ui/fields'

interface CodeFieldProps {
  label: string
  hint?: ReactNode
  placeholder?: string
  rows: number
  value: string
  onChange(value: string): void
}

export function CodeField({ label, hint, onChange, ...rest }: CodeFieldProps): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <textarea
          className="input mono"
          spellCheck={false}
          {...control}
          {...rest}
          onChange={({ target }) => onChange(target.value)}
        />
      )}
    </Field>
  )
}
