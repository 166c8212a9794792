// Changes to a request or a response. Each gives a new message, so that what changed can be told by identity.
import { open } from 'node:fs/promises'
import { STATUS_CODES } from 'node:http'
import { lookup } from 'mrmime'
import { toWharfError } from '../../../shared/errors'
import { isJson } from '../../../shared/json-text'
import type { HeaderChanges, RuleResponse } from '../../../shared/rules/rule'
import { mayHaveBody } from '../../traffic/bodies'
import { decodeMessage } from '../decode'
import type { Origin } from '../origin'
import { StepFailure, type StepContext, type StepRequest } from '../proxy/steps'
import { emptyBody, rawHeader, toPairs, withHeader, withoutHeader, type RawBody } from '../raw-exchange'
import type { Content } from './match'
import { MessageBody } from './message-body'

export interface Message {
  headers: string[]
  body?: MessageBody
}

export type RequestMessage = Message & Omit<StepRequest, 'body'>

export interface ResponseMessage extends Message {
  status: number
  statusText?: string
  body: MessageBody
}

/** A body of unknown length may never end, so a rule waits no longer than this for it. */
const STREAM_WAIT_MS = 2000
/** With a validator left on, a browser would go on using a made-up body after the rule is gone. */
const ABOUT_THE_BYTES = [
  'content-encoding',
  'transfer-encoding',
  'trailer',
  'content-range',
  'etag',
  'last-modified',
  'content-md5',
  'digest',
  'content-digest',
  'repr-digest',
]

export async function readAhead({ headers, body }: Message, { maxBodyBytes }: StepContext): Promise<RawBody> {
  if (!body) return { ...emptyBody(), hasEnded: true }
  const hasLength = rawHeader(headers, 'content-length') !== undefined
  const isEndless = /^text\/event-stream/i.test(rawHeader(headers, 'content-type') ?? '')
  return body.readAhead(maxBodyBytes, hasLength ? Infinity : isEndless ? 0 : STREAM_WAIT_MS)
}

/** The body as a row would show it. */
export function contentOf(headers: string[], body: RawBody, context: StepContext): Promise<Content> {
  return decodeMessage(toPairs(headers), body, context.maxBodyBytes)
}

/** Node writes each character of a header as one byte. */
export function headerBytes(value: string): string {
  return Buffer.from(value.trim()).toString('latin1')
}

export function withHeaders<Each extends Message>(message: Each, changes: HeaderChanges = {}): Each {
  let { headers } = message
  for (const [name, change] of Object.entries(changes)) {
    const [first, ...more] = [change ?? []].flat().map(headerBytes)
    headers =
      first === undefined ? withoutHeader(headers, name.toLowerCase()) : withHeader(headers, name, first)
    for (const value of more) headers.push(name, value)
  }
  return String(headers) === String(message.headers) ? message : { ...message, headers }
}

export function withText<Each extends Message>(message: Each, text: string): Each {
  const bytes = Buffer.from(text)
  const guessed = isJson(text) ? 'application/json' : 'text/plain; charset=utf-8'
  const type = rawHeader(message.headers, 'content-type')?.replace(
    /charset=(?!"?utf-8)[^;]*/i,
    'charset=utf-8',
  )
  const typed = type ?? (text && guessed)
  const headers = typed ? withHeader(message.headers, 'Content-Type', typed) : message.headers
  return withBody({ ...message, headers }, MessageBody.of(bytes), bytes.length)
}

function withBody<Each extends Message>(message: Each, body: MessageBody, size: number): Each {
  const headers = ABOUT_THE_BYTES.reduce(withoutHeader, message.headers)
  return { ...message, headers: withHeader(headers, 'Content-Length', String(size)), body }
}

export function withOrigin(request: RequestMessage, origin: Origin): RequestMessage {
  if (origin.url === request.origin.url) return request
  return { ...request, origin, headers: withHeader(request.headers, 'Host', origin.host) }
}

export function withStatus(response: ResponseMessage, status: number): ResponseMessage {
  if (status === response.status) return response
  const changed = { ...response, status, statusText: STATUS_CODES[status] }
  // A 304 may state the length of a body that it does not have.
  return mayHaveBody(response.status, 'GET') ? changed : withText(changed, '')
}

/** Drops a body that this status, or the answer to this method, cannot have. */
export function withPossibleBody(response: ResponseMessage, method: string): ResponseMessage {
  if (mayHaveBody(response.status, method)) return response
  const headers = method === 'HEAD' ? response.headers : withoutHeader(response.headers, 'content-length')
  return { ...response, headers, body: MessageBody.of(Buffer.alloc(0)) }
}

export function bareResponse(status: number = 200): ResponseMessage {
  return { status, statusText: STATUS_CODES[status], headers: [], body: MessageBody.of(Buffer.alloc(0)) }
}

export async function madeUpResponse(
  { status, headers, body = '', file }: RuleResponse,
  signal: AbortSignal,
): Promise<ResponseMessage> {
  const bare = bareResponse(status)
  return withHeaders(file === undefined ? withText(bare, body) : await withFile(bare, file, signal), headers)
}

async function withFile(
  response: ResponseMessage,
  file: string,
  signal: AbortSignal,
): Promise<ResponseMessage> {
  try {
    const handle = await open(file)
    const stream = handle.createReadStream().on('error', () => {})
    if (signal.aborted) stream.destroy()
    signal.addEventListener('abort', () => stream.destroy())
    const stats = await handle.stat()
    if (!stats.isFile()) throw new Error('it is not a file')
    const headers = ['Content-Type', lookup(file) ?? 'application/octet-stream']
    return withBody({ ...response, headers }, new MessageBody(stream), stats.size)
  } catch (thrown) {
    throw new StepFailure(`A rule cannot answer from ${toWharfError(thrown, file).message}`, 502)
  }
}
