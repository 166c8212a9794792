import { ArrowDown, ArrowUp } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import { readEventStream } from '../../../shared/bodies/event-stream'
import type { Body, WebSocketFrame } from '../../../shared/exchange'
import { formatBytes, formatCount } from '../../../shared/format'
import { isJson } from '../../../shared/json-text'
import { Section } from '../../ui/section'
import { ShowMore, HexView, TextView } from './plain'
import { bytesOf } from './readers'

const FIRST_MESSAGES = 100
const PREVIEW_CHARACTERS = 200

export function FramesSection({ frames }: { frames: WebSocketFrame[] }): ReactNode {
  return (
    <Section title="Messages" note={formatCount(frames.length)}>
      {frames.length === 0 && <p className="hint">No message has passed.</p>}
      <ShowMore total={frames.length} first={FIRST_MESSAGES} unit={formatCount}>
        {(count) =>
          frames.slice(0, count).map(({ direction, time, body }, index) => (
            <Message key={index} body={body} note={time === undefined ? '' : clockTime(time)}>
              {direction === 'sent' ? (
                <ArrowUp className="toned" data-tone="success" role="img" aria-label="Sent" />
              ) : (
                <ArrowDown className="toned" data-tone="info" role="img" aria-label="Received" />
              )}
            </Message>
          ))
        }
      </ShowMore>
    </Section>
  )
}

export function EventsView({ text }: { text: string }): ReactNode {
  const events = useMemo(() => [...readEventStream(text)], [text])
  return (
    <ShowMore total={events.length} first={FIRST_MESSAGES} unit={formatCount}>
      {(count) =>
        events.slice(0, count).map(({ otherLines, data = '' }, index) => (
          <Message key={index} body={{ text: data }} note={otherLines.join(' · ')}>
            <span className="hint numeric">{index + 1}</span>
          </Message>
        ))
      }
    </ShowMore>
  )
}

/** One line, which opens to the whole message. */
function Message({ body, note, children }: { body: Body; note: string; children: ReactNode }): ReactNode {
  const [isOpen, setOpen] = useState(false)
  const { text = '' } = body
  return (
    <details className="message" onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>
        {children}
        <code className="grow truncate">
          {body.encoding ? `Binary, ${formatBytes(bytesOf(body).length)}` : text.slice(0, PREVIEW_CHARACTERS)}
        </code>
        <span className="hint numeric truncate" title={note}>
          {note}
        </span>
      </summary>
      {isOpen && (body.encoding ? <HexView body={body} /> : <TextView text={text} isJson={isJson(text)} />)}
    </details>
  )
}

function clockTime(time: number): string {
  const date = new Date(time)
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`
}
