import { useEffect, useEffectEvent, useRef, useState } from 'react'
import type { Lessons } from '../../shared/calls/traffic'
import { call, onEvent } from '../engine/client'
import { coalesce } from '../engine/use-call'

/** The least time between requests, which leaves CPU time for the list and the capture. */
const POLL_MS = 300
const POLL_WHILE_INCOMPLETE_MS = 40

/** What each of these exchanges added to the inferred spec. At most one request is in flight. */
export function useSpecChanges(sessionId: string, seqs: readonly number[]): Lessons['taught'] {
  const [taught, setTaught] = useState<Lessons['taught']>({})
  const currentSeqs = useEffectEvent(() => [...seqs])
  const ask = useRef(() => {})

  useEffect(() => {
    let isWanted = true
    const load = coalesce(async () => {
      const wanted = currentSeqs()
      if (!isWanted || wanted.length === 0) return
      // Errors are ignored here: the Endpoints tab shows why inference failed.
      const lessons = await call('traffic:lessons', { sessionId, seqs: wanted }).catch(() => undefined)
      if (!lessons || !isWanted) return
      setTaught((before) =>
        JSON.stringify(before) === JSON.stringify(lessons.taught) ? before : lessons.taught,
      )
      if (!lessons.isComplete) load()
      await new Promise((resolve) =>
        setTimeout(resolve, lessons.isComplete ? POLL_MS : POLL_WHILE_INCOMPLETE_MS),
      )
    })
    const stop = onEvent('endpoints:changed', (changed) => changed.sessionId === sessionId && load())
    ask.current = load
    return () => {
      isWanted = false
      stop()
    }
  }, [sessionId])

  const key = `${sessionId} ${seqs.join()}`
  useEffect(() => ask.current(), [key])
  return taught
}
