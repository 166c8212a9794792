import { Dialog as Modal } from 'radix-ui'
import { useState, type KeyboardEvent, type ReactNode } from 'react'
import { DialogFrame, showDialog } from '../ui/dialog'
import { shortcutLabel } from '../ui/keys'
import { attempt } from '../ui/toasts'
import { wordFilter } from '../ui/word-filter'
import { allCommands, isAvailable } from './commands'
import { contributions, type Command } from './features'

export const PALETTE_COMMAND = 'app.palette'

export async function showPalette(): Promise<void> {
  const destinations = contributions('destinations').flatMap((list) => list())
  const commands = [...allCommands(), ...destinations].filter(
    (command) => command.id !== PALETTE_COMMAND && isAvailable(command),
  )
  const chosen = await showDialog<Command>((close) => <Palette commands={commands} close={close} />)
  if (chosen) attempt(chosen.run)
}

function Palette({ commands, close }: { commands: Command[]; close(command?: Command): void }): ReactNode {
  const [query, setQuery] = useState('')
  const [active, setActive] = useState(0)
  const hasWords = wordFilter(query)
  const matches = commands.filter(({ title }) => hasWords(title))

  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: matches.length - 1 }[event.key]
    if (matches.length === 0) return
    if (step !== undefined) setActive((active + step) % matches.length)
    else if (event.key === 'Enter') close(matches[active])
    else return
    event.preventDefault()
  }

  return (
    <DialogFrame width={540} closeOnOutsideClick onClose={close}>
      <Modal.Title className="visually-hidden">Commands</Modal.Title>
      <input
        className="palette-input"
        role="combobox"
        aria-label="Find a command"
        aria-expanded={matches.length > 0}
        aria-controls="palette-list"
        aria-activedescendant={matches.length > 0 ? `palette-${active}` : undefined}
        placeholder="Type a command, or the name of something to open"
        value={query}
        onChange={({ target }) => {
          setQuery(target.value)
          setActive(0)
        }}
        onKeyDown={onKeyDown}
      />
      {matches.length === 0 && <p className="padded muted">Nothing matches “{query}”.</p>}
      <div
        id="palette-list"
        className="palette-list"
        role="listbox"
        aria-label="Commands"
        hidden={matches.length === 0}
      >
        {matches.map((command, index) => (
          <div
            key={command.id}
            id={`palette-${index}`}
            className="menu-item"
            role="option"
            aria-selected={index === active}
            ref={(element) => void (index === active && element?.scrollIntoView({ block: 'nearest' }))}
            onMouseMove={() => setActive(index)}
            onClick={() => close(command)}
          >
            {command.icon ? <command.icon /> : <span className="menu-gap" />}
            <span className="grow truncate">{command.title}</span>
            {command.shortcut && <kbd>{shortcutLabel(command.shortcut)}</kbd>}
          </div>
        ))}
      </div>
    </DialogFrame>
  )
}
