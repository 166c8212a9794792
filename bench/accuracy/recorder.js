import { once } from 'node:events'
import { createServer, request as httpRequest } from 'node:http'
import { connect } from 'node:net'

const LOOPBACK = '127.0.0.1'

/**
 * A reverse proxy that keeps what passes through it. It shares no code with Wharf's own proxy,
 * so that a fault there cannot hide itself in the corpora.
 */
export async function startRecorder(serverPort) {
  const exchanges = []
  const tunnels = new Set()
  const begin = ({ method, url, headers, rawHeaders }) => {
    const exchange = {
      started: new Date().toISOString(),
      request: { method, url: `http://${headers.host}${url}`, headers: pairs(rawHeaders), chunks: [] },
      response: { status: 0, headers: [], chunks: [] },
    }
    exchanges.push(exchange)
    return exchange
  }

  const proxy = createServer((incoming, outgoing) => {
    const { request, response } = begin(incoming)
    const headers = { ...incoming.headers, 'accept-encoding': 'identity' }
    const { method, url: path } = incoming
    const upstream = httpRequest({ host: LOOPBACK, port: serverPort, method, path, headers, agent: false })
    upstream.on('response', (answer) => {
      response.status = answer.statusCode
      response.headers = pairs(answer.rawHeaders)
      outgoing.writeHead(answer.statusCode, answer.rawHeaders)
      answer.on('data', (chunk) => response.chunks.push(chunk)).pipe(outgoing)
    })
    upstream.on('error', () => outgoing.destroy())
    outgoing.on('close', () => upstream.destroy())
    incoming.on('data', (chunk) => request.chunks.push(chunk)).pipe(upstream)
  })

  proxy.on('upgrade', (incoming, socket) => {
    const { request, response } = begin(incoming)
    const upstream = connect(serverPort, LOOPBACK)
    const lines = request.headers.map(([name, value]) => `${name}: ${value}\r\n`)
    upstream.write(`GET ${incoming.url} HTTP/1.1\r\n${lines.join('')}\r\n`)
    upstream.once('data', (chunk) => {
      const [statusLine, ...fields] = chunk.toString('latin1').split('\r\n\r\n')[0].split('\r\n')
      response.status = Number(statusLine.split(' ')[1])
      response.headers = fields.map((field) => field.split(/: (.*)/, 2))
    })
    for (const end of [socket, upstream]) tunnels.add(end.on('error', () => end.destroy()))
    socket.pipe(upstream).pipe(socket)
  })

  await once(proxy.listen(0, LOOPBACK), 'listening')
  return {
    origin: `http://${LOOPBACK}:${proxy.address().port}`,
    /** The exchanges since the last call. */
    take: () => exchanges.splice(0),
    close() {
      for (const end of tunnels) end.destroy()
      proxy.closeAllConnections()
      proxy.close()
    },
  }
}

function pairs(raw) {
  return raw.flatMap((name, index) => (index % 2 === 0 ? [[name, raw[index + 1]]] : []))
}
