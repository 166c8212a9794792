// The messages of a WebSocket and the events of a stream: a list, with the chosen one below it.
import { ArrowDown, ArrowUp } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import { readEventStream } from '../../../shared/bodies/event-stream'
import { findHits, searchPattern } from '../../../shared/bodies/search'
import { isWithin, type ValuePlace } from '../../../shared/conformance'
import type { Body, WebSocketFrame } from '../../../shared/exchange'
import { formatBytes, formatCount, plural } from '../../../shared/format'
import { DataGrid, type Column } from '../../ui/data-grid'
import { ToneIcon } from '../../ui/feedback'
import { Split } from '../../ui/split'
import { CodeBody } from './code/code-body'
import { departuresWithin, toneOfDepartures, useShownExchange } from './context'
import { FindBox, Highlighted, type Find } from './find-box'
import { HexView } from './binary'
import { bytesOf } from './readers'
import { viewsOf } from './views'

interface Message {
  /** From 1. */
  number: number
  body: Body
  direction?: WebSocketFrame['direction']
  /** Its time, or an event's other fields. */
  note: string
  place?: ValuePlace
}

interface MessagesProps {
  noun: 'message' | 'event'
  messages: Message[]
  find: Find
  toolbar(controls: ReactNode): ReactNode
}

const PREVIEW_CHARACTERS = 200
const BEFORE_HIT = 12

export function frameMessages(frames: WebSocketFrame[]): Message[] {
  return frames.map(({ direction, time, body }, index) => ({
    number: index + 1,
    body,
    direction,
    note: time === undefined ? '' : clockTime(time),
  }))
}

export function eventMessages(text: string, root: ValuePlace): Message[] {
  // The spec describes only the events that carry data.
  let items = 0
  return Array.from(readEventStream(text), ({ otherLines, data }, index) => ({
    number: index + 1,
    body: { text: data ?? '' },
    note: otherLines.join(' · '),
    place: data === undefined ? undefined : { ...root, path: [items++] },
  }))
}

export function Messages({ noun, messages, find, toolbar }: MessagesProps): ReactNode {
  const { conformance, target } = useShownExchange()
  const { query } = find
  const shown = useMemo(() => {
    const pattern = searchPattern(query)
    return query
      ? messages.filter(({ body, note }) => `${note}\n${body.encoding ? '' : body.text}`.search(pattern) >= 0)
      : messages
  }, [messages, query])
  const [chosen, setChosen] = useState(
    () => target && messages.find(({ place }) => place && isWithin(target, place))?.number,
  )
  const index = Math.max(
    0,
    shown.findIndex(({ number }) => number === chosen),
  )
  const message = shown[index]

  const columns: Column<Message>[] = [
    {
      id: 'kind',
      title: 'Kind',
      width: `${Math.max(2, String(messages.length).length)}ch`,
      cell({ direction, number, place }) {
        const departures = departuresWithin(conformance, place)
        if (departures.length > 0)
          return (
            <span
              className="toned"
              data-tone={toneOfDepartures(departures)}
              role="img"
              aria-label="Departs from the spec"
            >
              <ToneIcon tone={toneOfDepartures(departures)} />
            </span>
          )
        if (direction === 'sent')
          return <ArrowUp className="toned" data-tone="success" role="img" aria-label="Sent" />
        if (direction)
          return <ArrowDown className="toned" data-tone="info" role="img" aria-label="Received" />
        return <span className="hint numeric">{number}</span>
      },
    },
    {
      id: 'data',
      title: 'Data',
      width: 'minmax(0, 1fr)',
      cell: ({ body }) => <Preview body={body} query={query} />,
    },
    {
      id: 'note',
      title: 'Note',
      width: 'fit-content(40%)',
      align: 'end',
      cell: ({ note }) => (
        <span className="hint" title={note}>
          {note}
        </span>
      ),
    },
  ]
  return (
    <>
      {toolbar(
        <FindBox
          {...find}
          label={`Find in the ${noun}s`}
          count={message ? `${formatCount(index + 1)} of ${plural(shown.length, noun)}` : 'No match'}
          onStep={message && ((step) => setChosen(shown.at((index + step) % shown.length)!.number))}
        />,
      )}
      {message ? (
        <Split id="messages" orientation="vertical" size="45%" min={[72, 96]}>
          <DataGrid
            className="message-list"
            label={noun === 'event' ? 'Events' : 'Messages'}
            data-main
            hideHeader
            rowHeight={24}
            columns={columns}
            count={shown.length}
            rowAt={(at) => shown[at]}
            activeIndex={index}
            onActivate={(at) => setChosen(shown[at]!.number)}
          />
          <MessageBody key={message.number} message={message} find={find} />
        </Split>
      ) : (
        <p className="hint padded">{query ? `No ${noun} matches.` : `No ${noun} has passed.`}</p>
      )}
    </>
  )
}

/** Its start, or the part around what was found. */
function Preview({ body, query }: { body: Body; query: string }): ReactNode {
  if (body.encoding) return <code className="muted">Binary, {formatBytes(bytesOf(body).length)}</code>
  const { text = '' } = body
  const start = Math.max(0, (findHits(text, query, 1)[0]?.start ?? 0) - BEFORE_HIT)
  return (
    <code>
      {start > 0 && '…'}
      <Highlighted text={text.slice(start, start + PREVIEW_CHARACTERS)} query={query} />
    </code>
  )
}

function MessageBody({ message: { body, place }, find }: { message: Message; find: Find }): ReactNode {
  const outline = useMemo(() => viewsOf(body, '')[0]?.outline?.(), [body])
  if (!body.text)
    return (
      <p className="hint padded">
        {body.text === '' ? 'It carries no data.' : 'The capture did not keep it.'}
      </p>
    )
  return (
    <>
      {outline ? (
        <CodeBody outline={outline} label="Data" find={find} root={place} />
      ) : (
        <HexView body={body} />
      )}
      {body.truncated && <p className="pane-footer">The capture kept only its start.</p>}
    </>
  )
}

function clockTime(time: number): string {
  const date = new Date(time)
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, '0')}`
}
