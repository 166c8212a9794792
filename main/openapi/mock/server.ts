import { STATUS_CODES, type IncomingMessage, type ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { toWharfError } from '../../../shared/errors'
import type { Pair } from '../../../shared/exchange'
import type { MockLogEntry } from '../../../shared/mock'
import { startLocalServer, type ListenOptions, type LocalServer } from '../serve/local-server'
import { corsHeaders, isForeign } from './cors'
import { Mock } from './respond'
import { asHeaderValue, problem, type MockResponse } from './response'

export interface MockOptions extends ListenOptions {
  /** Origins whose pages may call the mock, or `*`. Pages on this machine always may. */
  allowedOrigins?: readonly string[]
  onRequest?(request: MockLogEntry): void
}

export interface MockServer extends LocalServer {
  /** Answers from another document from now on. */
  update(document: object): void
}

export type Answer = MockResponse<string | Buffer | AsyncIterable<string | Buffer>>
export type Log = (entry: Omit<MockLogEntry, 'method' | 'path'>) => void

/** What decides a mock's answers. */
export interface Responder {
  /** `signal` aborts when the client has gone. */
  answer(request: IncomingMessage, mock: Mock, signal: AbortSignal): Promise<Answer>
  /** Takes over the socket, or gives a refusal. */
  openWebSocket?(request: IncomingMessage, socket: Duplex, mock: Mock, log: Log): MockResponse | undefined
}

const LONGEST_NOTE = 500

export const FROM_DESCRIPTION: Responder = {
  async answer(request, mock) {
    await new Promise((resolve) => request.resume().on('end', resolve))
    return mock.answer(request.method!, pathOf(request), request.headers)
  },
}

/** Answers from a description alone. `serveMock` in the workflows also replays, validates and falls back. */
export function startMock(document: object, options: MockOptions = {}): Promise<MockServer> {
  return startMockWith(FROM_DESCRIPTION, document, options)
}

export async function startMockWith(
  responder: Responder,
  document: object,
  options: MockOptions,
): Promise<MockServer> {
  let mock = new Mock(document)
  const logOf =
    (request: IncomingMessage): Log =>
    ({ status, source, reason, seq, warning }) => {
      const details = { ...(seq !== undefined && { seq }), ...(warning && { warning }) }
      options.onRequest?.({
        method: request.method!,
        path: pathOf(request),
        status,
        source,
        reason,
        ...details,
      })
    }

  async function onRequest(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const gone = new AbortController()
    response.on('close', () => response.writableFinished || gone.abort())
    const answer = preflightOf(request) ?? (await responder.answer(request, mock, gone.signal).catch(failure))
    if (gone.signal.aborted) return
    logOf(request)(answer)
    const { status, body } = answer
    const headers = [...answer.headers, ...notesOf(answer)]
    response.writeHead(
      status,
      [...headers, ...corsHeaders(request.headers, headers, options.allowedOrigins)].flat(),
    )
    if (typeof body !== 'object' || Buffer.isBuffer(body)) return void response.end(body)
    response.flushHeaders()
    await pipeline(body, response)
  }

  function onWebSocket(request: IncomingMessage, socket: Duplex): void {
    let refusal: MockResponse | undefined
    try {
      // Browsers let any page open a WebSocket, so the server must check.
      refusal = isForeign(request.headers, options.allowedOrigins)
        ? { ...problem(403, 'Pages of that origin may not use this mock.'), source: 'refused' }
        : responder.openWebSocket!(request, socket, mock, logOf(request))
    } catch (thrown) {
      refusal = failure(thrown)
    }
    if (!refusal) return
    logOf(request)(refusal)
    const { status, headers, body } = refusal
    const lines = [...headers, ['connection', 'close']].map((header) => `${header.join(': ')}\r\n`)
    socket.resume().end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\n${lines.join('')}\r\n${body}`)
  }

  const server = await startLocalServer(
    // Once the head has gone out, cutting the connection is the only way to tell of a failure.
    (request, response) => void onRequest(request, response).catch(() => response.destroy()),
    options,
    responder.openWebSocket && onWebSocket,
  )
  return { ...server, update: (next) => void (mock = new Mock(next)) }
}

function pathOf({ url }: IncomingMessage): string {
  return url!.replace(/\?.*/s, '')
}

function preflightOf({ method, headers }: IncomingMessage): Answer | undefined {
  if (method !== 'OPTIONS' || !headers['access-control-request-method']) return undefined
  return { status: 204, headers: [], source: 'spec', reason: 'A CORS preflight.' }
}

function failure(thrown: unknown): MockResponse {
  return problem(500, toWharfError(thrown).message)
}

function notesOf({ reason, warning }: Answer): Pair[] {
  return Object.entries({ 'x-wharf-reason': reason, 'x-wharf-warning': warning }).flatMap(
    ([name, text]): Pair[] => (text ? [[name, asHeaderValue(text.slice(0, LONGEST_NOTE))]] : []),
  )
}
