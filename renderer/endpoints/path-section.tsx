import { Pencil } from 'lucide-react'
import { useEffect, useRef, type ReactNode, type Ref } from 'react'
import { parameterName, template, type Correction, type PathSegment } from '../../shared/calls/endpoints'
import { isDoubtful, templateOfSegments } from '../../shared/endpoints'
import { WharfError } from '../../shared/errors'
import { flipSegment, renameParameter, setMultiSegment, setTemplate } from '../../shared/path-corrections'
import { IconButton } from '../ui/button'
import { promptForText } from '../ui/prompts'
import { Section } from '../ui/section'
import { LiteralEvidence, nameOfSegment, ParameterEvidence } from './segment-evidence'

interface PathSectionProps {
  segments: PathSegment[]
  /** The index of a segment that gets the focus. */
  sought?: number
  onCorrect(...corrections: Correction[]): void
}

export function PathSection({ segments, sought, onCorrect }: PathSectionProps): ReactNode {
  const buttons = useRef<(HTMLButtonElement | null)[]>([])
  useEffect(() => buttons.current[sought ?? -1]?.focus(), [sought])
  const doubtfulFirst = [...segments.entries()].sort(
    ([, a], [, b]) => Number(isDoubtful(b)) - Number(isDoubtful(a)),
  )
  const flip = (index: number, value?: string): void => {
    // The button that has the focus may be about to go.
    buttons.current[index]?.focus()
    onCorrect(flipSegment(segments, index, value))
  }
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
              onFlip={() => flip(index)}
            />
          ))}
        </div>
        {doubtfulFirst.map(([index, segment]) =>
          segment.isParameter ? (
            <ParameterEvidence
              key={index}
              segment={segment}
              onRename={() => rename(segments, index, onCorrect)}
              onSpan={(spans) => onCorrect(setMultiSegment(segments, index, spans))}
              onSplit={(value) => flip(index, value)}
            />
          ) : (
            isDoubtful(segment) && (
              <LiteralEvidence key={index} segment={segment} onFlip={() => flip(index)} />
            )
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
      onCorrect(...setTemplate(segments, data))
    },
  })
}

function rename(segments: PathSegment[], index: number, onCorrect: PathSectionProps['onCorrect']): void {
  const initial = /\{(.*)\}/.exec(segments[index]!.text)![1]!
  void promptForText({
    title: 'Rename the parameter',
    description: 'It gets this name in every path that starts the same way.',
    label: 'Name',
    action: 'Rename',
    initial,
    apply(text) {
      const { data: name, error } = parameterName.safeParse(text.replace(/^\{(.*)\}$/, '$1'))
      if (error) throw new WharfError('bad-input', `The name ${error.issues[0]!.message}.`)
      if (name === initial) return
      if (segments.some((segment) => segment.text.includes(`{${name}}`)))
        throw new WharfError('bad-input', `Another parameter of this path is named “${name}”.`)
      onCorrect(renameParameter(segments, index, name))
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
  const name = nameOfSegment(segment)
  const action = `Make ${name} ${isParameter ? 'a literal' : 'a parameter'}`
  return (
    <span className="segment-step">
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
          // The second click of a double click might flip it back.
          onClick={({ detail }) => isCorrectable && detail < 2 && onFlip()}
        >
          {name}
        </button>
      )}
    </span>
  )
}
