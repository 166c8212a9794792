import { Pencil } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { templateOfSegments, type PathSegment } from '../../shared/endpoints'
import { Button, IconButton } from '../ui/button'
import { Choice } from '../ui/fields'

export function nameOfSegment(segment: PathSegment): string {
  return templateOfSegments([segment]).replace(/^\//, '')
}

/** For a literal that might be a parameter. */
export function LiteralEvidence({ segment, onFlip }: { segment: PathSegment; onFlip(): void }): ReactNode {
  const name = nameOfSegment(segment)
  return (
    <div className="evidence" role="group" aria-label={`Why ${name} is a literal`}>
      <div className="row">
        <span className="mono truncate grow">{name}</span>
        <Button size="small" onClick={onFlip}>
          Make a parameter
        </Button>
      </div>
      <p>It may be a parameter, but is taken for a literal. {segment.reasons.join(' ')}</p>
    </div>
  )
}

export function ParameterEvidence({
  segment,
  onRename,
  onSpan,
  onSplit,
}: {
  segment: PathSegment
  onRename(): void
  onSpan(spans: boolean): void
  onSplit(value: string): void
}): ReactNode {
  const name = nameOfSegment(segment)
  return (
    <div className="evidence" role="group" aria-label={`Why ${name} is a parameter`}>
      <div className="row">
        <span className="mono template-parameter truncate">{name}</span>
        {segment.text.split('{').length === 2 && (
          <IconButton icon={Pencil} size="small" label={`Rename ${name}`} onClick={onRename} />
        )}
        <span className="grow" />
        {/^\/\{[^}]*\}$/.test(segment.text) && (
          <Choice label="Spans segments" checked={Boolean(segment.isMultiSegment)} onChange={onSpan} />
        )}
      </div>
      <p>{segment.reasons.join(' ')}</p>
      {segment.values.length > 0 && (
        <div className="segments">
          {segment.values.map((value) => (
            <button
              key={value}
              type="button"
              className="segment"
              data-size="small"
              aria-label={`Make only ${value} a literal`}
              title={`Make only ${value} a literal`}
              onClick={({ detail }) => detail < 2 && onSplit(value)}
            >
              {value}
            </button>
          ))}
        </div>
      )}
      {segment.hasMoreValues && (
        <OtherValue name={name} mayHoldSlashes={Boolean(segment.isMultiSegment)} onSplit={onSplit} />
      )}
    </div>
  )
}

/** For values that are too many to list. */
function OtherValue({
  name,
  mayHoldSlashes,
  onSplit,
}: {
  name: string
  mayHoldSlashes: boolean
  onSplit(value: string): void
}): ReactNode {
  const [typed, setTyped] = useState('')
  const value = typed.trim()
  const isSegment = /^[^/?#{}][^?#{}]*$/.test(value) && (mayHoldSlashes || !value.includes('/'))
  return (
    <form
      className="row"
      onSubmit={(event) => {
        event.preventDefault()
        if (!isSegment) return
        onSplit(value)
        setTyped('')
      }}
    >
      <input
        className="input grow mono"
        aria-label={`A value of ${name}`}
        placeholder="A value, as in the URL"
        autoComplete="off"
        spellCheck={false}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
      <Button type="submit" disabled={!isSegment}>
        Make a literal
      </Button>
    </form>
  )
}
