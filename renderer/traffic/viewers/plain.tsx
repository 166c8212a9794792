import { useMemo, useState, type ReactNode } from 'react'
import type { Body } from '../../../shared/exchange'
import { formatBytes } from '../../../shared/format'
import { indentJson } from '../../../shared/json-text'
import { Button } from '../../ui/button'
import { JsonView } from '../../ui/json-view'
import { bytesOf, hexLines } from './readers'

/** Laying out megabytes at once would stall the list beside it. */
const FIRST_CHARACTERS = 100_000
const FIRST_HEX_BYTES = 4096
const GROWTH = 5

/** Shows the start of long content, with a button that shows more. */
export function ShowMore({
  total,
  first,
  unit,
  children,
}: {
  total: number
  first: number
  unit(count: number): string
  children(count: number): ReactNode
}): ReactNode {
  const [count, setCount] = useState(first)
  return (
    <>
      {children(count)}
      {total > count && (
        <Button size="small" className="show-more" onClick={() => setCount(count * GROWTH)}>
          Show more ({unit(total - count)} left)
        </Button>
      )}
    </>
  )
}

/** With `isJson`, the part that is shown is laid out and coloured. */
export function TextView({ text, isJson }: { text: string; isJson?: boolean }): ReactNode {
  return (
    <ShowMore total={text.length} first={FIRST_CHARACTERS} unit={formatBytes}>
      {(count) =>
        isJson ? (
          <JsonStart text={text} count={count} />
        ) : (
          <pre className="code-block">{text.slice(0, count)}</pre>
        )
      }
    </ShowMore>
  )
}

function JsonStart({ text, count }: { text: string; count: number }): ReactNode {
  return <JsonView text={useMemo(() => indentJson(text.slice(0, count)), [text, count])} />
}

export function HexView({ body }: { body: Body }): ReactNode {
  const bytes = useMemo(() => bytesOf(body), [body])
  return (
    <ShowMore total={bytes.length} first={FIRST_HEX_BYTES} unit={formatBytes}>
      {(count) => <pre className="code-block hex">{hexLines(bytes.subarray(0, count))}</pre>}
    </ShowMore>
  )
}

/** As an `img`, even an SVG can run no script and fetch nothing. */
export function ImageView({ body, mediaType }: { body: Body; mediaType: string }): ReactNode {
  const [size, setSize] = useState<string | null>()
  if (size === null)
    return <p className="hint">This image cannot be shown. It may be damaged or cut short.</p>
  const data = body.encoding
    ? `;base64,${body.text}`
    : `,${encodeURIComponent(body.text!.replace(/\p{Surrogate}/gu, ''))}`
  return (
    <figure className="image-view">
      <img
        src={`data:${mediaType}${data}`}
        alt="The body"
        onLoad={({ currentTarget }) =>
          setSize(`${currentTarget.naturalWidth} × ${currentTarget.naturalHeight}`)
        }
        onError={() => setSize(null)}
      />
      <figcaption className="hint">{size}</figcaption>
    </figure>
  )
}
