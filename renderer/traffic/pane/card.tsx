// The card that says more about a value, when the pointer rests on it or the keyboard asks.
import { Popover } from 'radix-ui'
import { useEffect, useRef, useState, type ReactNode } from 'react'

const OPEN_MS = 450
/** Long enough to move the pointer onto the card. */
const CLOSE_MS = 180

export interface Card {
  element: ReactNode
  /** `content` that renders nothing leaves the card invisible. */
  open(anchor: Element, content: ReactNode): void
  openSoon(anchor: Element, content: ReactNode): void
  close(): void
  closeSoon(): void
}

export function useCard(): Card {
  const [shown, setShown] = useState<{ anchor: Element; content: ReactNode; key: number }>()
  const timer = useRef<number>(undefined)
  const stay = (): void => clearTimeout(timer.current)
  useEffect(() => stay, [])

  function show(delayMs: number, anchor?: Element, content?: ReactNode): void {
    stay()
    const apply = (): void =>
      setShown(anchor?.isConnected ? { anchor, content, key: performance.now() } : undefined)
    if (delayMs === 0) apply()
    else timer.current = window.setTimeout(apply, delayMs)
  }

  const element = shown && (
    <Popover.Root key={shown.key} open onOpenChange={() => show(0)}>
      <Popover.Anchor virtualRef={{ current: shown.anchor }} />
      <Popover.Portal>
        <Popover.Content
          className="value-card"
          role="tooltip"
          align="start"
          sideOffset={3}
          collisionPadding={8}
          hideWhenDetached
          onOpenAutoFocus={(event) => event.preventDefault()}
          onCloseAutoFocus={(event) => event.preventDefault()}
          onFocusOutside={(event) => event.preventDefault()}
          onPointerEnter={stay}
          onPointerLeave={() => show(CLOSE_MS)}
        >
          {shown.content}
        </Popover.Content>
      </Popover.Portal>
    </Popover.Root>
  )
  return {
    element,
    open: (anchor, content) => show(0, anchor, content),
    openSoon: (anchor, content) => show(shown ? CLOSE_MS : OPEN_MS, anchor, content),
    close: () => show(0),
    closeSoon: () => show(CLOSE_MS),
  }
}
