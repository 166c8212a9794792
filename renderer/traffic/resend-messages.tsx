import { useState, type ReactNode } from 'react'
import type { Body } from '../../shared/exchange'
import { plural } from '../../shared/format'
import { Choice, Field } from '../ui/fields'

interface MessagesProps {
  /** What the client sent on the recorded connection. */
  recorded: Body[]
  onChange(messages: Body[]): void
}

/** The messages to send on a WebSocket. They can be edited if each is a line of text. */
export function MessagesField({ recorded, onChange }: MessagesProps): ReactNode {
  const [isSent, setSent] = useState(true)
  if (recorded.some(({ text, encoding }) => encoding || !text || /[\r\n]/.test(text))) {
    return (
      <Choice
        label={`Send its ${plural(recorded.length, 'message')} again`}
        hint="Not all are a line of text, so they go as they were recorded."
        checked={isSent}
        onChange={(checked) => {
          setSent(checked)
          onChange(checked ? recorded : [])
        }}
      />
    )
  }
  return (
    <Field label="Messages" hint="One on each line. They are sent as soon as the connection is open.">
      {(control) => (
        <textarea
          {...control}
          className="input mono"
          rows={6}
          wrap="off"
          spellCheck={false}
          defaultValue={recorded.map(({ text }) => text).join('\n')}
          onChange={({ target }) =>
            onChange(target.value.split('\n').flatMap((text) => (text ? [{ text }] : [])))
          }
        />
      )}
    </Field>
  )
}
