import { setTimeout as delay } from 'node:timers/promises'
import {
  app,
  ipcMain,
  nativeTheme,
  Notification,
  shell,
  type BrowserWindow,
  type IpcMainInvokeEvent,
} from 'electron'
import type { WindowEvent } from '../../shared/bridge'
import { dispatchChecked } from '../../shared/calls/dispatch'
import type { desktopCalls } from '../../shared/desktop'
import { settle, WharfError } from '../../shared/errors'
import type { Handlers } from '../api/handler-types'
import { writeLog } from '../base/log'
import { confirmQuit, pickPaths, pickSavePath } from './dialogs'
import { EngineProcess } from './engine-process'
import { AppMenu, showTextMenu } from './menu'
import { APP_URL } from './session'
import { updateState } from './state'
import { openWindow } from './window'

const HAND_OVER_TIMEOUT_MS = 3000

/** Joins the window, the native menu and the engine. */
export class Desktop {
  readonly #home: string
  readonly #engine: EngineProcess
  readonly #menu: AppMenu
  readonly #window: BrowserWindow
  /** Set until the interface can listen. */
  #waitingFiles: string[] | undefined = []
  #onHandedOver: (() => void) | undefined
  #isClosing = false

  constructor(home: string) {
    this.#home = home
    const send = (event: WindowEvent): void => this.#send(event)
    // First, so that it starts while the window is being made.
    this.#engine = new EngineProcess(home, send)
    this.#menu = new AppMenu(send)
    this.#window = openWindow()
    this.#window.webContents.on('context-menu', (_event, place) => showTextMenu(this.#window, place))
    ipcMain.handle('call', (event, name, args) => settle(() => this.#call(event, name, args)))
    this.#window.on('close', (event) => {
      event.preventDefault()
      void this.#close()
    })
  }

  openFiles(paths: string[]): void {
    if (this.#waitingFiles) this.#waitingFiles.push(...paths)
    else if (paths.length > 0) this.#send({ name: 'desktop:openFiles', payload: { paths } })
  }

  bringForward(): void {
    if (this.#window.isMinimized()) this.#window.restore()
    this.#window.focus()
  }

  #send(event: WindowEvent): void {
    if (!this.#window.isDestroyed()) this.#window.webContents.send('event', event)
  }

  async #call({ senderFrame }: IpcMainInvokeEvent, name: unknown, args: unknown): Promise<unknown> {
    if (!senderFrame?.url.startsWith(APP_URL))
      throw new WharfError('denied', "Only Wharf's own page may call.")
    if (!String(name).startsWith('desktop:')) return this.#engine.call(name, args)
    // Loaded late: the schemas would otherwise delay the window.
    const { desktopCalls } = await import('../../shared/desktop')
    return dispatchChecked(desktopCalls, this.#handlers, name, args)
  }

  readonly #handlers: Handlers<typeof desktopCalls> = {
    'desktop:ready': ({ commands }) => {
      this.#menu.setCommands(commands)
      const files = this.#waitingFiles ?? []
      this.#waitingFiles = undefined
      return files
    },
    'desktop:pick': (options) => pickPaths(this.#window, options),
    'desktop:pickSavePath': (options) => pickSavePath(this.#window, options),
    'desktop:addRecentFiles': ({ paths }) => this.#menu.addRecentFiles(paths),
    'desktop:paste': () => this.#window.webContents.paste(),
    'desktop:reveal': ({ path }) => shell.showItemInFolder(path),
    'desktop:openLink': ({ url }) => shell.openExternal(url),
    'desktop:notify': (content) => {
      if (this.#window.isFocused() || !Notification.isSupported()) return
      new Notification(content).on('click', () => this.bringForward()).show()
    },
    'desktop:setTheme': ({ theme }) => {
      nativeTheme.themeSource = theme
      updateState({ theme })
    },
    'desktop:logFault': ({ stack }) => writeLog(this.#home, `The window failed: ${stack}`),
    'desktop:restartEngine': () => this.#engine.restart(),
    'desktop:readyToClose': () => this.#onHandedOver?.(),
  }

  async #close(): Promise<void> {
    if (this.#isClosing) return
    this.#isClosing = true
    const work = await this.#engine.busyWith()
    if (work.length > 0 && !(await confirmQuit(this.#window, work))) {
      this.#isClosing = false
      return
    }
    const handedOver = new Promise<void>((resolve) => (this.#onHandedOver = resolve))
    this.#send({ name: 'desktop:closing', payload: undefined })
    await Promise.race([handedOver, delay(HAND_OVER_TIMEOUT_MS)])
    this.#window.webContents.session.flushStorageData()
    this.#window.hide()
    await this.#engine.close()
    this.#window.destroy()
    app.quit()
  }
}
