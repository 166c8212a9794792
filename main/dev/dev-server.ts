import { randomBytes } from 'node:crypto'
import { createServer } from 'node:http'
import { createServer as createViteServer, type Connect, type ViteDevServer } from 'vite'
import { listen, LOOPBACK } from '../base/listen'
import { packagePath } from '../base/paths'
import { CONTENT_SECURITY_POLICY } from '../base/renderer-files'
import { rejectionReason } from '../web/guard'
import { sendText } from '../web/respond'

/** A browser keeps pane sizes and the theme per port, so the same one is tried first. */
const USUAL_PORT = 4781

export interface DevServer {
  /** The page's address. Its path is the token. */
  url: string
  watcher: ViteDevServer['watcher']
  /** Sees each request that has passed the guard, before Vite does. */
  intercept?: Connect.NextHandleFunction
}

/** Serves the renderer from its sources, with hot reload, behind the same guard as `wharf ui`. */
export async function startDevServer(): Promise<DevServer> {
  const [token, nonce] = [randomBytes(24).toString('hex'), randomBytes(16).toString('hex')]
  const http = createServer({ requestTimeout: 0 })
  const port = await listen(http, USUAL_PORT).catch(() => listen(http, 0))
  // Hot reload needs an inline script and a socket. The rest of the policy holds, so that faults show early.
  const policy = CONTENT_SECURITY_POLICY.replace('script-src', `$& 'nonce-${nonce}'`).replace(
    'connect-src',
    `$& ws://${LOOPBACK}:${port}`,
  )
  const vite = await createViteServer({
    configFile: packagePath('vite.config.ts'),
    base: `/${token}/`,
    html: { cspNonce: nonce },
    clearScreen: false,
    server: {
      middlewareMode: true,
      cors: false,
      headers: { 'content-security-policy': policy, 'referrer-policy': 'no-referrer' },
      hmr: { server: http, protocol: 'ws', host: LOOPBACK, clientPort: port },
    },
  })
  const server: DevServer = { url: `http://${LOOPBACK}:${port}/${token}/`, watcher: vite.watcher }
  http.on('request', (request, response) => {
    const refusal = rejectionReason(request, request.url!.split('/')[1] ?? '', token)
    const serveSource = (): void => void vite.middlewares(request, response)
    if (refusal) sendText(response, 403, refusal.replace('wharf ui', 'npm run dev'))
    else if (server.intercept) server.intercept(request, response, serveSource)
    else serveSource()
  })
  return server
}
