import { useMemo, useRef, useState, type ReactNode } from 'react'
import type { Body } from '../../../shared/exchange'
import { useVirtualRows } from '../../ui/use-virtual-rows'
import { ROW_LAYOUT } from './code/rows'
import { useColumns } from './code/use-columns'
import { bytesOf, hexLine } from './readers'

/** Each byte takes four columns, beside those of the offset and the margins. */
const OTHER_COLUMNS = 12

export function HexView({ body }: { body: Body }): ReactNode {
  const bytes = useMemo(() => bytesOf(body), [body])
  const rows = useRef<HTMLDivElement>(null)
  const columns = useColumns(rows)
  const perLine = [32, 16, 8].find((count) => 4 * count + OTHER_COLUMNS <= columns) ?? 4
  const count = Math.ceil(bytes.length / perLine)
  const { first, last, height, topOf } = useVirtualRows(rows, {
    count,
    ...ROW_LAYOUT,
  })
  return (
    <div className="code-view hex-view" role="group" aria-label="Bytes" tabIndex={0} data-main>
      <div ref={rows} className="code-rows" style={{ height }}>
        {Array.from({ length: last - first + 1 }, (_, at) => first + at).map((index) => (
          <div key={index} className="code-row" style={{ top: topOf(index) }}>
            {hexLine(bytes, index * perLine, perLine).map((part, column) => (
              <span key={column}>{part}</span>
            ))}
          </div>
        ))}
      </div>
    </div>
  )
}

/** As an `img`, even an SVG can run no script and fetch nothing. */
export function ImageView({ body, mediaType }: { body: Body; mediaType: string }): ReactNode {
  const [size, setSize] = useState<string | null>()
  if (size === null)
    return <p className="hint padded">This image cannot be shown. It may be damaged or cut short.</p>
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
