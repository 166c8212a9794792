import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { once } from 'node:events'
import { test, type Browser } from '@playwright/test'
import { launchBrowser } from './browser'
import { CLI, WharfApp } from './wharf-app'

const WINDOW_SIZE = { width: 1360, height: 830 }

/** The same app under `wharf ui`. An installed Chromium is far newer than the stand-in Electron's. */
export class BrowserApp extends WharfApp {
  #browser: Browser | undefined
  #server!: ChildProcessWithoutNullStreams
  #port = '0'
  #answers: string[] = []

  override get main(): never {
    test.skip(true, 'The rest needs the desktop.')
    throw new Error('A browser has no main process.')
  }

  override async start() {
    this.#server = spawn(process.execPath, [CLI, 'ui', '--no-open', '--port', this.#port], { env: this.env })
    const url = new URL(String((await once(this.#server.stdout, 'data'))[0]))
    // What the page remembers is kept for each port.
    this.#port = url.port
    if (!this.#browser) {
      this.#browser = await launchBrowser()
      await this.#browser.newContext({
        viewport: WINDOW_SIZE,
        permissions: ['clipboard-read', 'clipboard-write'],
      })
    }
    const page = await this.#browser.contexts()[0].newPage()
    if (this.page) await page.setViewportSize(this.page.viewportSize()!)
    page.on('filechooser', (chooser) => chooser.setFiles(this.#answers))
    page.on('download', (download) => this.#answers[0] && download.saveAs(this.#answers[0]))
    await page.goto(url.href)
    return this.adopt(page, url.origin)
  }

  override async restart() {
    await this.#stop()
    return this.start()
  }

  override async quit() {
    await this.#stop()
    await this.#browser?.close()
    this.#browser = undefined
  }

  override resize(width: number, height: number) {
    return this.page.setViewportSize({ width, height })
  }

  override async answerFileDialogs(...paths: string[]) {
    this.#answers = paths
  }

  override clipboardText() {
    return this.page.evaluate(() => navigator.clipboard.readText())
  }

  async #stop() {
    await this.page.goto('about:blank')
    await this.page.close()
    const stopped = once(this.#server, 'exit')
    this.#server.kill('SIGINT')
    await stopped
  }
}
