// What one rule does to a request, and to a response.
import { setTimeout as sleep } from 'node:timers/promises'
import { isEveryInterface, isLoopback } from '../../../shared/hosts'
import { delayMsOf, type Rule } from '../../../shared/rules/rule'
import { originOf } from '../origin'
import { StepFailure, type StepContext } from '../proxy/steps'
import type { RawExchange } from '../raw-exchange'
import { editableParts, editedRequest, editedResponse } from './edits'
import type { Matcher } from './match'
import type { MessageBody } from './message-body'
import {
  bareResponse,
  madeUpResponse,
  withHeaders,
  withOrigin,
  withStatus,
  withText,
  type RequestMessage,
  type ResponseMessage,
} from './messages'
import type { Pauses } from './pauses'

/** The rule is not spread into it, so that all have one shape and are quick to go through for each request. */
export interface ActiveRule {
  rule: Rule
  label: string
  matcher: Matcher
  isResponseRule: boolean
  countHit(): void
}

interface RuleContext extends StepContext {
  pauses: Pauses
}

/** Gives the request, and an answer if the server is not to be asked. */
export async function changeRequest(
  { rule, label }: ActiveRule,
  before: RequestMessage,
  context: RuleContext,
): Promise<[RequestMessage, ResponseMessage?]> {
  if (rule.cut === 'request') throw new StepFailure(`The rule “${label}” cut the connection.`)
  let request = rule.forward ? forwarded(before, rule.forward, context) : before
  if (rule.requestBody !== undefined) request = withText(request, rule.requestBody)
  request = withHeaders(request, rule.requestHeaders)
  if (rule.pause && rule.pause !== 'response') {
    const { method, origin, path } = request
    const shown = { method, url: origin.url + path, ...(await editableParts(request, context)) }
    const [edited, answer] = await context.pauses.hold(
      label,
      shown,
      context.signal,
      ({ action, edit }): [RequestMessage, ResponseMessage?] =>
        action === 'answer'
          ? [request, editedResponse(bareResponse(), { body: '', ...edit })]
          : [editedRequest(request, edit)],
    )
    if (answer) return [edited, answer]
    request = edited
  }
  return [request, rule.respond && (await madeUpResponse(rule.respond, context.signal))]
}

export async function changeResponse(
  { rule, label, isResponseRule }: ActiveRule,
  before: ResponseMessage,
  { method, url }: RawExchange,
  context: RuleContext,
): Promise<ResponseMessage> {
  let response = before
  // Any other rule has waited and answered at the request.
  if (isResponseRule) {
    await wait(rule, context)
    if (rule.respond) response = await madeUpResponse(rule.respond, context.signal)
  }
  if (rule.status !== undefined) response = withStatus(response, rule.status)
  if (rule.responseBody !== undefined) {
    // The new body is a whole one. With these, a client would take it for a part, or go on using its cached copy.
    const isPartOrCached = response.status === 206 || response.status === 304
    if (isPartOrCached && rule.status === undefined) response = withStatus(response, 200)
    response = withText(response, rule.responseBody)
  }
  response = withHeaders(response, rule.responseHeaders)
  if (!rule.pause || rule.pause === 'request') return response
  const shown = { method, url, status: response.status, ...(await editableParts(response, context)) }
  return context.pauses.hold(label, shown, context.signal, ({ edit }) => editedResponse(response, edit))
}

/** A client is seen to give up only if its connection is being read, so its `upload` is read meanwhile. */
export async function wait({ delay }: Rule, context: StepContext, upload?: MessageBody): Promise<void> {
  if (!delay) return
  const ms = delayMsOf(delay)!
  const { signal, maxBodyBytes } = context
  await Promise.all([sleep(ms, undefined, { signal }), upload?.readAhead(maxBodyBytes, ms)])
}

function forwarded(request: RequestMessage, address: string, { ownPort }: StepContext): RequestMessage {
  const url = new URL(address)
  const origin = originOf(url)
  if (origin.port === ownPort && (isLoopback(origin.hostname) || isEveryInterface(origin.hostname)))
    throw new StepFailure(`A rule forwards to ${origin.host}, which is the proxy itself.`, 508)
  return { ...withOrigin(request, origin), path: url.pathname.replace(/\/+$/, '') + request.path }
}
