import type { KeyboardEvent } from 'react'
import { hasMod, isMac, matchesShortcut } from '../ui/keys'
import type { MenuAction } from '../ui/menu'
import { attempt } from '../ui/toasts'
import { folderItems, selectionMenu, togglePreview } from './pane-menu'
import { parentOf } from '../locations/places'
import { goThroughHistory, goTo, NOTHING_SELECTED, paneAt, updatePane, useStorage, type Side } from './store'
import type { PaneList } from './use-pane-list'

export function gridId(side: Side): string {
  return `files-${side}`
}

/** A pane that shows no place yet has only the buttons that offer one. */
export function focusPane(side: Side): void {
  const list = document.getElementById(gridId(side))
  const target = list ?? document.querySelector<HTMLElement>(`.file-pane[data-side=${side}] button`)
  target?.focus()
}

/** The keys of a pane's list, besides those that move in it. */
export function handlePaneKey(event: KeyboardEvent, side: Side, paneList: PaneList): void {
  if (event.target !== event.currentTarget) return
  const isCharacter = event.key.length === 1 && !hasMod(event) && !event.altKey
  const run = isCharacter && paneList.typeAhead(event.key) ? ignore : actionFor(event, side, paneList)
  if (!run) return
  event.preventDefault()
  attempt(run)
}

function actionFor(
  event: KeyboardEvent,
  side: Side,
  { select, selectAll, moveCursorBy }: PaneList,
): (() => unknown) | undefined {
  const { folder, selection, cursor } = paneAt(side)
  const parent = parentOf(folder)
  const goUp = (): unknown => parent && goTo(side, ...parent)
  const switchTo = (other: Side): void => {
    if (other !== side) useStorage.setState({ showPreview: false })
    requestAnimationFrame(() => focusPane(other))
  }
  const escape = (): void =>
    useStorage.getState().showPreview
      ? togglePreview()
      : updatePane(side, { ...NOTHING_SELECTED, filter: '' })
  const toggle = (): unknown => cursor?.index !== undefined && select(cursor.index, 'toggle')
  const own: Pick<MenuAction, 'shortcut' | 'run' | 'disabled'>[] = [
    { shortcut: 'Backspace', run: goUp },
    { shortcut: 'Alt+ArrowUp', run: goUp },
    { shortcut: 'Alt+ArrowLeft', run: () => goThroughHistory(side, 'back') },
    { shortcut: 'Alt+ArrowRight', run: () => goThroughHistory(side, 'forward') },
    { shortcut: 'ArrowLeft', run: () => switchTo('left') },
    { shortcut: 'ArrowRight', run: () => switchTo('right') },
    { shortcut: 'Mod+A', run: selectAll },
    { shortcut: 'Mod+ArrowDown', run: () => moveCursorBy(1) },
    { shortcut: 'Mod+ArrowUp', run: () => moveCursorBy(-1) },
    // macOS keeps Command+Space for itself.
    { shortcut: isMac ? 'Mod+Enter' : 'Mod+ ', run: toggle },
    { shortcut: ' ', run: togglePreview },
    { shortcut: 'Escape', run: escape },
    { shortcut: 'F5', run: ignore },
  ]
  const items = [...(selection.size > 0 ? selectionMenu(side) : []), ...folderItems(side)]
  const action = [...items.filter((item) => typeof item === 'object'), ...own].find(
    ({ shortcut }) => shortcut && matchesShortcut(event, shortcut),
  )
  return action?.disabled ? ignore : action?.run
}

/** Takes a key without acting on it. Left to a browser, F5 would reload the page. */
function ignore(): void {}
