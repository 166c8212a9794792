import { useEffectEvent, useLayoutEffect, useRef, useState, type RefObject } from 'react'
import { flushSync } from 'react-dom'

interface RowLayout {
  count: number
  rowHeight: number
  /** Of a sticky header above the rows. */
  headerHeight: number
  followTail?: boolean
  /** Kept in view whenever it changes. */
  activeIndex?: number
  /** A new value brings the active row back into view, and to the middle if it was out of sight. */
  jump?: object
}

export interface VirtualRows {
  /** The rows to render, with a margin on both sides. `last` is -1 when there are none. */
  first: number
  last: number
  /** Of the element that holds the rows. */
  height: number
  topOf(index: number): number
}

const OVERSCAN = 8
/** Browsers cannot lay out much over 33 million device pixels. A longer list scrolls proportionally faster. */
const MAX_HEIGHT = Math.floor(30_000_000 / Math.max(2, window.devicePixelRatio))

/** Which of a list's equally tall rows are in view. It costs the same for any number of rows. `body` is their parent, inside the scrolling element. */
export function useVirtualRows(body: RefObject<HTMLElement | null>, layout: RowLayout): VirtualRows {
  const { count, rowHeight, headerHeight, followTail, activeIndex, jump } = layout
  const [viewport, setViewport] = useState(0)
  const [position, setPosition] = useState({ top: 0, isAtEnd: true })
  const room = Math.max(0, viewport - headerHeight)
  const height = Math.min(count * rowHeight, MAX_HEIGHT)
  const maxTop = Math.max(0, height - room)
  const scale = maxTop > 0 ? (count * rowHeight - room) / maxTop : 1
  const isPinned = followTail && position.isAtEnd
  const top = isPinned ? maxTop : Math.min(position.top, maxTop)

  const notePosition = useEffectEvent((): void => {
    const { scrollTop, clientHeight, scrollHeight } = body.current!.parentElement!
    // A hidden tab has no size, and keeps the place that it had.
    if (clientHeight > 0)
      setPosition({ top: scrollTop, isAtEnd: scrollHeight - scrollTop - clientHeight < rowHeight / 2 })
  })
  const reveal = useEffectEvent((index: number, isJump: boolean): void => {
    const grid = body.current!.parentElement!
    const [least, most] = [((index + 1) * rowHeight - room) / scale, (index * rowHeight) / scale]
    const nearest = Math.min(most, Math.max(least, grid.scrollTop))
    grid.scrollTo({ top: isJump && nearest !== grid.scrollTop ? (least + most) / 2 : nearest })
    // The browser's own event comes a frame later, when new rows may have pulled the list back to its end.
    grid.dispatchEvent(new Event('scroll'))
  })

  useLayoutEffect(() => {
    const grid = body.current!.parentElement!
    const observer = new ResizeObserver(() => flushSync(() => setViewport(grid.clientHeight)))
    const onScroll = (): void => notePosition()
    observer.observe(grid)
    grid.addEventListener('scroll', onScroll, { passive: true })
    return () => {
      observer.disconnect()
      grid.removeEventListener('scroll', onScroll)
    }
  }, [body])

  useLayoutEffect(() => {
    if (isPinned) body.current!.parentElement!.scrollTo({ top: maxTop })
  }, [body, isPinned, maxTop])

  // A row that becomes active while the list is hidden is revealed once it shows.
  const revealed = useRef<Pick<RowLayout, 'activeIndex' | 'jump'>>({})
  useLayoutEffect(() => {
    const isJump = jump !== revealed.current.jump
    if (viewport === 0 || (activeIndex === revealed.current.activeIndex && !isJump)) return
    revealed.current = { activeIndex, jump }
    if (activeIndex !== undefined && activeIndex >= 0) reveal(activeIndex, isJump)
  }, [activeIndex, jump, viewport])

  const offset = top * scale
  return {
    first: Math.max(0, Math.floor(offset / rowHeight) - OVERSCAN),
    last: Math.min(count - 1, Math.floor((offset + room) / rowHeight) + OVERSCAN),
    height,
    topOf: (index) => Math.round(index * rowHeight - offset + top),
  }
}
