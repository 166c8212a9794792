// Reaches Electron's main process. Plain JavaScript, so that bench/ can use it too.

/** A handle on the `electron` module. Playwright's own way to it needs a newer Node than the stand-in runtime has. */
export function electronModuleOf(electron) {
  return electron.evaluateHandle((given) => (given.app ? given : process.mainModule.require('electron')))
}

/**
 * Quits as a user would, and agrees to stop any work that is under way. `main` is from `electronModuleOf`:
 * without it, Playwright's `close()` waits for ever.
 */
export async function quitApp(electron, main) {
  const closed = electron.waitForEvent('close')
  await main.evaluate(({ app, dialog }) => {
    dialog.showMessageBox = async () => ({ response: 1, checkboxChecked: false })
    app.quit()
  })
  await closed
}
