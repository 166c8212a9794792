import { useEffect, useMemo, useState } from 'react'
import JsonWorker from './code/json.worker?worker'
import { bracketOutline, type Outline } from './code/outline'
import type { View } from './views'

/** Longer JSON is laid out on another thread, so that one can move on through the list meanwhile. */
const LAID_OUT_AT_ONCE = 1_000_000

/** Undefined until a long body is ready. While such a body grows, it gives the last outline that is. */
export function useOutline(view: View, text: string): Outline | undefined {
  const isLong = view.name === 'JSON' && text.length > LAID_OUT_AT_ONCE
  const atOnce = useMemo(() => (isLong ? undefined : view.outline!()), [view, isLong])
  const [later, setLater] = useState<Outline>()
  useEffect(() => {
    if (!isLong) return undefined
    const worker = new JsonWorker()
    worker.addEventListener('message', ({ data }: MessageEvent<string>) => {
      worker.terminate()
      setLater(bracketOutline('json', data))
    })
    worker.addEventListener('error', () => setLater(view.outline!()))
    worker.postMessage(text, [])
    return () => worker.terminate()
  }, [view, text, isLong])
  return atOnce ?? later
}
