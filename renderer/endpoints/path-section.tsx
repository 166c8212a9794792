import { Pencil } from 'lucide-react'
import { useRef, useState, type ReactNode, type Ref } from 'react'
import { template, type Correction, type PathSegment } from '../../shared/calls/endpoints'
import { templateOfSegments } from '../../shared/endpoints'
import { WharfError } from '../../shared/errors'
import { flipSegment, setMultiSegment, setTemplate } from '../../shared/path-corrections'
import { Button, IconButton } from '../ui/button'
import { Choice } from '../ui/fields'
import { promptForText } from '../ui/prompts'
import { Section } from '../ui/section'

interface PathSectionProps {
  segments: PathSegment[]
  onCorrect(correction: Correction): void
}

export function PathSection({ segments, onCorrect }: PathSectionProps): ReactNode {
  const buttons = useRef<(HTMLButtonElement | null)[]>([])
  return (
    <Section
      title="Path"
      note="Choose a segment to change what it is"
      actions={
        <IconButton
          icon={Pencil}
          label="Edit the template"
          onClick={() => editTemplate(segments, onCorrect)}
        />
      }
    >
      <div className="stack">
        <div className="segments" role="group" aria-label="Segments">
          {segments.map((segment, index) => (
            <Segment
              key={index}
              ref={(button) => void (buttons.current[index] = button)}
              segment={segment}
              onFlip={() => onCorrect(flipSegment(segments, index))}
            />
          ))}
        </div>
        {segments.map(
          (segment, index) =>
            segment.isParameter && (
              <ParameterEvidence
                key={index}
                segment={segment}
                onSpan={(spans) => onCorrect(setMultiSegment(segments, index, spans))}
                onSplit={(value) => {
                  // The focused button is about to be removed.
                  buttons.current[index]?.focus()
                  onCorrect(flipSegment(segments, index, value))
                }}
              />
            ),
        )}
      </div>
    </Section>
  )
}

function editTemplate(segments: PathSegment[], onCorrect: PathSectionProps['onCorrect']): void {
  void promptForText({
    title: 'Edit the template',
    description:
      'Write {name} for a parameter, and {+name} for one that spans segments. Every request that fits the template goes to it.',
    label: 'Template',
    action: 'Apply',
    initial: templateOfSegments(segments),
    apply(text) {
      const { data, error } = template.safeParse(text.trim())
      if (error) throw new WharfError('bad-input', `The template ${error.issues[0]!.message}.`)
      for (const correction of setTemplate(segments, data)) onCorrect(correction)
    },
  })
}

interface SegmentProps {
  ref: Ref<HTMLButtonElement>
  segment: PathSegment
  onFlip(): void
}

function Segment({ ref, segment, onFlip }: SegmentProps): ReactNode {
  const { text, isParameter, isCorrectable, reasons } = segment
  const name = templateOfSegments([segment]).replace(/^\//, '')
  const action = `Make ${name} ${isParameter ? 'a literal' : 'a parameter'}`
  return (
    <>
      {text.startsWith('/') && <span className="muted">/</span>}
      {name && (
        <button
          ref={ref}
          type="button"
          className="segment"
          data-tone={isParameter ? 'accent' : 'neutral'}
          aria-label={isCorrectable ? action : name}
          aria-disabled={!isCorrectable}
          title={[isCorrectable ? `${action}.` : 'This cannot be changed.', ...reasons].join('\n')}
          onClick={isCorrectable ? onFlip : undefined}
        >
          {name}
        </button>
      )}
    </>
  )
}

function ParameterEvidence({
  segment,
  onSpan,
  onSplit,
}: {
  segment: PathSegment
  onSpan(spans: boolean): void
  onSplit(value: string): void
}): ReactNode {
  const name = templateOfSegments([segment]).replace(/^\//, '')
  return (
    <div className="evidence" role="group" aria-label={`Why ${name} is a parameter`}>
      <div className="row">
        <span className="mono template-parameter truncate grow">{name}</span>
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
              onClick={() => onSplit(value)}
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
