import { ArrowLeft, Ellipsis, FolderPlus, FolderSearch } from 'lucide-react'
import type { KeyboardEvent, ReactNode } from 'react'
import { IconButton } from '../ui/button'
import { SearchField } from '../ui/fields'
import { Menu } from '../ui/menu'
import { attempt } from '../ui/toasts'
import { dropInto } from './drag'
import { focusPane } from './pane-keys'
import { folderItems, makeFolderIn } from './pane-menu'
import { PathBar, PlaceMenu } from '../locations/path-bar'
import { changeSearch, goThroughHistory, goTo, updatePane, useStorage, type Side } from './store'

/** The place, filter and path above a pane's list. */
export function PaneBars({ side, onEnterList }: { side: Side; onEnterList(): void }): ReactNode {
  const { folder, filter, deep, facts, back, isTypingPath } = useStorage((state) => state[side])
  const go = (next: string, key?: string): void => goTo(side, next, key)

  function onFilterKey(event: KeyboardEvent): void {
    const { key } = event
    if (key === 'Enter') return changeSearch(side, { deep: true })
    if (key !== 'Escape' && key !== 'ArrowDown') return
    if (key === 'Escape') changeSearch(side, { filter: '' })
    else onEnterList()
    event.preventDefault()
    focusPane(side)
  }

  return (
    <div className="pane-bars">
      <div className="row">
        <PlaceMenu folder={folder} onGo={go} />
        <SearchField
          label={deep ? 'Search' : 'Filter'}
          value={filter}
          onChange={(text) => changeSearch(side, { filter: text })}
          onKeyDown={onFilterKey}
        />
        <IconButton
          icon={FolderSearch}
          label="Include subfolders"
          aria-pressed={deep}
          onClick={() => changeSearch(side, { deep: !deep })}
        />
        <IconButton
          icon={FolderPlus}
          label={facts?.holdsBuckets ? 'New bucket' : 'New folder'}
          shortcut="F7"
          onClick={() => attempt(() => makeFolderIn(side))}
        />
        <Menu items={() => folderItems(side)}>
          <IconButton icon={Ellipsis} label="Folder actions" />
        </Menu>
      </div>
      <PathBar
        folder={folder}
        onGo={go}
        isTyping={isTypingPath}
        onTyping={(isTyping) => updatePane(side, { isTypingPath: isTyping })}
        crumbProps={(crumb) => dropInto(side, crumb)}
      >
        <IconButton
          icon={ArrowLeft}
          label="Back"
          shortcut="Mod+["
          disabled={back.length === 0}
          onClick={() => goThroughHistory(side, 'back')}
        />
      </PathBar>
    </div>
  )
}
