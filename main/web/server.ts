import { randomBytes } from 'node:crypto'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { isErrorOfKind, toWharfError } from '../../shared/errors'
import { openEngine } from '../api/engine'
import { listen, LOOPBACK } from '../base/listen'
import { FileExchange } from './file-exchange'
import { rejectionReason } from './guard'
import { respond, sendText, type Site } from './respond'

/** A browser keeps pane sizes and the theme per port, so the same one is tried first. */
const USUAL_PORT = 4780

export interface WebInterface {
  /** The full address, token included. */
  url: string
  close(): Promise<void>
}

/** Serves the interface and the engine on loopback, for machines without a desktop. */
export async function serveInterface({ home, port }: { home: string; port?: number }): Promise<WebInterface> {
  const eventStreams = new Set<ServerResponse>()
  const engine = openEngine({
    home,
    onEvent(event) {
      for (const stream of eventStreams) stream.write(`data: ${JSON.stringify(event)}\n\n`)
    },
  })
  const site: Site = {
    token: randomBytes(24).toString('hex'),
    engine,
    files: new FileExchange(),
    eventStreams,
  }
  // Uploading a large capture may take longer than Node's default allows.
  const server = createServer(
    { requestTimeout: 0 },
    (request, response) => void handle(site, request, response),
  )

  async function close(): Promise<void> {
    server.close()
    server.closeAllConnections()
    await engine.close()
    await site.files.close()
  }

  try {
    const boundPort = await (port === undefined ? listenOnUsualPort(server) : listen(server, port))
    return { url: `http://${LOOPBACK}:${boundPort}/?token=${site.token}`, close }
  } catch (thrown) {
    await close()
    throw thrown
  }
}

async function listenOnUsualPort(server: Server): Promise<number> {
  try {
    return await listen(server, USUAL_PORT)
  } catch (thrown) {
    if (!isErrorOfKind(thrown, 'already-exists')) throw thrown
    return listen(server, 0)
  }
}

async function handle(site: Site, request: IncomingMessage, response: ServerResponse): Promise<void> {
  try {
    const { pathname, searchParams } = new URL(`http://${LOOPBACK}${request.url}`)
    const [, tokenInPath, ...route] = pathname.split('/')
    const refusal = rejectionReason(request, tokenInPath || searchParams.get('token') || '', site.token)
    if (refusal) sendText(response, 403, refusal)
    else await respond(site, route.join('/'), searchParams, request, response)
  } catch (thrown) {
    if (response.headersSent) response.destroy()
    else sendText(response, 400, toWharfError(thrown).message)
  }
}
