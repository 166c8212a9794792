import { ChevronRight } from 'lucide-react'
import type { ReactNode } from 'react'
import type { MessageSchema } from '../../shared/calls/endpoints'
import { plural } from '../../shared/format'
import { Section } from '../ui/section'

const DIRECTIONS = [
  ['sent', 'Sent by the client'],
  ['received', 'Received from the server'],
] as const

const FORMATS: Record<MessageSchema['format'], string> = {
  json: 'JSON',
  batch: 'JSON, in a list',
  tuple: 'JSON list',
  reply: 'JSON-RPC reply',
  'socket.io': 'Socket.IO',
  packet: 'Socket.IO packet',
  text: 'Text',
  binary: 'Binary',
}

/** The kinds of message of a WebSocket. Each opens to its schema. */
export function MessagesSection({ messages }: { messages: MessageSchema[] }): ReactNode {
  return (
    <Section title="WebSocket messages" note={messages.length > 0 && plural(messages.length, 'kind')}>
      <div className="stack">
        {messages.length === 0 && (
          <p className="muted">The connection was opened, but no message was recorded.</p>
        )}
        {DIRECTIONS.map(([direction, title]) => (
          <Direction
            key={direction}
            title={title}
            kinds={messages.filter((each) => each.direction === direction)}
          />
        ))}
      </div>
    </Section>
  )
}

/** What all the kinds have in common is said once. */
function Direction({ title, kinds }: { title: string; kinds: MessageSchema[] }): ReactNode {
  if (kinds.length === 0) return null
  const [note, ...otherNotes] = new Set(kinds.map(noteOn))
  return (
    <div className="list-group" role="group" aria-label={title}>
      <h3>
        {title} <span className="muted">{otherNotes.length === 0 && note}</span>
      </h3>
      {kinds.map((kind) => (
        <details key={kind.name} className="message-kind">
          <summary className="list-button">
            <ChevronRight />
            <span className="mono truncate">{kind.name}</span>
            <span className="hint grow truncate">{otherNotes.length > 0 && noteOn(kind)}</span>
            <span className="hint numeric">{plural(kind.samples, 'message')}</span>
          </summary>
          <pre className="code-block">{kind.yaml}</pre>
        </details>
      ))}
    </div>
  )
}

function noteOn({ name, format, discriminator = '' }: MessageSchema): string {
  if (name === format) return ''
  return /^\D/.test(discriminator) ? `${FORMATS[format]}, named by ${discriminator}` : FORMATS[format]
}
