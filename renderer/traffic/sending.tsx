import { Square } from 'lucide-react'
import type { ReactNode } from 'react'
import { create } from 'zustand'
import type { ArgsOf } from '../../shared/contract'
import { call, finished, onEvent } from '../engine/client'
import { cancelJob } from '../engine/status'
import { Button } from '../ui/button'
import { Banner } from '../ui/feedback'
import { attempt, showError } from '../ui/toasts'
import { chooseRows, listOf } from './store'

interface Sending {
  sessionId: string
  jobId: string
  url: string
}

/** Requests whose responses are still coming. */
const useSendings = create<{ sendings: Sending[] }>(() => ({ sendings: [] }))

/**
 * Sends a request, and gives its row as soon as there is one: when it has ended, or when its response goes on.
 * Until then, `signal` cancels it.
 */
export async function sendAndWatch(request: ArgsOf<'traffic:send'>, signal: AbortSignal): Promise<number> {
  const job = await call('traffic:send', { ...request, isWatched: true })
  const sending = { sessionId: request.sessionId, jobId: job.jobId, url: request.url }
  const ended = finished(job).then(({ seq }) => seq)
  const cancel = (): void => attempt(() => cancelJob(job.jobId))
  if (signal.aborted) cancel()
  signal.addEventListener('abort', cancel)
  let stopListening = (): void => {}
  const underWay = new Promise<{ openSeq: number }>((resolve) => {
    stopListening = onEvent(
      'traffic:sending',
      ({ jobId, seq }) => jobId === job.jobId && resolve({ openSeq: seq }),
    )
  })
  const first = await Promise.race([ended, underWay]).finally(() => {
    stopListening()
    signal.removeEventListener('abort', cancel)
  })
  if (typeof first === 'number') return first
  void follow(sending, first.openSeq, ended)
  return first.openSeq
}

async function follow(sending: Sending, openSeq: number, ended: Promise<number>): Promise<void> {
  useSendings.setState(({ sendings }) => ({ sendings: [...sendings, sending] }))
  const seq = await ended.catch(showError)
  useSendings.setState(({ sendings }) => ({ sendings: sendings.filter((other) => other !== sending) }))
  if (seq && listOf(sending.sessionId).chosen.cursor?.key === openSeq) chooseRows(sending.sessionId, [seq])
}

export function SendingBanners({ sessionId }: { sessionId: string }): ReactNode {
  return useSendings(({ sendings }) => sendings)
    .filter((sending) => sending.sessionId === sessionId)
    .map(({ jobId, url }) => (
      <Banner
        key={jobId}
        tone="info"
        actions={
          <Button size="small" icon={Square} onClick={() => attempt(() => cancelJob(jobId))}>
            Stop
          </Button>
        }
      >
        Receiving from {url.split('?', 1)[0]}. What has come is recorded when it ends or you stop it.
      </Banner>
    ))
}
