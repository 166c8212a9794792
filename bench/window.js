// Opens the real window for a benchmark, and closes it afterwards.
import { join } from 'node:path'
import { _electron } from '@playwright/test'
import { ensureDisplay } from '../e2e/support/display.js'
import { electronModuleOf, quitApp } from '../e2e/support/main-process.js'
import { electronCommand, PROJECT } from '../e2e/support/runtime.js'

/** `work` gets the page, and a handle on the `electron` module in the main process. */
export async function withWindow({ home, files = [] }, work) {
  const stopDisplay = await ensureDisplay()
  try {
    const [executablePath, ...args] = electronCommand(PROJECT, join(home, 'electron'))
    const env = { ...process.env, WHARF_HOME: home, WHARF_KEYCHAIN: 'off' }
    const app = await _electron.launch({ executablePath, args: [...args, '--disable-gpu', ...files], env })
    const page = await app.firstWindow()
    const main = await electronModuleOf(app)
    try {
      return await work(page, main)
    } finally {
      await quitApp(app, main)
    }
  } finally {
    stopDisplay()
  }
}
