// The page may not use the network, so "Try it out" goes through the engine, which records it.
import { toWharfError, WharfError } from '../../shared/errors'
import type { Body, ExchangeResponse } from '../../shared/exchange'
import { call, finished } from '../engine/client'

/** A `Response` with one of these may not have a body. */
const WITHOUT_BODY = [204, 205, 304]

/** What Swagger UI passes to `fetch`. */
interface SwaggerRequest {
  method?: string
  headers?: Record<string, string>
  body?: BodyInit
  /** Set when Swagger UI fetches a spec, rather than sending the user's request. */
  loadSpec?: boolean
}

export function sendThroughEngine(
  sessionId: string,
  url: string,
  request: SwaggerRequest,
): Promise<Response> {
  return send(sessionId, url, request).catch((thrown) => {
    // Swagger UI writes an error's name before its message.
    throw Object.assign(new Error(toWharfError(thrown).message), { name: '' })
  })
}

async function send(sessionId: string, url: string, request: SwaggerRequest): Promise<Response> {
  if (request.loadSpec) throw new WharfError('denied', `${url} is not fetched for the preview.`)
  if (!/^https?:\/\//i.test(url) || new URL(url).origin === location.origin)
    throw new WharfError(
      'bad-input',
      'Give the spec a server with a whole address, such as https://api.example.com.',
    )
  const headers = Object.entries(request.headers ?? {}).map(([name, value]): [string, string] => [
    name,
    String(value),
  ])
  // This also lays out a form, and chooses its boundary.
  const content = request.body ? new Response(request.body) : undefined
  const type = content?.headers.get('content-type')
  if (type && !headers.some(([name]) => name.toLowerCase() === 'content-type'))
    headers.push(['Content-Type', type])
  const body = content && { text: await base64Of(await content.blob()), encoding: 'base64' as const }
  const { exchange } = await finished(
    call('traffic:send', { sessionId, method: request.method ?? 'GET', url, headers, body }),
  )
  if (exchange.response.status === 0)
    throw new WharfError('unavailable', exchange.error ?? 'No response arrived.')
  return responseOf(exchange.response, url)
}

function responseOf({ status, statusText, headers, body }: ExchangeResponse, url: string): Response {
  const response = new Response(WITHOUT_BODY.includes(status) ? null : contentOf(body), {
    status,
    statusText,
  })
  // A constructed `Response` drops Set-Cookie from its headers, and has no URL.
  const shown = new Headers(headers.filter(([name]) => !name.startsWith(':')) as [string, string][])
  return Object.defineProperties(response, { headers: { value: shown }, url: { value: url } })
}

function contentOf({ text = '', encoding }: Body = {}): BodyInit {
  return encoding ? Uint8Array.from(atob(text), (character) => character.charCodeAt(0)) : text
}

function base64Of(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(String(reader.result).replace(/^.*,/s, ''))
    reader.onerror = () => reject(reader.error)
    reader.readAsDataURL(blob)
  })
}
