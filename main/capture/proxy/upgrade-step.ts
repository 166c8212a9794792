import type { Duplex } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { clientDisconnect } from '../failure-reasons'
import { keepChunk, type RawExchange } from '../raw-exchange'
import type { ProxyContext } from './context'
import { messageHead } from './headers'
import { rejectOnSocket } from './reply'
import { StepRunner } from './step-runner'
import { toStepFailure, type StepRequest, type Steps } from './steps'

/** The request step, for a request to switch protocols. Gives nothing if the step has ended the exchange. */
export async function takeRequestStep(
  context: ProxyContext,
  steps: Steps,
  exchange: RawExchange,
  request: StepRequest,
  client: Duplex,
): Promise<StepRequest | undefined> {
  const { maxBodyBytes, port } = context
  const runner = new StepRunner(steps, { maxBodyBytes, ownPort: port, inviteBody() {} })
  const onHangUp = (): void => {
    const reason = clientDisconnect(exchange)
    context.end(exchange, reason)
    runner.close(reason)
    client.destroy()
  }
  client.on('close', onHangUp).on('end', onHangUp)
  try {
    const result = await runner.request(request)
    if (!('status' in result)) return client.destroyed ? undefined : result
    const { status, statusText = '', headers, body } = result
    Object.assign(exchange, { status, statusText, responseHeaders: headers })
    client.write(messageHead(`HTTP/1.1 ${status} ${statusText}`, [...headers, 'Connection', 'close']))
    body.on('data', (chunk: Buffer) => keepChunk(exchange.responseBody, chunk, maxBodyBytes))
    body.on('end', () => {
      exchange.responseBody.hasEnded = true
      context.end(exchange)
    })
    await pipeline(body, client.resume())
  } catch (thrown) {
    const { message: reason, status } = toStepFailure(thrown)
    context.end(exchange, reason)
    if (status && exchange.status === 0 && client.writable) rejectOnSocket(client, { status, reason })
    else client.destroy()
  } finally {
    client.off('close', onHangUp).off('end', onHangUp)
    runner.close()
  }
  return undefined
}
