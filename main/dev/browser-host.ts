import { spawn, type ChildProcess } from 'node:child_process'
import { request as forward, type IncomingMessage, type ServerResponse } from 'node:http'
import { pipeline } from 'node:stream'
import { openInBrowser } from '../base/open-browser'
import { packagePath } from '../base/paths'
import type { DevServer } from './dev-server'
import { stopProcess, type Host } from './host'

/** The routes of main/web/respond.ts that reach the engine, after the token. */
const ENGINE_ROUTE = /^\/\w+\/((?:call|upload|place|download|events)(?:\?.*)?)$/

/** Runs `wharf ui` behind the dev server, whose address outlives each engine's port and token. */
export async function startBrowserHost(server: DevServer, { open }: { open: boolean }): Promise<Host> {
  let child: ChildProcess
  const stop = (): Promise<void> => stopProcess(child, () => child.kill('SIGINT'))

  function start(): Promise<URL> {
    const args = [packagePath('dist/node/cli.cjs'), 'ui', '--no-open', '--port', '0']
    child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'pipe'] })
    child.stderr!.on('data', (text) => process.stderr.write(String(text).replace(/^Wharf is at .*\n/m, '')))
    return new Promise((resolve, reject) => {
      child.stdout!.once('data', (line) => resolve(new URL(String(line))))
      child.once('exit', () => reject(new Error('The engine could not start.')))
    })
  }

  let address = start()
  server.intercept = (request, response, next) => {
    const route = ENGINE_ROUTE.exec(request.url!)?.[1]
    if (!route) return next()
    // A call made during a restart waits for the new engine.
    address.then(
      (url) => proxy(`${url.origin}/${url.searchParams.get('token')}/${route}`, request, response),
      () => response.destroy(),
    )
  }
  await address
  console.log(server.url)
  if (open) openInBrowser(server.url)
  return {
    async restart() {
      address = stop().then(start)
      await address
    },
    stop,
  }
}

function proxy(url: string, request: IncomingMessage, response: ServerResponse): void {
  const upstream = forward(url, { method: request.method, headers: request.headers }, (answer) => {
    response.writeHead(answer.statusCode!, answer.headers)
    // A browser would wait three seconds before it listens to the next engine.
    if (answer.headers['content-type'] === 'text/event-stream') response.write('retry: 100\n\n')
    pipeline(answer, response, () => {})
  })
  request.pipe(upstream.on('error', () => response.destroy()))
}
