import { useLayoutEffect, useState, type RefObject } from 'react'

/** How many characters of its font fit across an element. 0 until it has been shown. */
export function useColumns(element: RefObject<HTMLElement | null>): number {
  const [columns, setColumns] = useState(0)
  useLayoutEffect(() => {
    const host = element.current!
    // It is observed too, since its width changes when the font arrives.
    const ruler = host.parentElement!.appendChild(document.createElement('span'))
    ruler.className = 'code-ruler'
    const measure = (): void => {
      if (host.clientWidth > 0)
        setColumns(Math.floor((10 * host.clientWidth) / ruler.getBoundingClientRect().width))
    }
    const observer = new ResizeObserver(measure)
    for (const each of [host, ruler]) observer.observe(each)
    measure()
    return () => {
      observer.disconnect()
      ruler.remove()
    }
  }, [element])
  return columns
}
