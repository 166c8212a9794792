// Moves the focus between the main regions of the window, which carry `data-region`.
import { isDialogOpen } from '../ui/dialog'
import { useNavigation } from './navigation'

const TABBABLE = ':is(button, input, select, textarea, a[href], [tabindex]):not(:disabled, [tabindex="-1"])'
const PRIMARY_CONTROL = '[aria-current="page"], [role="grid"], [data-primary]'
/** A screen is loaded when first shown, and its list may wait for the engine. */
const SCREEN_WAIT_MS = 15_000
/** Long enough for a dialog or a menu to give the focus back by itself. */
const RECOVER_AFTER_MS = 150

const lastFocused = new WeakMap<Element, HTMLElement>()

export function watchFocus(): void {
  document.addEventListener('focusin', ({ target }) => {
    const region = (target as HTMLElement).closest('[data-region]')
    if (region) lastFocused.set(region, target as HTMLElement)
  })
  document.addEventListener('keydown', recoverFocusAfter, { capture: true })
  useNavigation.subscribe(focusScreenOnceShown)
}

export function focusScreen(): void {
  focusTargetOf(screenRegion())?.focus()
}

export function focusNextRegion(step: 1 | -1): void {
  const regions = [...document.querySelectorAll('[data-region]')].filter(focusTargetOf)
  const current = regions.findIndex((region) => region.contains(document.activeElement))
  const next = current < 0 ? Math.min(step, 0) : (current + step) % regions.length
  focusTargetOf(regions.at(next)!)?.focus()
}

/** Going to another screen often removes what had the focus, and the keys would then reach nothing. */
function focusScreenOnceShown(): void {
  const screen = screenRegion()
  const observer = new MutationObserver(() => {
    const list = firstShown(screen, PRIMARY_CONTROL)
    if (!list || isDialogOpen() || !isFocusLost()) return
    observer.disconnect()
    list.focus({ preventScroll: true })
  })
  observer.observe(screen, { childList: true, subtree: true, attributeFilter: ['data-state'] })
  setTimeout(() => observer.disconnect(), SCREEN_WAIT_MS)
}

/** Pressing a button may remove it, as with one that dismisses a message. */
function recoverFocusAfter({ key, target }: KeyboardEvent): void {
  if (!['Enter', ' ', 'Escape'].includes(key)) return
  setTimeout(() => {
    if ((target as Node).isConnected || isDialogOpen() || !isFocusLost()) return
    placeIn(screenRegion())?.focus({ preventScroll: true })
  }, RECOVER_AFTER_MS)
}

function isFocusLost(): boolean {
  const { activeElement, body } = document
  return !activeElement || activeElement === body || !activeElement.checkVisibility()
}

function focusTargetOf(region: Element): HTMLElement | undefined {
  return placeIn(region) ?? firstShown(region, TABBABLE)
}

/** The element last focused in the region, or else its primary control. */
function placeIn(region: Element): HTMLElement | undefined {
  const last = lastFocused.get(region)
  return last?.checkVisibility() ? last : firstShown(region, PRIMARY_CONTROL)
}

function firstShown(region: Element, selector: string): HTMLElement | undefined {
  return [...region.querySelectorAll<HTMLElement>(selector)].find((element) => element.checkVisibility())
}

function screenRegion(): Element {
  return document.querySelector('main') ?? document.body
}
