import type { SentRequest } from '../../../shared/calls/traffic'
import type { Exchange } from '../../../shared/exchange'
import { FIRST_SENDING_SEQ } from '../../../shared/traffic-rows'
import { decodeExchange } from '../../capture/decode'
import type { RawExchange } from '../../capture/raw-exchange'
import { sendRequest, type RequestToSend } from '../../capture/send'
import { sessionProject } from '../project'
import { getSession } from '../store/sessions'
import { captureOf } from '../store/captures'
import { remainingTrustOf } from '../live/trust'
import type { EngineContext } from '../../base/context'
import { inspectorThread } from './inspector-thread'

interface SendOptions {
  sessionId: string
  insecure?: boolean
  isWatched?: boolean
}

/** A quicker exchange is shown only when it has ended. */
const PREVIEW_MS = 300

let sendings = 0

/**
 * Trusts upstreams as the session's capture did, unless `insecure` says otherwise. A response that goes on is
 * listed as under way, and `onPreview` is called whenever that row has changed.
 */
export async function sendAndRecord(
  engine: EngineContext,
  { sessionId, insecure, isWatched, ...request }: RequestToSend & SendOptions,
  signal: AbortSignal,
  onPreview: (seq: number) => void,
): Promise<SentRequest> {
  const trust = await remainingTrustOf(
    captureOf(engine.database, getSession(engine.database, sessionId).id)?.settings ?? {},
  )
  const { secrets } = await sessionProject(engine.database, sessionId)
  const inspector = inspectorThread(engine)
  const openSeq = FIRST_SENDING_SEQ + sendings++
  const failure = new AbortController()
  const passOn = (): void => failure.abort(signal.reason)
  signal.throwIfAborted()
  signal.addEventListener('abort', passOn)
  let timer: NodeJS.Timeout | undefined
  let previews = Promise.resolve()
  let shown = ''

  async function preview(raw: RawExchange): Promise<void> {
    // Throws once the session has been deleted, which ends the exchange.
    getSession(engine.database, sessionId)
    const progress = `${raw.responseBody.size} ${raw.frames?.length}`
    if (progress === shown || raw.durationMs !== undefined) return
    shown = progress
    const soFar: Exchange = { ...(await decodeExchange(raw)), source: 'manual' }
    await inspector.call('showSending', sessionId, openSeq, soFar, secrets)
    onPreview(openSeq)
  }

  const exchange = await sendRequest(request, {
    ...trust,
    insecure: insecure ?? trust.insecure,
    signal: failure.signal,
    isEndless: isWatched,
    onResponse(raw) {
      const next = (): unknown => (previews = previews.then(() => preview(raw)).catch(() => failure.abort()))
      timer = setInterval(next, PREVIEW_MS)
    },
  }).finally(() => clearInterval(timer))
  await previews
  try {
    return { exchange, seq: await inspector.call('record', sessionId, exchange, openSeq, secrets) }
  } finally {
    engine.emit('sessions:changed', { sessionId })
    if (shown) onPreview(openSeq)
  }
}
