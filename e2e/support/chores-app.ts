// A single-page application with what makes one hard to replay: an API on a second origin, cache-busters,
// a redirect, a cookie, an event stream, and a WebSocket whose replies repeat a random id.
import { once } from 'node:events'
import { createServer, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { text } from 'node:stream/consumers'
import { WebSocketServer } from 'ws'

const PAGE = `<!doctype html><title>Chores</title><h1></h1><ul></ul><button>Add</button>
<p id="weather"></p><p id="tide"></p><script src="/app.js?v=3"></script>`

const scriptFor = (api: string) => `
const show = (selector, text) => (document.querySelector(selector).textContent = text)
async function list() {
  const chores = await (await fetch('${api}/chores?_=' + Date.now())).json()
  document.querySelector('ul').innerHTML = chores.map(({ title }) => '<li>' + title).join('')
}
document.querySelector('button').onclick = () => fetch('${api}/chores', { method: 'POST', body: '{"title":"Mend the nets"}' }).then(list)
show('h1', document.cookie)
list()
fetch('${api}/weather').then(async (answer) => show('#weather', (await answer.text()).slice(6).trim()))
const socket = new WebSocket('${api.replace('http', 'ws')}/live?token=' + Math.random())
const id = crypto.randomUUID()
socket.onopen = () => socket.send(JSON.stringify({ id, type: 'tide' }))
socket.onmessage = ({ data }) => JSON.parse(data).replyTo === id && show('#tide', JSON.parse(data).tide)
history.replaceState(null, '', '/app/today')
`

async function serve(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1')
  await once(server, 'listening')
  return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}` }
}

export async function startChores() {
  const chores = [{ id: 1, title: 'Scrub the deck' }]
  const api = await serve(async (request, response) => {
    const isStream = request.url === '/weather'
    response.setHeader('access-control-allow-origin', '*')
    response.setHeader('content-type', isStream ? 'text/event-stream' : 'application/json')
    if (isStream) return response.end('data: Fair wind\n\n')
    if (request.method === 'POST') chores.push({ id: chores.length + 1, ...JSON.parse(await text(request)) })
    response.end(JSON.stringify(request.method === 'POST' ? chores.at(-1) : chores))
  })
  new WebSocketServer({ server: api.server }).on('connection', (socket) =>
    socket.on('message', (data) =>
      socket.send(JSON.stringify({ replyTo: JSON.parse(String(data)).id, tide: 'High water' })),
    ),
  )
  const site = await serve(({ url }, response) => {
    if (url === '/') response.writeHead(302, { location: `${site.url}/app`, 'set-cookie': 'crew=blue' }).end()
    else if (url === '/app') response.writeHead(200, { 'content-type': 'text/html' }).end(PAGE)
    else response.writeHead(200, { 'content-type': 'text/javascript' }).end(scriptFor(api.url))
  })
  return {
    url: site.url,
    stop: () => [api, site].forEach(({ server }) => server.close().closeAllConnections()),
  }
}
