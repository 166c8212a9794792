import type { ReactNode } from 'react'
import type { Tone } from './tone'

/** Past this, colour would cost more elements than it is worth. */
const COLOURED_CHARACTERS = 60_000
const TOKEN = /("(?:[^"\\]|\\.)*":?|-?\d[\d.eE+-]*|true|false|null)/

/** JSON text, already laid out, in the colours of the exchange pane. */
export function JsonView({ text }: { text: string }): ReactNode {
  const found = text.lastIndexOf('\n', COLOURED_CHARACTERS)
  const end = text.length <= COLOURED_CHARACTERS ? text.length : Math.max(0, found)
  // Splitting on a capturing pattern puts the tokens at the odd places.
  const parts = text.slice(0, end).split(TOKEN)
  return (
    <pre className="code-block">
      {parts.map((part, index) => {
        const tone = index % 2 === 1 && toneOf(part)
        return tone ? (
          <span key={index} className="toned" data-tone={tone}>
            {part}
          </span>
        ) : (
          part
        )
      })}
      {text.slice(end)}
    </pre>
  )
}

function toneOf(token: string): Tone {
  if (token.startsWith('"')) return token.endsWith(':') ? 'accent' : 'success'
  return /^[a-z]/.test(token) ? 'special' : 'warning'
}
