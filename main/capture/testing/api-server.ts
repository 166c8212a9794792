// An API on loopback that behaves well, and badly on request. Also used by the end-to-end tests.
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { createServer, type ServerResponse } from 'node:http'
import { createSecureServer } from 'node:http2'
import type { AddressInfo, Socket } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { WebSocketServer } from 'ws'
import { createAuthorityIdentity, createHostIdentity } from '../proxy/certificates'

type Handler = (request: any, response: ServerResponse) => unknown

export interface ApiOptions {
  /** Serves HTTPS, with or without HTTP/2, under a certificate authority of its own. */
  tls?: 'h2' | 'http/1.1'
  /** The name in its certificate. 127.0.0.1 unless set. */
  hostname?: string
  /** By path. They win over the built-in ones. */
  routes?: Record<string, Handler>
}

const PAGE = `<!doctype html><title>Shop</title><link rel="icon" href="data:,"><script>
  Promise.all([1, 2, 3].map((id) => fetch('/users/' + id).then((response) => response.json())))
    .then(() => fetch('/users', { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{"name":"Ada"}' }))
    .then((response) => response.json())
    .then(() => new Promise((resolve) => {
      const socket = new WebSocket(location.origin.replace('http', 'ws') + '/socket')
      socket.onopen = () => socket.send('hello')
      socket.onmessage = () => socket.close()
      socket.onclose = resolve
    }))
    .then(() => (document.title = 'done'))
</script>`

export function sendJson(response: ServerResponse, value: unknown, status = 200) {
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(value))
}

async function builtIn(request: any, response: ServerResponse) {
  const path = request.url.split('?')[0]
  const body = await buffer(request).catch(() => Buffer.alloc(0))
  const id = Number(/^\/users\/(\d+)$/.exec(path)?.[1])
  if (id) return sendJson(response, { id, name: `User ${id}`, ...(id === 7 && { nickname: 'Lucky' }) })
  if (path === '/users' && request.method === 'POST')
    return sendJson(response, { id: 99, ...JSON.parse(`${body}`) }, 201)
  if (path === '/') return response.writeHead(200, { 'Content-Type': 'text/html' }).end(PAGE)
  if (path === '/denied') return sendJson(response, { error: 'no robots' }, 999)
  if (path === '/hang') return undefined
  if (path === '/reset') return request.socket.resetAndDestroy()
  if (path === '/cut')
    return response
      .writeHead(200, { 'Content-Type': 'text/plain' })
      .write('the start', () => response.destroy(new Error('cut')))
  if (!path.endsWith('/echo')) return sendJson(response, { error: 'not found' }, 404)
  const { method, url, rawHeaders, httpVersion } = request
  const hash = createHash('sha256').update(body).digest('hex')
  return sendJson(response, {
    method,
    url,
    rawHeaders,
    httpVersion,
    size: body.length,
    hash,
    text: `${body.subarray(0, 500)}`,
  })
}

export async function startApi({ tls, hostname = '127.0.0.1', routes = {} }: ApiOptions = {}) {
  const requests: string[] = []
  const handle: Handler = (request, response) => {
    requests.push(`${request.method} ${request.url}`)
    return (routes[request.url.split('?')[0]] ?? builtIn)(request, response)
  }
  const authority = tls && (await createAuthorityIdentity())
  const identity = authority && (await createHostIdentity(authority, hostname))
  const server = !tls
    ? createServer(handle)
    : tls === 'h2'
      ? createSecureServer({ ...identity, allowHTTP1: true }, handle as never)
      : (await import('node:https')).createServer({ ...identity }, handle)
  new WebSocketServer({ server: server as never, path: '/socket', perMessageDeflate: { threshold: 0 } }).on(
    'connection',
    (socket) =>
      socket
        .on('error', () => {})
        .on('message', (data, binary) => socket.send(binary ? data : `echo: ${data}`)),
  )
  const sockets = new Set<Socket>()
  server.on('connection', (socket: Socket) => sockets.add(socket))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address() as AddressInfo
  return {
    url: `${tls ? 'https' : 'http'}://127.0.0.1:${port}`,
    host: `127.0.0.1:${port}`,
    port,
    ca: authority ? authority.cert : undefined,
    requests,
    async close() {
      for (const socket of sockets) socket.destroy()
      await new Promise((resolve) => server.close(resolve))
    },
  }
}
