import { Route } from 'lucide-react'
import { useMemo, useState, type KeyboardEvent, type ReactNode } from 'react'
import { CopyButton } from '../../../ui/copy-button'
import { useDebounced } from '../../../ui/use-debounced'
import { useShownExchange } from '../context'
import { DepartureNotes, SchemaType, useFieldSchema } from '../field-schema'
import { lineOfPathText, pathTextOf, valueTextOf } from './paths'
import type { Code } from './use-code'

/** So that holding an arrow key asks the engine nothing. */
const REST_MS = 80

/** Names the value at the cursor and says what the spec makes of it. Typing a path goes there. */
export function PathBar({ code }: { code: Code }): ReactNode {
  const { outline, cursor } = code
  const { conformance } = useShownExchange()
  const [draft, setDraft] = useState<{ text: string; isUnknown?: boolean }>()
  const line = cursor === undefined ? undefined : outline.ownerOf(outline.lineAt(cursor))
  const path = useMemo(() => (line === undefined ? '' : pathTextOf(outline, line)), [outline, line])

  function onKeyDown(event: KeyboardEvent<HTMLInputElement>): void {
    if (event.key !== 'Enter' && event.key !== 'Escape') return
    event.preventDefault()
    if (event.key === 'Enter' && draft) {
      const found = lineOfPathText(outline, draft.text)
      if (found === undefined) return setDraft({ ...draft, isUnknown: true })
      code.jumpTo(outline.starts[found]!)
    }
    event.currentTarget.closest('footer')!.parentElement!.querySelector<HTMLElement>('.code-view')!.focus()
  }

  return (
    <footer className="path-bar">
      {conformance && line !== undefined && code.placeOf(line) && <SchemaLine code={code} line={line} />}
      <div className="row">
        <input
          className="mono"
          aria-label="Path"
          aria-invalid={draft?.isUnknown}
          placeholder={`Go to a path, such as ${outline.language === 'xml' ? '/list/item[2]' : 'items[0].id'}`}
          spellCheck={false}
          autoComplete="off"
          value={draft?.text ?? path}
          onChange={({ target }) => setDraft({ text: target.value })}
          onBlur={() => setDraft(undefined)}
          onKeyDown={onKeyDown}
        />
        {draft?.isUnknown && (
          <span className="toned small" data-tone="danger" role="alert">
            Nothing is there
          </span>
        )}
        {line !== undefined && (
          <>
            <CopyButton icon={Route} text={path} label="Copy the path" />
            <CopyButton text={() => valueTextOf(outline, line)} label="Copy the value" />
          </>
        )}
      </div>
    </footer>
  )
}

function SchemaLine({ code, line }: { code: Code; line: number }): ReactNode {
  const hasRested = useDebounced(line, REST_MS) === line
  const schema = useFieldSchema(hasRested ? code.placeOf(line) : undefined)
  const departures = code.departures.get(line)
  return (
    <div className="schema-line" role="status" aria-label="What the spec says">
      {departures ? (
        <DepartureNotes departures={departures} />
      ) : schema ? (
        <>
          <SchemaType schema={schema} />
          <span className="muted truncate">
            {schema.description ?? schema.rules.map((rule) => rule.join(' ')).join(' · ')}
          </span>
        </>
      ) : (
        schema === null && <span className="muted">The spec says nothing of this value.</span>
      )}
    </div>
  )
}
