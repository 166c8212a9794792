import { ArrowLeft, ArrowLeftRight, ArrowRight, Trash2 } from 'lucide-react'
import type { ReactNode } from 'react'
import { isRemoval, type Change, type ChangeKind, type Sides } from '../../shared/sync'

const PHRASES: Record<ChangeKind, (place: string, otherPath?: string) => string> = {
  create: (place) => `Copy to ${place}`,
  update: (place) => `Replace in ${place}`,
  delete: (place) => `Delete from ${place}`,
  rename: (place, otherPath) => `Rename in ${place}, from ${otherPath}`,
  'make-folder': (place) => `Make folder in ${place}`,
  'remove-folder': (place) => `Remove folder from ${place}`,
  'keep-both': (_, otherPath) => `Keep both, one as ${otherPath}`,
  merge: () => 'Merge on both sides',
}

/** What a change does, with an arrow towards the side that it changes. */
export function ChangeLabel({ change, names }: { change: Change; names: Sides<string> }): ReactNode {
  const { kind, side, otherPath } = change
  const isMutual = kind === 'keep-both' || kind === 'merge'
  const Arrow = isMutual ? ArrowLeftRight : side === 'right' ? ArrowRight : ArrowLeft
  const Icon = isRemoval(change) ? Trash2 : Arrow
  const text = PHRASES[kind](names[side], otherPath)
  return (
    <span
      className="row"
      title={text}
      data-tone={isRemoval(change) ? 'danger' : side === 'right' ? 'info' : 'special'}
    >
      <Icon className="toned" />
      <span className="truncate">{text}</span>
    </span>
  )
}
