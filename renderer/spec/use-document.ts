import { useEffect, useState } from 'react'
import { useStore } from 'zustand'
import { parseLocation } from '../../shared/location'
import { call, onEvent } from '../engine/client'
import { onEngineBack } from '../engine/status'
import { coalesce } from '../engine/use-call'
import { documentOf } from './open-documents'
import type { SpecDocument } from './spec-document'

const WATCH_LOCAL_MS = 1500
const WATCH_REMOTE_MS = 20_000

/** A session's description, kept up with traffic and with its file for as long as its tab is on screen. */
export function useDocument(sessionId: string, isShown: boolean): SpecDocument {
  const [document] = useState(() => documentOf(sessionId))
  const location = useStore(document.store, ({ status }) => status?.file?.location)

  useEffect(() => {
    if (!isShown) return () => {}
    const onChange = (event: { sessionId: string }): unknown =>
      event.sessionId === sessionId && document.refresh()
    // The command line may have added traffic, and another program may have changed a file that it refers to.
    const onFocus = (): void => {
      document.refresh()
      document.recheck()
    }
    const stops = [
      onEvent('endpoints:changed', onChange),
      onEvent('spec:changed', onChange),
      onEngineBack(document.refresh),
    ]
    window.addEventListener('focus', onFocus)
    document.refresh()
    return () => {
      for (const stop of stops) stop()
      window.removeEventListener('focus', onFocus)
      // Other tabs read the text from the engine. A write error is shown in a banner.
      document.flush().catch(() => {})
    }
  }, [document, sessionId, isShown])

  useEffect(() => {
    if (!isShown || location === undefined) return undefined
    // A bucket that cannot be reached is tried again. Saving says so in any case.
    const watch = coalesce(() =>
      document
        .flush()
        .then(() => call('spec:watchFile', { sessionId, open: document.store.getState().openParts }))
        .catch(() => {}),
    )
    const timer = setInterval(
      watch,
      parseLocation(location).kind === 'local' ? WATCH_LOCAL_MS : WATCH_REMOTE_MS,
    )
    window.addEventListener('focus', watch)
    watch()
    return () => {
      clearInterval(timer)
      window.removeEventListener('focus', watch)
    }
  }, [document, sessionId, isShown, location])

  return document
}
