// `npm run dev`. Nothing in this folder is built into dist/node, so none of it reaches the app or the package.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { relative } from 'node:path'
import { toWharfError } from '../../shared/errors'
import { hasDisplay } from '../base/open-browser'
import { packagePath } from '../base/paths'
import { startBrowserHost } from './browser-host'
import { startDevServer } from './dev-server'
import type { Host } from './host'
import { startWindowHost } from './window-host'

const ENGINE_SOURCE = /^(main|shared)\/(?!dev\/|(.*\/)?(testing|fixtures)\/).*(?<!\.test)\.(ts|sql|json|css)$/
/** Lets the files of one save or checkout arrive together. */
const DEBOUNCE_MS = 100

async function buildEngine(): Promise<boolean> {
  const builder = spawn(process.execPath, [packagePath('.ci/build.js'), 'node'], { stdio: 'inherit' })
  return (await once(builder, 'exit'))[0] === 0
}

async function main(args: string[]): Promise<void> {
  // Unfinished code, a migration above all, should not meet the data of an installed Wharf.
  process.env.WHARF_HOME ||= packagePath('.dev-home')
  if (!(await buildEngine())) process.exit(1)
  const server = await startDevServer()
  let host: Host | undefined
  let work: Promise<unknown> = Promise.resolve()
  let isStopping = false

  async function stop(): Promise<void> {
    isStopping = true
    await work.catch(() => {})
    await host?.stop()
    process.exit()
  }
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop)

  async function startHost(): Promise<Host> {
    if (!args.includes('--browser')) {
      try {
        if (!hasDisplay()) throw new Error('There is no display.')
        return await startWindowHost(server, args, stop)
      } catch (thrown) {
        console.log(`${(thrown as Error).message} Wharf serves its interface to a browser instead.`)
      }
    }
    return startBrowserHost(server, { open: !args.includes('--no-open') })
  }

  const changed = new Set<string>()
  async function restart(): Promise<void> {
    if (changed.size === 0 || isStopping) return
    const files = [...changed]
    changed.clear()
    if (!(await buildEngine())) return console.log('The engine keeps running its last good build.')
    await host!.restart(files)
    console.log(`Restarted the engine for ${files.length > 1 ? `${files.length} files` : files[0]}.`)
  }

  server.watcher.add([packagePath('main'), packagePath('shared')]).on('all', (_event, path) => {
    const file = relative(packagePath(), path).replaceAll('\\', '/')
    if (!ENGINE_SOURCE.test(file)) return
    changed.add(file)
    setTimeout(() => (work = work.then(restart).catch(report)), DEBOUNCE_MS)
  })
  work = startHost().then((started) => (host = started))
  await work
  console.log(`Watching for changes, with data in ${process.env.WHARF_HOME}. Press Ctrl+C to stop.`)
}

function report(thrown: unknown): void {
  console.error(toWharfError(thrown).message)
}

main(process.argv.slice(2)).catch((thrown) => {
  report(thrown)
  process.exit(1)
})
