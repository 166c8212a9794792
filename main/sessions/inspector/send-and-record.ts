import type { SentRequest } from '../../../shared/calls/traffic'
import { sendRequest, type RequestToSend } from '../../capture/send'
import { getSession } from '../store/sessions'
import { captureOf } from '../store/captures'
import { remainingTrustOf } from '../live/trust'
import type { EngineContext } from '../../base/context'
import { inspectorThread } from './inspector-thread'

/** Trusts upstreams as the session's capture did, unless `insecure` says otherwise. */
export async function sendAndRecord(
  engine: EngineContext,
  { sessionId, insecure, ...request }: RequestToSend & { sessionId: string; insecure?: boolean },
  signal: AbortSignal,
): Promise<SentRequest> {
  const trust = await remainingTrustOf(
    captureOf(engine.database, getSession(engine.database, sessionId).id)?.settings ?? {},
  )
  const exchange = await sendRequest(request, { ...trust, insecure: insecure ?? trust.insecure, signal })
  const seq = await inspectorThread(engine).call('record', sessionId, exchange)
  engine.emit('sessions:changed', { sessionId })
  return { exchange, seq }
}
