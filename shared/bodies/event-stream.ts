// Reads server-sent events by the HTML standard's rules for `text/event-stream`.
import type { Span } from './spans'

/** The lines up to a blank one. */
export interface ServerEvent {
  /** The values of its `data` lines, joined by line feeds. Without any, a client is told of no event. */
  data?: string
  /** Where each of those values stands. */
  dataSpans: Span[]
  /** Its other fields and its comments, as written. */
  otherLines: string[]
  /** False when the text ends before the blank line. A client drops such an event, but a recording shows it. */
  isComplete: boolean
}

export function* readEventStream(text: string): Generator<ServerEvent> {
  const lines = /([^\r\n]*)(?:\r\n?|\n|$)/y
  lines.lastIndex = text[0] === '\ufeff' ? 1 : 0
  let event: ServerEvent | undefined
  while (lines.lastIndex < text.length) {
    const start = lines.lastIndex
    const line = lines.exec(text)![1]!
    if (line === '') {
      if (event) yield { ...event, isComplete: true }
      event = undefined
      continue
    }
    event ??= { dataSpans: [], otherLines: [], isComplete: false }
    const field = /^data(?:: ?|$)/.exec(line)?.[0]
    if (field === undefined) event.otherLines.push(line)
    else {
      const value = line.slice(field.length)
      event.data = event.data === undefined ? value : `${event.data}\n${value}`
      event.dataSpans.push({ start: start + field.length, end: start + line.length })
    }
  }
  if (event) yield event
}
