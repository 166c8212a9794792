import { X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { MaskingSettings } from '../../shared/calls/masking'
import { Button, IconButton } from '../ui/button'
import { Field } from '../ui/fields'

interface SecretNamesProps {
  settings: MaskingSettings
  /** Says whether it worked. */
  onAdd(name: string): Promise<boolean>
  onRemove(name: string): unknown
}

export function SecretNames({ settings: { secrets, file }, onAdd, onRemove }: SecretNamesProps): ReactNode {
  const [name, setName] = useState('')
  const canAdd = /[\p{L}\d]/u.test(name)
  async function add(): Promise<void> {
    if (canAdd && (await onAdd(name))) setName('')
  }

  return (
    <Field
      label="Also mask"
      hint={`These names hold for the spec, exports, sites and captures. They are kept ${file ? `in ${file}` : 'with this session'}.`}
    >
      {(control) => (
        <>
          <div className="row">
            <input
              className="input grow"
              placeholder="Name of a field, header or parameter"
              autoComplete="off"
              spellCheck={false}
              maxLength={200}
              {...control}
              value={name}
              onChange={({ target }) => setName(target.value)}
              onKeyDown={(event) => {
                if (event.key !== 'Enter') return
                // Enter would also run the dialog's action.
                event.preventDefault()
                void add()
              }}
            />
            <Button disabled={!canAdd} onClick={add}>
              Add
            </Button>
          </div>
          {secrets.length > 0 && (
            <ul className="masking-names" aria-label="Names that are masked">
              {secrets.map((secret) => (
                <li key={secret}>
                  <span className="mono truncate">{secret}</span>
                  <IconButton
                    icon={X}
                    size="small"
                    label={`Stop masking ${secret}`}
                    onClick={() => onRemove(secret)}
                  />
                </li>
              ))}
            </ul>
          )}
        </>
      )}
    </Field>
  )
}
