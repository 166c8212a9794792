import { spawn, type ChildProcess } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { packagePath, wharfVersion } from '../base/paths'
import type { DevServer } from './dev-server'
import { stopProcess, type Host } from './host'

/** Changes here run in Electron's main process, which only a new window loads again. */
const DESKTOP_SOURCE = /^(main\/desktop\/|shared\/desktop\.ts)/

/** Opens the desktop app on the dev server's page. `onQuit` runs when the user closes it. */
export async function startWindowHost(server: DevServer, args: string[], onQuit: () => void): Promise<Host> {
  const [command, ...flags] = await findElectronCommand()
  let child: ChildProcess

  function start(): Promise<void> {
    child = spawn(command!, [...flags, ...args], {
      env: { ...process.env, WHARF_DEV_URL: server.url },
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    })
    return new Promise((resolve, reject) => {
      const fail = (): void => reject(new Error('Electron could not start.'))
      child.on('error', fail).once('exit', fail)
      child.once('message', () => {
        child.once('exit', onQuit)
        resolve()
      })
    })
  }
  const stop = (): Promise<void> =>
    stopProcess(child.off('exit', onQuit), () => child.connected && child.disconnect())

  await start()
  return {
    async restart(files) {
      if (child.connected && !files.some((file) => DESKTOP_SOURCE.test(file))) child.send('restart-engine')
      else await stop().then(start)
    },
    stop,
  }
}

/** The command that runs window.ts as an app, on an Electron that is installed or can be from its makers. */
async function findElectronCommand(): Promise<string[]> {
  const app = packagePath('dist/dev/app')
  mkdirSync(app, { recursive: true })
  writeFileSync(join(app, 'package.json'), JSON.stringify({ name: 'wharf', version: wharfVersion() }))
  writeFileSync(join(app, 'index.js'), `require(${JSON.stringify(packagePath('dist/dev/window.cjs'))})\n`)
  const runtime = await import(/* @vite-ignore */ pathToFileURL(packagePath('e2e/support/runtime.js')).href)
  const binary = runtime.installedElectron()
  if (!binary) throw new Error('Electron could not be downloaded.')
  return runtime.electronCommand(app, packagePath('dist/dev/electron'), binary)
}
