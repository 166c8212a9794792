import { otherSide, type Conflict, type Outcome, type Side, type Strategy } from './sync'

/** The outcome of a conflict under a strategy. No strategy lets a deletion win over an edit, or breaks a tie. */
export function outcomeByRule(
  conflict: Conflict,
  strategy: Strategy,
): Exclude<Outcome, 'merged'> | undefined {
  if (strategy === 'skip' || strategy === 'error') return undefined
  const [left, right] = [conflict.left.item, conflict.right.item]
  if (!left || !right) return left ? 'left' : 'right'
  if (strategy === 'source') return 'left'
  if (strategy === 'dest') return 'right'
  if (strategy === 'keep-both' || conflict.kind === 'file-and-folder' || conflict.areTwins) return 'both'
  const lead = strategy === 'larger' ? left.size - right.size : left.modifiedAt - right.modifiedAt
  if (Math.abs(lead) < (strategy === 'larger' ? 1 : conflict.timePrecisionMs)) return 'both'
  return lead > 0 ? 'left' : 'right'
}

/** When both are kept, the side whose file takes a new name: the older one, or the one facing a folder. */
export function renamedSide({ left, right }: Conflict): Side {
  if (left.item?.filesInFolder !== undefined) return 'right'
  if (right.item?.filesInFolder !== undefined) return 'left'
  const newer = (left.item?.modifiedAt ?? 0) >= (right.item?.modifiedAt ?? 0) ? 'left' : 'right'
  return otherSide(newer)
}
