import type { Comparison, Side, Sides } from '../../../shared/sync'
import { stampOf, type ListedFile } from '../scan/listing'
import type { BaselineEntry, Snapshot } from './types'

export type Equality = 'same' | 'different' | 'in-doubt'

type FileChange = 'absent' | 'created' | 'unchanged' | 'edited' | 'deleted'

/** That of the coarser side. */
export function timePrecisionOf({ left, right }: Snapshot): number {
  return Math.max(left.features.timePrecisionMs ?? 1, right.features.timePrecisionMs ?? 1)
}

export function filesAt({ left, right }: Snapshot, path: string): Partial<Sides<ListedFile>> {
  return { left: left.files.get(path), right: right.files.get(path) }
}

export function isUntouched(file: ListedFile, baselineEntry: BaselineEntry | undefined, side: Side): boolean {
  return baselineEntry !== undefined && baselineEntry[side] === stampOf(file)
}

/** What hashes say, if both files have one. */
export function compareContent(left: ListedFile, right: ListedFile): Equality {
  if (left.size !== right.size) return 'different'
  if (left.size === 0) return 'same'
  if (left.md5 && right.md5) return left.md5 === right.md5 ? 'same' : 'different'
  const md5 = left.md5 ?? left.listedMd5
  return md5 !== undefined && md5 === (right.md5 ?? right.listedMd5) ? 'same' : 'in-doubt'
}

/** For one-way runs and checks: whether the right file is a copy of the left one. */
export function compareCopy(
  snapshot: Snapshot,
  path: string,
  source: ListedFile,
  copy: ListedFile,
  comparison?: Comparison,
): Equality {
  if (comparison === 'size') return source.size === copy.size ? 'same' : 'different'
  const content = compareContent(source, copy)
  if (content !== 'in-doubt' || comparison === 'checksum') return content
  const baselineEntry = snapshot.baseline.get(path)
  if (baselineEntry) {
    return isUntouched(source, baselineEntry, 'left') && isUntouched(copy, baselineEntry, 'right')
      ? 'same'
      : 'in-doubt'
  }
  const haveSameTime = Math.abs(source.modifiedAt - copy.modifiedAt) < timePrecisionOf(snapshot)
  // An edit that restored the modification time still shows in the change time (ctime).
  const wasTouchedSince = (source.changedAt ?? 0) > (copy.changedAt ?? Infinity)
  return haveSameTime && !wasTouchedSince && !source.isUnsettled && !copy.isUnsettled ? 'same' : 'in-doubt'
}

/** For two-way runs. A file is compared with its own baseline entry, never with the other side's time. */
export function changeOf(
  file: ListedFile | undefined,
  baselineEntry: BaselineEntry | undefined,
  side: Side,
): FileChange {
  if (!file) return baselineEntry ? 'deleted' : 'absent'
  if (!baselineEntry) return 'created'
  if (file.size !== baselineEntry.size) return 'edited'
  if (file.md5 && baselineEntry.md5) return file.md5 === baselineEntry.md5 ? 'unchanged' : 'edited'
  return isUntouched(file, baselineEntry, side) ? 'unchanged' : 'edited'
}

/** The MD5 that was worked out in this run, or else the one on record for an untouched file. */
export function knownMd5(
  snapshot: Snapshot,
  path: string,
  side: Side,
  file: ListedFile = snapshot[side].files.get(path)!,
): string | undefined {
  const baselineEntry = snapshot.baseline.get(path)
  return file.md5 ?? (isUntouched(file, baselineEntry, side) ? baselineEntry?.md5 : undefined)
}
