import { join, resolve } from 'node:path'
import { app, dialog } from 'electron'
import { logFault, logFile, writeLog } from '../base/log'
import { wharfHome } from '../base/paths'
import { Desktop } from './desktop'
import { prepareSession, registerAppScheme } from './session'

/** The files named on a command line. Under `electron .`, the first name is the app itself. */
function filesIn(argv: string[], folder: string): string[] {
  const names = argv.slice(1).filter((argument) => !argument.startsWith('-'))
  return names.slice(process.defaultApp ? 1 : 0).map((name) => resolve(folder, name))
}

function start(home: string): void {
  // Electron's own box would show the stack, and keep it nowhere.
  process.on('uncaughtException', (thrown) => {
    logFault(home, 'The desktop', thrown)
    dialog.showErrorBox('Something went wrong in Wharf', `${thrown.message}\n\nMore is in ${logFile(home)}.`)
  })
  registerAppScheme()
  const started = app.whenReady().then(() => {
    prepareSession()
    return new Desktop(home)
  })
  const open = (paths: string[]): void =>
    void started.then((desktop) => {
      desktop.openFiles(paths)
      desktop.bringForward()
    })

  open(filesIn(process.argv, process.cwd()))
  app.on('second-instance', (_event, argv, folder) => open(filesIn(argv, folder)))
  app.on('open-file', (event, path) => {
    event.preventDefault()
    open([path])
  })
  void started.then(() =>
    writeLog(home, `Wharf ${app.getVersion()} started on Electron ${process.versions.electron}.`),
  )
}

const home = wharfHome()
// The single-instance lock lives here too, so each WHARF_HOME has a window of its own.
app.setPath('userData', join(home, 'window'))
if (app.requestSingleInstanceLock()) start(home)
else app.quit()
