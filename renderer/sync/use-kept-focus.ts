import { useCallback, type RefCallback } from 'react'
import { isDialogOpen } from '../ui/dialog'

/**
 * For a view in which starting or ending a job disables or removes the button that was pressed.
 * The focus then waits on the view itself, and goes to its list as soon as there is one.
 */
export function useKeptFocus(): RefCallback<HTMLElement> {
  return useCallback((view) => {
    if (!view) return undefined
    const observer = new MutationObserver(() => {
      const focused = document.activeElement
      const isAdrift = focused === document.body || focused === view || focused?.matches(':disabled')
      if (!isAdrift || isDialogOpen()) return
      const place = view.querySelector<HTMLElement>('[role="grid"]') ?? view
      place.focus({ preventScroll: true })
    })
    observer.observe(view.parentElement!, { childList: true, subtree: true, attributeFilter: ['disabled'] })
    return () => observer.disconnect()
  }, [])
}
