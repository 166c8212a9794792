// A paused message as the user sees it, and what the user's edit makes of it.
import { isUtf8 } from 'node:buffer'
import { WharfError } from '../../../shared/errors'
import { HTTP_TOKEN, type Pair } from '../../../shared/exchange'
import { FRAMING_HEADER, mistakeInHeader, mistakeInStatus } from '../../../shared/rules/mistakes'
import type { PausedEdit, PausedMessage } from '../../../shared/rules/paused'
import { originOf } from '../origin'
import type { StepContext } from '../proxy/steps'
import { toPairs } from '../raw-exchange'
import {
  contentOf,
  headerBytes,
  readAhead,
  withOrigin,
  withStatus,
  withText,
  type Message,
  type RequestMessage,
  type ResponseMessage,
} from './messages'

export async function editableParts(
  message: Message,
  context: StepContext,
): Promise<Pick<PausedMessage, 'headers' | 'body'>> {
  const raw = await readAhead(message, context)
  const { body } = await contentOf(message.headers, raw, context)
  const isText = raw.hasEnded && !body?.encoding && !body?.truncated
  return {
    headers: toPairs(message.headers)
      .filter(([name]) => !isSetByProxy(name))
      .map(([name, value]) => [name, headerText(value)]),
    body: isText ? (body?.text ?? '') : undefined,
  }
}

/** Throws if the edit cannot be sent, as `editedResponse` does. */
export function editedRequest(request: RequestMessage, edit: PausedEdit = {}): RequestMessage {
  const method = edit.method?.trim().toUpperCase() ?? request.method
  if (method !== request.method) {
    if (!HTTP_TOKEN.test(method)) refuse(`“${method}” is not an HTTP method.`)
    if (method === 'HEAD' || method === 'CONNECT')
      refuse(`The client could not read the answer to ${method}.`)
  }
  const edited = { ...editedMessage(request, edit), method }
  if (edit.url === undefined) return edited
  const [, address = '', rest = ''] = /^(https?:\/\/[^/?#@]+)([/?][^#]*)?(?:#|$)/i.exec(edit.url.trim()) ?? []
  try {
    const path = rest.replace(/^(?!\/)/, '/').replace(/[^!-~]/gu, encodeURIComponent)
    return { ...withOrigin(edited, originOf(new URL(address))), path }
  } catch {
    return refuse('The URL must be a whole one, such as https://api.example.com/users, without credentials.')
  }
}

export function editedResponse(response: ResponseMessage, edit: PausedEdit = {}): ResponseMessage {
  const { status = response.status } = edit
  if (status !== response.status) refuseAny(mistakeInStatus(status))
  return editedMessage(withStatus(response, status), edit)
}

function editedMessage<Each extends Message>(message: Each, { headers, body }: PausedEdit): Each {
  const edited = headers ? { ...message, headers: editedHeaders(message.headers, headers) } : message
  return body === undefined ? edited : withText(edited, body)
}

/** A value that was left alone keeps its bytes. */
function editedHeaders(before: string[], typed: readonly Pair[]): string[] {
  const pairs = toPairs(before)
  const bytesOf = new Map(pairs.map(([, value]) => [headerText(value), value]))
  for (const [name, value] of typed) refuseAny(mistakeInHeader(name, value))
  return [
    ...pairs.filter(([name]) => isSetByProxy(name)).flat(),
    ...typed
      .filter(([name]) => !isSetByProxy(name))
      .flatMap(([name, value]) => [name, bytesOf.get(value) ?? headerBytes(value)]),
  ]
}

/** The body is shown unpacked, so its coding is not the user's to state. */
function isSetByProxy(name: string): boolean {
  return FRAMING_HEADER.test(name) || /^(?:host|content-encoding)$/i.test(name)
}

function headerText(value: string): string {
  const bytes = Buffer.from(value, 'latin1')
  return isUtf8(bytes) ? bytes.toString() : value
}

function refuseAny(mistake: string | undefined): void {
  if (mistake) refuse(mistake)
}

function refuse(message: string): never {
  throw new WharfError('bad-input', message)
}
