import type { DragEvent } from 'react'
import { plural } from '../../shared/format'
import { droppedPaths } from '../engine/files'
import { attempt } from '../ui/toasts'
import { nameOfKey } from '../locations/places'
import type { FileSet, Side } from './store'
import { copyPaths, startTransfer } from './transfers'

const DRAG_TYPE = 'application/x-wharf-items'

/** Kept here, since a drag's own data cannot be read until the drop. */
let dragged: (FileSet & { side: Side }) | undefined

type DropHandlers = Record<
  'onDragEnter' | 'onDragOver' | 'onDragLeave' | 'onDrop',
  (event: DragEvent<HTMLElement>) => void
>

export function startDrag({ dataTransfer }: DragEvent, side: Side, fileSet: FileSet): void {
  dragged = { ...fileSet, side }
  dataTransfer.setData(DRAG_TYPE, '')
  dataTransfer.effectAllowed = 'copyMove'
  const textContent =
    fileSet.keys.length === 1 ? nameOfKey(fileSet.keys[0]!) : plural(fileSet.keys.length, 'item')
  const label = document.body.appendChild(
    Object.assign(document.createElement('div'), { className: 'drag-label', textContent }),
  )
  dataTransfer.setDragImage(label, -12, -4)
  setTimeout(() => label.remove())
}

export function endDrag(): void {
  dragged = undefined
}

/** Makes an element take files for `folder`. Within a pane they are moved, otherwise copied. */
export function dropInto(
  side: Side,
  folder: string,
  isRefused: (fileSet: FileSet) => boolean = () => false,
): DropHandlers {
  const effectOf = ({ dataTransfer, shiftKey, ctrlKey, altKey }: DragEvent): 'copy' | 'move' | undefined => {
    if (dataTransfer.types.includes('Files')) return 'copy'
    if (!dragged || !dataTransfer.types.includes(DRAG_TYPE) || isRefused(dragged)) return undefined
    const isMove = shiftKey || (dragged.side === side && !ctrlKey && !altKey)
    if (isMove) return dragged.folder === folder ? undefined : 'move'
    return 'copy'
  }
  function offer(event: DragEvent<HTMLElement>): void {
    // A folder's row has taken it already, so the pane around it does not.
    const effect = event.isDefaultPrevented() ? undefined : effectOf(event)
    event.currentTarget.toggleAttribute('data-drop-target', effect !== undefined)
    if (!effect) return
    event.preventDefault()
    event.dataTransfer.dropEffect = effect
  }
  return {
    // When what is under the pointer has just been redrawn, `dragenter` alone decides whether the drop is taken.
    onDragEnter: offer,
    onDragOver: offer,
    onDragLeave: ({ currentTarget }) => currentTarget.removeAttribute('data-drop-target'),
    onDrop(event) {
      event.currentTarget.removeAttribute('data-drop-target')
      const effect = event.isDefaultPrevented() ? undefined : effectOf(event)
      if (!effect) return
      event.preventDefault()
      const fileSet = event.dataTransfer.types.includes('Files') ? undefined : dragged
      attempt(async () =>
        fileSet
          ? startTransfer(fileSet, folder, effect === 'move')
          : copyPaths(await droppedPaths(event.dataTransfer), folder),
      )
    },
  }
}
