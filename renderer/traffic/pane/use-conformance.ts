import { useEffect, useState, type RefObject } from 'react'
import type { Conformance } from '../../../shared/conformance'
import { useCall, type Loaded } from '../../engine/use-call'
import { useDebounced } from '../../ui/use-debounced'

/** Rows that are only passed over are not checked. */
const REST_MS = 120

/** Nothing is asked while `pane` is hidden, as when the spec is being typed in, and it is asked anew on its return. */
export function useConformance(
  pane: RefObject<HTMLElement | null>,
  sessionId: string,
  seq: number | undefined,
): Loaded<Conformance | null> {
  const [isShown, setShown] = useState(false)
  useEffect(() => {
    const observer = new IntersectionObserver((entries) => setShown(entries.at(-1)!.isIntersecting))
    observer.observe(pane.current!)
    return () => observer.disconnect()
  }, [pane])
  const hasRested = useDebounced(seq, REST_MS) === seq
  const args = isShown && hasRested && seq !== undefined ? { sessionId, seq } : null
  return useCall('traffic:conformance', args, { reloadOn: ['spec:changed'], reloadOnFocus: true })
}
