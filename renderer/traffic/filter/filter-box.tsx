import { Search, X } from 'lucide-react'
import { useId, useRef, useState, type KeyboardEvent, type ReactNode } from 'react'
import { parseFilter, problemOf } from '../../../shared/traffic-filter'
import { useCall } from '../../engine/use-call'
import { IconButton } from '../../ui/button'
import { setFilter, useFilter } from '../store'
import { EMPTY_FILTER, filterText, lastTerm, withDraft, type FilterState } from './filter-state'
import { suggestionsFor, type Suggestion } from './suggestions'

const LONGEST_FILTER = 2000

export function FilterBox({ sessionId, onDone }: { sessionId: string; onDone(): void }): ReactNode {
  const filter = useFilter(sessionId)
  const { tags, draft } = filter
  const id = useId()
  const input = useRef<HTMLInputElement>(null)
  const [isOpen, setOpen] = useState(false)
  const [highlighted, setHighlighted] = useState(-1)
  const { data: seen } = useCall('traffic:values', isOpen ? { sessionId } : null)
  const typed = lastTerm(draft)
  const suggestions = isOpen ? suggestionsFor(typed, seen) : []
  // While a term can still be completed, it is not wrong yet.
  const problem = parseFilter(suggestions.length > 0 ? draft.slice(0, draft.length - typed.length) : draft)
    .map(problemOf)
    .find(Boolean)

  function type(text: string): void {
    setFilter(sessionId, withDraft(filter, text))
    setHighlighted(-1)
    setOpen(lastTerm(text) !== '')
  }

  function accept({ text }: Suggestion): void {
    type(draft.slice(0, draft.length - typed.length) + text + (text.endsWith(':') ? '' : ' '))
  }

  function finish(): void {
    const text = typed ? `${draft} ` : draft
    type(text)
    // A term that is wrong keeps the focus beside its message.
    if (!parseFilter(text).some(problemOf)) onDone()
  }

  /** For the buttons in the box, which go away when they are pressed. */
  function change(next: FilterState): void {
    setFilter(sessionId, next)
    input.current!.focus()
  }

  function onKeyDown(event: KeyboardEvent): void {
    const chosen = suggestions[highlighted]
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (step && suggestions.length > 0)
      setHighlighted((Math.max(highlighted, -step) + step + suggestions.length) % suggestions.length)
    else if (step) setOpen(true)
    else if (chosen && (event.key === 'Enter' || event.key === 'Tab')) accept(chosen)
    else if (event.key === 'Enter') finish()
    else if (event.key === 'Escape' && suggestions.length > 0) setOpen(false)
    else if (event.key === 'Escape') setFilter(sessionId, EMPTY_FILTER)
    else if (event.key === 'Backspace' && draft === '' && tags.length > 0)
      setFilter(sessionId, { tags: tags.slice(0, -1), draft: tags.at(-1)! })
    else return
    event.preventDefault()
  }

  return (
    <div className="filter-box" data-invalid={problem !== undefined}>
      <Search />
      {tags.map((tag) => (
        <span
          key={tag}
          className="filter-tag"
          data-tone={tag.startsWith('-') ? 'danger' : 'accent'}
          title={tag}
        >
          <span className="truncate">{tag}</span>
          <button
            type="button"
            aria-label={`Remove ${tag}`}
            onClick={() => change({ draft, tags: tags.filter((other) => other !== tag) })}
          >
            <X />
          </button>
        </span>
      ))}
      <input
        ref={input}
        role="combobox"
        data-filter
        aria-label="Filter traffic"
        aria-expanded={suggestions.length > 0}
        aria-controls={id}
        aria-autocomplete="list"
        aria-activedescendant={suggestions[highlighted] ? `${id}-${highlighted}` : undefined}
        aria-invalid={problem !== undefined}
        placeholder={tags.length > 0 ? '' : 'Filter by text, or by status:4xx, body:… and more'}
        spellCheck={false}
        autoComplete="off"
        maxLength={LONGEST_FILTER - tags.join(' ').length - 1}
        value={draft}
        onChange={({ target }) => type(target.value)}
        onKeyDown={onKeyDown}
        onClick={() => setOpen(true)}
        onBlur={() => setOpen(false)}
      />
      {problem && (
        <span className="toned small truncate" data-tone="danger" role="alert">
          {problem}
        </span>
      )}
      {filterText(filter) && (
        <IconButton
          icon={X}
          label="Clear the filter"
          size="small"
          tabIndex={-1}
          onClick={() => change(EMPTY_FILTER)}
        />
      )}
      <div
        id={id}
        role="listbox"
        aria-label="Suggestions"
        className="menu filter-suggestions"
        hidden={suggestions.length === 0}
      >
        {suggestions.map((suggestion, index) => (
          <div
            key={suggestion.text}
            id={`${id}-${index}`}
            role="option"
            className="menu-item"
            aria-selected={index === highlighted}
            // The focus stays in the box.
            onMouseDown={(event) => event.preventDefault()}
            onMouseMove={() => setHighlighted(index)}
            onClick={() => accept(suggestion)}
          >
            <code className="truncate">{suggestion.text}</code>
            <span className="hint">{suggestion.meaning}</span>
          </div>
        ))}
      </div>
    </div>
  )
}
