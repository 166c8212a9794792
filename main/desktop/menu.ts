import {
  app,
  BrowserWindow,
  Menu,
  type ContextMenuParams,
  type MenuItemConstructorOptions as Item,
} from 'electron'
import type { WindowEvent } from '../../shared/bridge'
import type { EditCommand, MenuCommand } from '../../shared/desktop'
import { readState, updateState } from './state'

const RECENT_FILES_KEPT = 10
const SEPARATOR: Item = { type: 'separator' }
const isMac = process.platform === 'darwin'

/** For a right click in a field or on selected text, where Electron has no menu of its own. */
export function showTextMenu(
  window: BrowserWindow,
  { isEditable, selectionText, editFlags }: ContextMenuParams,
): void {
  if (!isEditable && !selectionText) return
  const copy: Item = { role: 'copy', enabled: editFlags.canCopy }
  const editing: Item[] = [
    { role: 'cut', enabled: editFlags.canCut },
    copy,
    { role: 'paste', enabled: editFlags.canPaste },
    SEPARATOR,
    { role: 'selectAll' },
  ]
  Menu.buildFromTemplate(isEditable ? editing : [copy]).popup({ window })
}

/** The native menu. Its commands come from the interface, which also offers them in its palette. */
export class AppMenu {
  readonly #send: (event: WindowEvent) => void
  #commands: MenuCommand[] = []

  constructor(send: (event: WindowEvent) => void) {
    this.#send = send
    this.#build()
  }

  setCommands(commands: MenuCommand[]): void {
    this.#commands = commands
    this.#build()
  }

  addRecentFiles(paths: string[]): void {
    for (const path of paths) app.addRecentDocument(path)
    this.#setRecentFiles(
      [...new Set([...paths, ...(readState().recentFiles ?? [])])].slice(0, RECENT_FILES_KEPT),
    )
  }

  #setRecentFiles(recentFiles: string[]): void {
    if (recentFiles.length === 0) app.clearRecentDocuments()
    updateState({ recentFiles })
    this.#build()
  }

  #build(): void {
    const zoom: Item[] = [{ role: 'resetZoom' }, { role: 'zoomIn' }, { role: 'zoomOut' }]
    const leave: Item = { role: isMac ? 'close' : 'quit' }
    const template: Item[] = [
      { label: '&File', submenu: [...this.#items('file'), this.#recentFiles(), SEPARATOR, leave] },
      { label: '&Edit', submenu: this.#editItems() },
      { label: '&View', submenu: [...this.#items('view'), ...zoom, SEPARATOR, { role: 'togglefullscreen' }] },
      { label: '&Go', submenu: this.#items('go') },
      { role: 'windowMenu' },
      { role: 'help', submenu: [...this.#items('help'), { role: 'toggleDevTools' }] },
    ]
    Menu.setApplicationMenu(Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...template] : template))
  }

  #items(menu: MenuCommand['menu']): Item[] {
    const commands = this.#commands.filter((command) => command.menu === menu)
    return [...new Set(commands.map(({ group }) => group))].flatMap((group) => [
      ...commands.filter((command) => command.group === group).map((command) => this.#item(command)),
      SEPARATOR,
    ])
  }

  #item({ id, title, shortcut }: MenuCommand): Item {
    return {
      id,
      label: title,
      accelerator: shortcut?.replace('Mod', 'CmdOrCtrl'),
      // The interface handles the keys itself, as it must in a browser.
      registerAccelerator: false,
      click: () => this.#send({ name: 'desktop:command', payload: { id } }),
    }
  }

  #editItems(): Item[] {
    const item = (command: EditCommand, label: string, accelerator: string): Item => ({
      id: command,
      label,
      accelerator,
      registerAccelerator: false,
      // On a Mac these keys reach a native dialog's fields only through the menu.
      click: () =>
        isMac && !BrowserWindow.getFocusedWindow()
          ? Menu.sendActionToFirstResponder(`${command}:`)
          : this.#send({ name: 'desktop:edit', payload: { command } }),
    })
    return [
      item('undo', 'Undo', 'CmdOrCtrl+Z'),
      item('redo', 'Redo', process.platform === 'win32' ? 'Ctrl+Y' : 'CmdOrCtrl+Shift+Z'),
      SEPARATOR,
      { role: 'cut' },
      { role: 'copy' },
      { role: 'paste' },
      SEPARATOR,
      item('selectAll', 'Select all', 'CmdOrCtrl+A'),
    ]
  }

  #recentFiles(): Item {
    const files = (readState().recentFiles ?? []).map((path): Item => ({
      label: path.replaceAll('&', '&&'),
      click: () => this.#send({ name: 'desktop:openFiles', payload: { paths: [path] } }),
    }))
    const clear: Item = { label: 'Clear recent files', click: () => this.#setRecentFiles([]) }
    return {
      id: 'recent',
      label: 'Open recent',
      enabled: files.length > 0,
      submenu: [...files, SEPARATOR, clear],
    }
  }
}
