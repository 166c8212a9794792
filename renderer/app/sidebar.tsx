import { Search, Settings } from 'lucide-react'
import type { KeyboardEvent, ReactNode } from 'react'
import icon from '../../resources/icon.svg'
import { IconButton } from '../ui/button'
import { contributions } from './features'
import { HOME, navigate } from './navigation'
import { showPalette } from './palette'
import { focusScreen } from './regions'
import { showSettings } from './settings'

export function Sidebar(): ReactNode {
  return (
    <nav className="pane sidebar" aria-label="Sidebar" data-region>
      <div className="sidebar-top">
        <button type="button" className="brand" title="Start screen" onClick={() => navigate(HOME)}>
          <img src={icon} alt="" width={24} height={24} />
          Wharf
        </button>
        <IconButton
          icon={Search}
          label="Find a command"
          shortcut="Mod+Shift+P"
          onClick={() => void showPalette()}
        />
        <IconButton icon={Settings} label="Settings" shortcut="Mod+," onClick={() => void showSettings()} />
      </div>
      <div className="scroll" onKeyDown={moveFocus}>
        {contributions('Sidebar').map((Part, index) => (
          <Part key={index} />
        ))}
      </div>
    </nav>
  )
}

function moveFocus(event: KeyboardEvent<HTMLElement>): void {
  const items = [...event.currentTarget.querySelectorAll<HTMLElement>('.sidebar-item')]
  const index = items.indexOf(event.target as HTMLElement)
  const next = { ArrowDown: index + 1, ArrowUp: index - 1, Home: 0, End: items.length - 1 }[event.key]
  if (index < 0 || event.altKey) return
  if (next !== undefined) items[next]?.focus()
  else if (event.key === 'ArrowRight') focusScreen()
  else return
  event.preventDefault()
}
