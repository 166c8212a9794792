import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { urlOf, type Exchange, type Pair } from '../../../shared/exchange'
import { tempFolder } from '../../testing/temp'
import { createSummary, fold, resolve, type ResolveOptions } from '..'

interface Details {
  status?: number
  /** JSON, unless it is a string and `sentAs` is given. */
  sent?: unknown
  sentAs?: string
  answeredAs?: string
  headers?: Record<string, string>
  answerHeaders?: Record<string, string>
}

/** `call('GET /pets/1?full=true', { id: 1 })`. The address may also be a whole URL. */
export function call(line: string, answer?: unknown, details: Details = {}): Exchange {
  const { status = 200, sent, sentAs, answeredAs, headers = {}, answerHeaders = {} } = details
  const [method, address] = line.split(' ') as [string, string]
  const url = new URL(address, 'https://api.example.com')
  const message = (body: unknown, type: string | undefined, own: Record<string, string>) => {
    const contentType = type ?? (body === undefined ? undefined : 'application/json')
    const pairs: Pair[] = Object.entries({ ...own, ...(contentType && { 'Content-Type': contentType }) })
    const text = type && typeof body === 'string' ? body : JSON.stringify(body)
    return { headers: pairs, contentType, body: body === undefined ? undefined : { text } }
  }
  return {
    request: {
      method,
      scheme: 'https',
      host: url.host,
      path: url.pathname,
      query: [...url.searchParams],
      ...message(sent, sentAs, { Accept: '*/*', ...headers }),
    },
    response: { status, ...message(answer, answeredAs, answerHeaders) },
  }
}

/** A WebSocket. A message is JSON, unless it is a string or bytes. */
export function socket(
  address: string,
  messages: [direction: 'sent' | 'received', message: unknown][],
): Exchange {
  const frames = messages.map(([direction, message]) => ({
    direction,
    body: Buffer.isBuffer(message)
      ? { text: message.toString('base64'), encoding: 'base64' as const }
      : { text: typeof message === 'string' ? message : JSON.stringify(message) },
  }))
  return { ...call(`GET ${address}`, undefined, { status: 101, headers: { Upgrade: 'websocket' } }), frames }
}

export function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index))
}

export function summaryOf(exchanges: readonly Exchange[]) {
  return exchanges.reduce((summary, exchange) => fold(summary, exchange), createSummary())
}

export function modelOf(exchanges: readonly Exchange[], options?: ResolveOptions) {
  return resolve(summaryOf(exchanges), options)
}

export function harOf(exchanges: readonly Exchange[]): string {
  const headersOf = (pairs: Pair[]) => pairs.map(([name, value]) => ({ name, value }))
  const entries = exchanges.map(({ request, response, frames }, index) => ({
    startedDateTime: new Date(1_700_000_000_000 + index).toISOString(),
    request: {
      method: request.method,
      url: urlOf(request),
      headers: headersOf(request.headers),
      postData: request.body && { mimeType: request.contentType, text: request.body.text },
    },
    response: {
      status: response.status,
      headers: headersOf(response.headers),
      content: { mimeType: response.contentType, text: response.body?.text ?? '' },
    },
    _webSocketMessages: frames?.map(({ direction, body }) => ({
      type: direction === 'sent' ? 'send' : 'receive',
      opcode: body.encoding ? 2 : 1,
      data: body.text,
    })),
  }))
  return JSON.stringify({ log: { version: '1.2', entries } })
}

export function harFile(exchanges: readonly Exchange[], folder = tempFolder()): string {
  const file = join(folder, 'traffic.har')
  writeFileSync(file, harOf(exchanges))
  return file
}
