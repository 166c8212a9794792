import type { ClientRequest, IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import * as ws from 'ws'
import { beginExchange, keepChunk, rawHeader, type RawExchange } from '../raw-exchange'
import { clientDisconnect, upstreamFailure, upstreamTimeout } from '../failure-reasons'
import type { ProxyContext, UpstreamRequest } from './context'
import { FrameLog, type WebSocketParts } from './frames'
import { endToEnd, messageHead } from './headers'
import { joinSockets } from './join-sockets'
import { rejectOnSocket } from './reply'
import { takeRequestStep } from './upgrade-step'

/** Passes on a request to switch protocols, and then whatever the two sides send each other. */
export async function relayUpgrade(
  context: ProxyContext,
  route: UpstreamRequest,
  request: IncomingMessage,
  client: Duplex,
): Promise<void> {
  const { origin, path } = route
  const method = request.method!
  const headers = [...route.headers, 'Connection', 'Upgrade', 'Upgrade', request.headers.upgrade!]
  const exchange = beginExchange(method, origin.url + path, headers)
  if (!route.isUnwatched) context.begin(exchange)
  const steps = route.isUnwatched ? undefined : context.steps?.(exchange, true)
  const asked = { origin, method, path, headers }
  const outgoing = steps ? await takeRequestStep(context, steps, exchange, asked, client) : asked
  if (outgoing)
    sendUpgrade(
      context,
      { ...route, ...outgoing },
      exchange,
      client,
      Number(request.headers['content-length'] ?? 0),
    )
}

function sendUpgrade(
  context: ProxyContext,
  route: UpstreamRequest,
  exchange: RawExchange,
  client: Duplex,
  bodyBytes: number,
): void {
  const { origin, path, headers } = route
  const { method } = exchange
  let upstream: ClientRequest | undefined

  function fail(reason: string, status: number = 502): void {
    clearTimeout(timer)
    context.end(exchange, reason)
    if (exchange.status === 0 && client.writable) rejectOnSocket(client, { status, reason })
    else client.end()
    upstream?.destroy()
  }

  function passHead({ statusCode, statusMessage, rawHeaders }: IncomingMessage, passed: string[]): void {
    clearTimeout(timer)
    Object.assign(exchange, { status: statusCode, statusText: statusMessage, responseHeaders: rawHeaders })
    client.write(
      messageHead(`HTTP/1.1 ${statusCode} ${statusMessage}`, route.rewriteResponse?.(passed) ?? passed),
    )
  }

  /** The upstream would not switch, and gave an ordinary response. */
  function passResponse(message: IncomingMessage): void {
    passHead(message, [...endToEnd(message.rawHeaders), 'Connection', 'close'])
    message.pipe(client.resume())
    message.on('data', (chunk: Buffer) => keepChunk(exchange.responseBody, chunk, context.maxBodyBytes))
    message.on('error', (error) => fail(upstreamFailure(error, origin.host, true)))
    message.on('end', () => {
      exchange.responseBody.hasEnded = true
      context.end(exchange)
    })
  }

  const { timeoutMs } = context
  const timer =
    timeoutMs > 0
      ? setTimeout(() => fail(upstreamTimeout(origin.host, timeoutMs), 504), timeoutMs)
      : undefined
  const onHangUp = (): void => fail(clientDisconnect(exchange))
  client.on('close', onHangUp).on('end', onHangUp)
  try {
    upstream = context.upstreams.request({ origin, method, path, headers, hasBody: bodyBytes > 0 }, true)
  } catch (thrown) {
    return fail(upstreamFailure(thrown, origin.host))
  }
  upstream.on('error', (error) => fail(upstreamFailure(error, origin.host))).on('response', passResponse)
  const stopBody = passBody(client, upstream, bodyBytes, (chunk) =>
    keepChunk(exchange.requestBody, chunk, context.maxBodyBytes),
  )
  upstream.on('finish', () => (exchange.requestBody.hasEnded = true))
  upstream.on('upgrade', (message, server, head) => {
    client.off('close', onHangUp).off('end', onHangUp)
    stopBody()
    passHead(message, message.rawHeaders)
    server.unshift(head)
    joinSockets(client, server)
    recordFrames(context, exchange, client, server)
  })
}

/** Node leaves the body of such a request unread on its connection, with whatever follows it. Gives a way to stop. */
function passBody(
  client: Duplex,
  upstream: ClientRequest,
  length: number,
  onChunk: (chunk: Buffer) => void,
): () => void {
  let left = length
  const onData = (data: Buffer): void => {
    const chunk = data.subarray(0, left)
    left -= chunk.length
    onChunk(chunk)
    if (left === 0) {
      client.off('data', onData).pause().unshift(data.subarray(chunk.length))
      upstream.end(chunk)
    } else if (!upstream.write(chunk)) {
      client.pause()
      upstream.once('drain', () => client.resume())
    }
  }
  if (left === 0) upstream.end()
  else client.on('data', onData)
  return () => client.off('data', onData)
}

function recordFrames(context: ProxyContext, exchange: RawExchange, client: Duplex, server: Duplex): void {
  const isWebSocket = rawHeader(exchange.responseHeaders, 'upgrade')?.toLowerCase() === 'websocket'
  const log = isWebSocket
    ? new FrameLog(ws as unknown as WebSocketParts, exchange, context.maxBodyBytes)
    : undefined
  client.on('data', (chunk: Buffer) => log?.read('sent', chunk))
  server.on('data', (chunk: Buffer) => log?.read('received', chunk))
  server.on('close', async () => {
    await log?.finish()
    context.end(exchange, server.errored ? 'The upstream cut the connection.' : undefined)
  })
}
