import type { ReactNode } from 'react'
import { encode } from 'uqr'

/** The blank margin that scanners need, in modules. */
const QUIET_ZONE = 4
const MODULE_PIXELS = 4

/** Black on white in either theme, since not every scanner reads an inverted code. */
export function QrCode({ text, label }: { text: string; label: string }): ReactNode {
  const { data, size } = encode(text, { ecc: 'M', border: QUIET_ZONE })
  const squares = data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : '')))
  const pixels = size * MODULE_PIXELS
  return (
    <svg role="img" aria-label={label} width={pixels} height={pixels} viewBox={`0 0 ${size} ${size}`}>
      <rect width={size} height={size} rx={1.5} fill="#fff" />
      <path d={squares.join('')} fill="#000" shapeRendering="crispEdges" />
    </svg>
  )
}
