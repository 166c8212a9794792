import { execFile } from 'node:child_process'
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { _electron, type ElectronApplication, type JSHandle, type Page } from '@playwright/test'
import { electronModuleOf, quitApp } from './main-process.js'
import { PROJECT } from './runtime.js'

export const CLI = join(PROJECT, 'dist/node/cli.cjs')

/** The real app in a real Electron window, on a WHARF_HOME of its own. */
export class WharfApp {
  electron!: ElectronApplication
  #main!: JSHandle<typeof import('electron')>
  page!: Page
  /** Uncaught errors and requests for the network. A test that causes one fails. */
  readonly faults: string[] = []
  readonly home: string
  readonly env: Record<string, string>

  constructor(folder: string) {
    this.home = join(folder, 'wharf-home')
    // The trash, the keyring and AWS profiles of whoever runs the tests stay out of reach.
    const user = join(folder, 'user')
    mkdirSync(user, { recursive: true })
    this.env = {
      ...process.env,
      WHARF_HOME: this.home,
      HOME: user,
      XDG_DATA_HOME: user,
      XDG_CONFIG_HOME: user,
      DBUS_SESSION_BUS_ADDRESS: 'disabled:',
    }
    this.env.XDG_CACHE_HOME = join(PROJECT, 'dist/test-cache')
    this.env.XAUTHORITY ??= join(process.env.HOME ?? '', '.Xauthority')
  }

  async start(...files: string[]) {
    const [executablePath, ...args] = JSON.parse(process.env.WHARF_TEST_COMMAND!)
    this.electron = await _electron.launch({
      executablePath,
      args: [...args, '--disable-gpu', ...files],
      env: this.env,
    })
    const page = await this.electron.firstWindow()
    this.#main = await electronModuleOf(this.electron)
    return this.adopt(page)
  }

  /** The `electron` module in the main process. */
  get main() {
    return this.#main
  }

  protected async adopt(page: Page, ownOrigin?: string) {
    const isFirst = !this.page
    this.page = page
    page.on('pageerror', (error) => this.faults.push(error.stack ?? error.message))
    page.on('request', (request) => {
      const { protocol, origin, href } = new URL(request.url())
      if (/^(http|ws)/.test(protocol) && origin !== ownOrigin) this.faults.push(`Asked for ${href}`)
    })
    await this.page.getByRole('main').waitFor()
    const [width, height] = process.env.WINDOW_SIZE?.split('x').map(Number) ?? []
    if (isFirst && width && height) await this.resize(width, height)
    return this.page
  }

  async quit() {
    await quitApp(this.electron, this.main)
  }

  async restart() {
    await this.quit()
    return this.start()
  }

  async crashEngine() {
    const processes = await this.main.evaluate(({ app }) => app.getAppMetrics())
    process.kill(processes.find(({ name }) => name === 'Wharf engine')!.pid, 'SIGKILL')
  }

  async resize(width: number, height: number) {
    await this.main.evaluate(
      ({ BrowserWindow }, size) => BrowserWindow.getAllWindows()[0].setContentSize(...size),
      [width, height] as const,
    )
  }

  /** Native dialogs cannot be driven, so this sets what they answer from now on. */
  async answerFileDialogs(...paths: string[]) {
    await this.main.evaluate(({ dialog }, filePaths) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths })
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: filePaths[0] })
    }, paths)
  }

  clipboardText() {
    return this.main.evaluate(({ clipboard }) => clipboard.readText())
  }

  /** Runs the command line on the same WHARF_HOME, and gives its standard output. */
  async cli(...args: string[]) {
    return (await promisify(execFile)(process.execPath, [CLI, ...args], { env: this.env, maxBuffer: 1e8 }))
      .stdout
  }
}
