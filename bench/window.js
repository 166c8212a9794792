// Opens the real window for a benchmark, and closes it afterwards.
import { join } from 'node:path'
import { _electron } from '@playwright/test'
import { ensureDisplay } from '../e2e/support/display.js'
import { electronCommand, PROJECT } from '../e2e/support/runtime.js'

/** `work` gets the page, and a handle on the `electron` module in the main process. */
export async function withWindow({ home, files = [] }, work) {
  const stopDisplay = await ensureDisplay()
  try {
    const [executablePath, ...args] = electronCommand(PROJECT, join(home, 'electron'))
    const env = { ...process.env, WHARF_HOME: home, WHARF_KEYCHAIN: 'off' }
    const app = await _electron.launch({ executablePath, args: [...args, '--disable-gpu', ...files], env })
    const page = await app.firstWindow()
    // Playwright's own way to the module, on which `app.close()` relies, needs a newer Node than the stand-in has.
    const main = await app.evaluateHandle((given) =>
      given.app ? given : process.mainModule.require('electron'),
    )
    try {
      return await work(page, main)
    } finally {
      await Promise.all([app.waitForEvent('close'), main.evaluate(quit)])
    }
  } finally {
    stopDisplay()
  }
}

/** Runs in the main process, and agrees to stop any work that is under way. */
function quit({ app, dialog }) {
  dialog.showMessageBox = async () => ({ response: 1 })
  setTimeout(() => app.quit())
}
