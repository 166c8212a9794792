import { useEffect, useState } from 'react'
import type { LoggedRequest } from '../../shared/calls/s3-server'
import { LOG_LENGTH } from '../../shared/s3-server'
import { call, onEvent } from '../engine/client'
import { coalesce } from '../engine/use-call'

/** A server's latest requests, kept current. Each is fetched once. */
export function useRequestLog(id: string): { requests: LoggedRequest[]; clear(): Promise<void> } {
  const [requests, setRequests] = useState<LoggedRequest[]>([])

  useEffect(() => {
    let after = 0
    let isWanted = true
    const load = coalesce(async () => {
      // It fails only when the server has stopped, which the screen says.
      const added = await call('s3Server:log', { id, after }).catch(() => [])
      if (!isWanted || added.length === 0) return
      after = added.at(-1)!.seq
      setRequests((earlier) => [...earlier, ...added].slice(-LOG_LENGTH))
    })
    const stopListening = onEvent('s3Server:logged', (event) => event.id === id && load())
    load()
    return () => {
      isWanted = false
      stopListening()
    }
  }, [id])

  async function clear(): Promise<void> {
    await call('s3Server:clearLog', { id })
    setRequests([])
  }

  return { requests, clear }
}
