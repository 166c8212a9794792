import { useState, type ReactNode } from 'react'
import { formatCount } from '../../shared/format'

const SHOWN_FIRST = 5
const SHOWN_PER_CLICK = 50

/** The first few of what may be a thousand items, and more on request. `children` gives an item's `li`. */
export function ShortList<Item>({
  items,
  children,
}: {
  items: readonly Item[]
  children(item: Item): ReactNode
}): ReactNode {
  const [count, setCount] = useState(SHOWN_FIRST)
  // A button for one more item would take as much room as the item.
  const shown = items.length <= count + 1 ? items : items.slice(0, count)
  const rest = items.length - shown.length
  return (
    <ul className="short-list">
      {shown.map((item) => children(item))}
      {rest > 0 && (
        <li className="row">
          <button
            type="button"
            className="link-button small"
            onClick={() => setCount(count + SHOWN_PER_CLICK)}
          >
            Show {rest > SHOWN_PER_CLICK + 1 && `${SHOWN_PER_CLICK} of `}
            {formatCount(rest)} more
          </button>
        </li>
      )}
    </ul>
  )
}
