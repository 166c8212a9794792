import { FileDown } from 'lucide-react'
import { useEffect, useState, type ReactNode } from 'react'
import { droppedPaths } from '../engine/files'
import { isDialogOpen } from '../ui/dialog'
import { attempt } from '../ui/toasts'
import { service } from './features'

/** A part of the window that takes files itself sets `data-takes-files`, and handles the drop. */
function isForWindow({ dataTransfer, target }: DragEvent): boolean {
  const hasOwnTarget = target instanceof Element && target.closest('[data-takes-files]') !== null
  return Boolean(dataTransfer?.types.includes('Files')) && !hasOwnTarget
}

/** Files dropped anywhere on the window are opened. */
export function DropTarget(): ReactNode {
  const [isOver, setOver] = useState(false)

  useEffect(() => {
    const listening = new AbortController()
    const listen = (
      name: `drag${'enter' | 'over' | 'leave'}` | 'drop',
      listener: (event: DragEvent) => void,
    ): void =>
      // Captured, because the editor would otherwise take the drop as text.
      window.addEventListener(name, listener, { capture: true, signal: listening.signal })

    // When what is under the pointer has just been redrawn, `dragenter` alone decides whether the drop is taken.
    for (const name of ['dragenter', 'dragover'] as const)
      listen(name, (event) => {
        setOver(isForWindow(event) && !isDialogOpen())
        if (isForWindow(event)) event.preventDefault()
      })
    listen('dragleave', ({ relatedTarget }) => relatedTarget ?? setOver(false))
    listen('drop', (event) => {
      setOver(false)
      if (!isForWindow(event)) return
      event.preventDefault()
      event.stopPropagation()
      if (!isDialogOpen()) attempt(async () => service('openFiles')(await droppedPaths(event.dataTransfer!)))
    })
    return () => listening.abort()
  }, [])

  if (!isOver) return null
  return (
    <div className="drop-overlay">
      <FileDown />
      Drop to open
    </div>
  )
}
