import { ChevronRight } from 'lucide-react'
import type { ReactNode } from 'react'
import type { MessageSchema } from '../../shared/calls/endpoints'
import { formatCount, plural } from '../../shared/format'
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
        {DIRECTIONS.map(([direction, title]) => {
          const kinds = messages.filter((each) => each.direction === direction)
          return (
            kinds.length > 0 && (
              <div key={direction} className="list-group" role="group" aria-label={title}>
                <h3>{title}</h3>
                {kinds.map((kind) => (
                  <MessageKind key={kind.name} kind={kind} />
                ))}
              </div>
            )
          )
        })}
      </div>
    </Section>
  )
}

function MessageKind({
  kind: { name, format, discriminator, samples, yaml },
}: {
  kind: MessageSchema
}): ReactNode {
  const isField = discriminator !== undefined && !/^\d/.test(discriminator)
  return (
    <details className="message-kind">
      <summary className="list-button">
        <ChevronRight />
        <span className="mono truncate">{name}</span>
        <span className="hint grow truncate">{isField ? `by ${discriminator}` : FORMATS[format]}</span>
        <span className="hint numeric" title={plural(samples, 'message')}>
          {formatCount(samples)}
        </span>
      </summary>
      <pre className="code-block">{yaml}</pre>
    </details>
  )
}
