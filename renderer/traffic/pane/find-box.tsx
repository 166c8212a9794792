import { ChevronDown, ChevronUp, Search } from 'lucide-react'
import type { KeyboardEvent, ReactNode } from 'react'
import { findHits } from '../../../shared/bodies/search'
import { IconButton } from '../../ui/button'

/** What is looked for. It belongs to the pane, so that it stays from one exchange to the next. */
export interface Find {
  query: string
  setQuery(query: string): void
}

interface FindBoxProps extends Find {
  label: string
  /** Such as `3 of 12`. */
  count: string
  onStep?(step: 1 | -1): void
}

const MOST_MARKED = 200

export function FindBox({ label, query, setQuery, count, onStep }: FindBoxProps): ReactNode {
  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    if (event.key === 'Enter') onStep?.(event.shiftKey ? -1 : 1)
    else if (event.key !== 'Escape') return
    else {
      setQuery('')
      event.currentTarget.closest<HTMLElement>('.exchange-content')?.focus()
    }
    event.preventDefault()
  }
  return (
    <div className="find-box">
      <Search />
      <input
        role="searchbox"
        aria-label={label}
        placeholder="Find"
        spellCheck={false}
        autoComplete="off"
        maxLength={2000}
        value={query}
        onChange={({ target }) => setQuery(target.value)}
        onKeyDown={onKeyDown}
      />
      <output className="hint numeric">{query && count}</output>
      {query && onStep && (
        <>
          <IconButton
            size="small"
            icon={ChevronUp}
            label="Previous match"
            shortcut="Shift+Enter"
            tabIndex={-1}
            onClick={() => onStep(-1)}
          />
          <IconButton
            size="small"
            icon={ChevronDown}
            label="Next match"
            shortcut="Enter"
            tabIndex={-1}
            onClick={() => onStep(1)}
          />
        </>
      )}
    </div>
  )
}

export function holds(text: string, query: string): boolean {
  return findHits(text, query, 1).length > 0
}

export function Highlighted({ text, query }: { text: string; query: string }): ReactNode {
  const hits = findHits(text, query, MOST_MARKED)
  const marked = hits.flatMap(({ start, end }, index) => [
    text.slice(hits[index - 1]?.end ?? 0, start),
    <mark key={start}>{text.slice(start, end)}</mark>,
  ])
  return [...marked, text.slice(hits.at(-1)?.end ?? 0)]
}
