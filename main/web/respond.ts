import { open, rm } from 'node:fs/promises'
import type { IncomingMessage, ServerResponse } from 'node:http'
import { pipeline } from 'node:stream/promises'
import { settle, WharfError } from '../../shared/errors'
import type { Engine } from '../api/engine'
import { readRendererFile } from '../base/renderer-files'
import type { FileExchange } from './file-exchange'

const MAX_CALL_BYTES = 128_000_000

export interface Site {
  token: string
  engine: Engine
  files: FileExchange
  eventStreams: Set<ServerResponse>
}

/** Answers a request that has passed the guard. `route` is the part of the path after the token. */
export async function respond(
  site: Site,
  route: string,
  query: URLSearchParams,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const name = query.get('name') ?? ''
  switch (`${request.method} ${route}`) {
    case 'POST call':
      return sendOutcome(response, async () => site.engine.call(name, await readArguments(request)))
    case 'POST upload':
      return sendOutcome(response, () => site.files.receive(name, request))
    case 'POST place':
      return sendOutcome(response, () => site.files.place(name))
    case 'GET download':
      return sendDownload(response, await site.files.place(name))
    case 'GET events':
      response
        .writeHead(200, { 'content-type': 'text/event-stream', 'cache-control': 'no-store' })
        .flushHeaders()
      site.eventStreams.add(response)
      response.on('close', () => site.eventStreams.delete(response))
      return
    default:
      return sendRendererFile(response, route, site.token)
  }
}

export function sendText(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, {
    'content-type': 'text/plain; charset=utf-8',
    'x-content-type-options': 'nosniff',
  })
  response.end(`${text}\n`)
}

async function sendOutcome(response: ServerResponse, work: () => Promise<unknown>): Promise<void> {
  const body = JSON.stringify(await settle(work))
  response.writeHead(200, { 'content-type': 'application/json', 'cache-control': 'no-store' }).end(body)
}

async function sendDownload(response: ServerResponse, path: string): Promise<void> {
  const file = await open(path)
  response.writeHead(200, { 'content-type': 'application/octet-stream', 'content-disposition': 'attachment' })
  await pipeline(file.createReadStream(), response)
  await rm(path)
}

async function sendRendererFile(response: ServerResponse, route: string, token: string): Promise<void> {
  const file = await readRendererFile(route || 'index.html')
  if (!file)
    return sendText(response, 404, route ? 'Not found.' : 'The interface is not built. Run "npm run build".')
  // With the token in the base address, every request carries it. A cookie would reach other ports too.
  const content = route
    ? file.content
    : String(file.content).replace('<head>', `<head><base href="/${token}/">`)
  response.writeHead(200, file.headers).end(content)
}

async function readArguments(request: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of request) {
    size += chunk.length
    if (size <= MAX_CALL_BYTES) chunks.push(chunk)
  }
  if (size > MAX_CALL_BYTES) throw new WharfError('limit', "A call's arguments may take up to 128 MB.")
  try {
    return size === 0 ? undefined : JSON.parse(Buffer.concat(chunks).toString())
  } catch {
    throw new WharfError('usage', "The call's arguments are not JSON.")
  }
}
