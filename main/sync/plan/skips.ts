import { SIDES, type Side } from '../../../shared/sync'
import { Subtrees } from '../paths'
import { noticeOf, type Skipped } from '../scan/listing'
import type { Planning } from './types'

/** Sorts what cannot be synced into warnings and failures. */
export function planSkips(planning: Planning): void {
  const { snapshot, options, plan } = planning
  const obstacles = new Subtrees(snapshot.right.skipped.map(({ path }) => path))
  const canBlock = options.mode !== 'two-way' && snapshot.right.skipped.length > 0
  const blocking = new Set(
    canBlock ? [...snapshot.left.files.keys()].map((path) => obstacles.holderOf(path)) : [],
  )
  for (const side of SIDES) {
    for (const skipped of snapshot[side].skipped) {
      const { path, message } = skipped
      if (skipped.twin && options.mode === 'two-way') continue
      // A link at the destination is only worth a warning until it keeps a file from being carried over.
      if (side === 'right' && blocking.has(obstacles.holderOf(path)))
        plan.failures.push({ path, message: `${message}, so what the source has there was left out` })
      else reportSkip(planning, side, skipped)
    }
  }
}

/** Users rely on a successful run, and often delete the source after one. So a file that stays behind fails it. */
export function reportSkip({ options: { mode }, plan }: Planning, side: Side, skipped: Skipped): void {
  const isLeftBehind =
    mode === 'two-way' ? skipped.holdsContent : side === 'left' && (mode === 'move' || skipped.holdsContent)
  plan[isLeftBehind ? 'failures' : 'warnings'].push(noticeOf(skipped))
}
