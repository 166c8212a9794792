import { useMemo, useState, type ReactNode } from 'react'
import { mediaTypeOf, type Body } from '../../../shared/exchange'
import { formatBytes, formatCount } from '../../../shared/format'
import { isJson, isJsonMediaType } from '../../../shared/json-text'
import { CopyButton } from '../../ui/copy-button'
import { Segmented } from '../../ui/fields'
import { Pairs, Section } from '../../ui/section'
import { EventsView } from './messages'
import { ShowMore, HexView, ImageView, TextView } from './plain'
import { formFields, formParts } from './readers'

type Viewer = 'JSON' | 'Form' | 'Image' | 'Events' | 'Text' | 'Hex'

interface BodyProps {
  title: string
  body: Body
  contentType?: string
  /** Changes with the exchange, so that the viewer starts afresh while the section stays open or closed. */
  bodyKey?: number
  /** More of the body is still to come. */
  isOpen?: boolean
}

const FIRST_FIELDS = 200
const LONGEST_FIELD = 5000
/** A longer body, like one that was cut off, is taken for JSON if it says so. Parsing it would stall the window. */
const LONGEST_CHECKED = 1_000_000

export function BodySection({ title, body, contentType = '', bodyKey, isOpen }: BodyProps): ReactNode {
  const mediaType = mediaTypeOf(contentType)
  const viewers = useMemo(() => viewersFor(body, mediaType), [body, mediaType])
  const [chosen, setChosen] = useState<{ viewer: Viewer; bodyKey?: number }>()
  const viewer =
    chosen && chosen.bodyKey === bodyKey && viewers.includes(chosen.viewer) ? chosen.viewer : viewers[0]
  const facts = [
    mediaType,
    body.size !== undefined && formatBytes(body.size),
    body.truncated && (isOpen ? 'so far' : 'only the start'),
  ]
  return (
    <Section
      title={title}
      note={facts.filter(Boolean).join(' · ')}
      actions={
        body.text && (
          <CopyButton text={body.text} label={body.encoding ? 'Copy as base64' : 'Copy the body'} />
        )
      }
    >
      {viewers.length > 1 && (
        <div className="viewer-choice">
          <Segmented
            label={`View of the ${title.toLowerCase()}`}
            value={viewer!}
            options={viewers.map((value) => ({ value, label: value }))}
            onChange={(value) => setChosen({ viewer: value, bodyKey })}
          />
        </div>
      )}
      {viewer ? (
        <BodyView key={bodyKey} viewer={viewer} body={body} contentType={contentType} />
      ) : (
        <p className="hint">
          {body.text === '' ? 'The body is empty.' : 'The capture did not keep this body.'}
        </p>
      )}
    </Section>
  )
}

/** The best first. */
function viewersFor({ text, encoding, truncated }: Body, mediaType: string): Viewer[] {
  if (!text) return []
  const plain: Viewer[] = encoding ? ['Hex'] : ['Text', 'Hex']
  if (/^image\/[\w.+-]+$/.test(mediaType)) return ['Image', ...plain]
  if (mediaType === 'multipart/form-data') return ['Form', ...plain]
  if (encoding) return plain
  if (mediaType === 'text/event-stream') return ['Events', ...plain]
  const goesByType = truncated || text.length > LONGEST_CHECKED
  if ((goesByType && isJsonMediaType(mediaType) && /^\s*[[{]/.test(text)) || isJson(text))
    return ['JSON', ...plain]
  return mediaType === 'application/x-www-form-urlencoded' ? ['Form', ...plain] : plain
}

function BodyView({
  viewer,
  body,
  contentType,
}: {
  viewer: Viewer
  body: Body
  contentType: string
}): ReactNode {
  switch (viewer) {
    case 'JSON':
    case 'Text':
      return <TextView text={body.text!} isJson={viewer === 'JSON'} />
    case 'Form':
      return <FormView body={body} contentType={contentType} />
    case 'Image':
      return <ImageView body={body} mediaType={mediaTypeOf(contentType)} />
    case 'Events':
      return <EventsView text={body.text!} />
    case 'Hex':
      return <HexView body={body} />
  }
}

function FormView({ body, contentType }: { body: Body; contentType: string }): ReactNode {
  const fields = useMemo((): (readonly [string, string])[] => {
    if (mediaTypeOf(contentType) !== 'multipart/form-data') return formFields(body.text!)
    return formParts(body, contentType).map(
      ({ name, fileName, contentType: type = 'unknown type', bytes }) => [
        name,
        fileName === undefined
          ? new TextDecoder().decode(bytes)
          : `File “${fileName}”, ${type}, ${formatBytes(bytes.length)}`,
      ],
    )
  }, [body, contentType])
  if (fields.length === 0) return <p className="hint">No field could be read from this form.</p>
  const shortened = (value: string): string =>
    value.length > LONGEST_FIELD ? `${value.slice(0, LONGEST_FIELD)}…` : value
  return (
    <ShowMore total={fields.length} first={FIRST_FIELDS} unit={formatCount}>
      {(count) => (
        <Pairs mono pairs={fields.slice(0, count).map(([name, value]) => [name, shortened(value)])} />
      )}
    </ShowMore>
  )
}
