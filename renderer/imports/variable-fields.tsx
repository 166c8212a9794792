import type { ReactNode } from 'react'
import { isSecretName } from '../../shared/secrets'
import type { CollectionVariable } from '../../shared/traffic-files'
import { TextField } from '../ui/fields'

interface VariableFieldsProps {
  variables: CollectionVariable[]
  /** What has been typed, by name. */
  values: ReadonlyMap<string, string>
  onChange(values: ReadonlyMap<string, string>): void
}

const ADDRESS_NAME = /url|host|server|domain|endpoint|base/i

export function VariableFields({ variables, values, onChange }: VariableFieldsProps): ReactNode {
  // The address matters most to a description, so it comes first.
  const ordered = [
    ...variables.filter(({ name }) => ADDRESS_NAME.test(name)),
    ...variables.filter(({ name }) => !ADDRESS_NAME.test(name)),
  ]
  return ordered.map(({ name, value = '', ownValue }) => (
    <TextField
      key={name}
      label={name}
      type={isSecretName(name) ? 'password' : 'text'}
      placeholder={placeholderFor(name, ownValue)}
      value={values.get(name) ?? value}
      onChange={(typed) => onChange(new Map(values).set(name, typed))}
    />
  ))
}

function placeholderFor(name: string, ownValue: string | undefined): string | undefined {
  if (isSecretName(name)) return ownValue ? 'Set in the collection' : 'Not needed for a description'
  if (ownValue) return `${ownValue} (from the collection)`
  return /url/i.test(name) ? 'https://api.example.com' : undefined
}
