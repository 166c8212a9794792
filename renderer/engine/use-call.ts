import { useEffect, useEffectEvent, useRef, useState } from 'react'
import type { WindowEvents } from '../../shared/bridge'
import type { ArgsOf, CallName, EventName, ResultOf } from '../../shared/contract'
import { toWharfError, type WharfError } from '../../shared/errors'
import { call, onEvent } from './client'
import { onEngineBack } from './status'

export interface Loaded<Value, Args = unknown> {
  /** Absent until the first answer. It stays while a reload is under way. */
  data?: Value
  /** What `data` was asked with. */
  args?: Args
  error?: WharfError
  /** The arguments have changed since `data` was loaded. Only with `keepPrevious`. */
  isStale: boolean
  reload(): void
}

interface LoadOptions {
  /** Events after which the data is out of date. Those about another session are ignored. */
  reloadOn?: EventName[]
  /** For data that other programs change, such as a file. */
  reloadOnFocus?: boolean
  /** Goes on showing the last answer while one for new arguments loads, as a filter should. */
  keepPrevious?: boolean
}

/** The answer to a call, kept current. With `args` null, nothing is asked. */
export function useCall<Name extends CallName>(
  name: Name,
  args: ArgsOf<Name> | null,
  { reloadOn = [], reloadOnFocus = false, keepPrevious = false }: LoadOptions = {},
): Loaded<ResultOf<Name>, ArgsOf<Name>> {
  const key = JSON.stringify([name, args, reloadOn])
  const [answer, setAnswer] = useState<{
    key: string
    args: ArgsOf<Name>
    data?: ResultOf<Name>
    error?: WharfError
  }>()
  const reload = useRef(() => {})

  const start = useEffectEvent((): (() => void) | undefined => {
    if (args === null) return undefined
    let isWanted = true
    const load = coalesce(async () => {
      if (!isWanted) return
      const result = await call(name, args).then(
        (data) => ({ data }),
        (thrown) => ({ error: toWharfError(thrown) }),
      )
      if (isWanted) setAnswer({ key, args, ...result })
    })
    const stops = reloadOn.map((event) =>
      onEvent(event, (payload) => isAboutSameSession(payload, args) && load()),
    )
    stops.push(onEngineBack(load))
    if (reloadOnFocus) window.addEventListener('focus', load)
    reload.current = load
    load()
    return () => {
      isWanted = false
      window.removeEventListener('focus', load)
      for (const stop of stops) stop()
    }
  })
  useEffect(() => start(), [key])

  const isCurrent = answer?.key === key
  const shown = isCurrent || (keepPrevious && args !== null) ? answer : undefined
  return { ...shown, isStale: Boolean(shown) && !isCurrent, reload: () => reload.current() }
}

/** Listens for as long as the component is mounted. */
export function useEngineEvent<Name extends keyof WindowEvents>(
  name: Name,
  listener: (payload: WindowEvents[Name]) => void,
): void {
  const notify = useEffectEvent(listener)
  useEffect(() => onEvent(name, (payload) => notify(payload)), [name])
}

/** Runs `work` without overlap: any number of calls during a run are coalesced into one more run. */
export function coalesce(work: () => Promise<void>): () => void {
  let isRunning = false
  let isDue = false
  const run = (): void => {
    isDue = isRunning
    if (isRunning) return
    isRunning = true
    void work().finally(() => {
      isRunning = false
      if (isDue) run()
    })
  }
  return run
}

function isAboutSameSession(payload: unknown, args: unknown): boolean {
  const [changed, asked] = [Object(payload).sessionId, Object(args).sessionId]
  return changed === undefined || asked === undefined || changed === asked
}
