import type { Comparison, Side, Sides } from '../../../shared/sync'
import { stampOf, type ListedFile } from '../scan/listing'
import type { Agreement, Survey } from './types'

export type Likeness = 'same' | 'different' | 'in-doubt'

type FileChange = 'absent' | 'created' | 'unchanged' | 'edited' | 'deleted'

/** That of the coarser side. */
export function timePrecisionOf({ left, right }: Survey): number {
  return Math.max(left.features.timePrecisionMs ?? 1, right.features.timePrecisionMs ?? 1)
}

export function filesAt({ left, right }: Survey, path: string): Partial<Sides<ListedFile>> {
  return { left: left.files.get(path), right: right.files.get(path) }
}

export function isUntouched(file: ListedFile, agreement: Agreement | undefined, side: Side): boolean {
  return agreement !== undefined && agreement[side] === stampOf(file)
}

/** What hashes say, if both files have one. */
export function likenessOfContent(left: ListedFile, right: ListedFile): Likeness {
  if (left.size !== right.size) return 'different'
  if (left.size === 0) return 'same'
  if (left.md5 && right.md5) return left.md5 === right.md5 ? 'same' : 'different'
  const md5 = left.md5 ?? left.listedMd5
  return md5 !== undefined && md5 === (right.md5 ?? right.listedMd5) ? 'same' : 'in-doubt'
}

/** For one-way runs and checks: whether the right file is a copy of the left one. */
export function likenessOfCopy(
  survey: Survey,
  path: string,
  source: ListedFile,
  copy: ListedFile,
  comparison?: Comparison,
): Likeness {
  if (comparison === 'size') return source.size === copy.size ? 'same' : 'different'
  const content = likenessOfContent(source, copy)
  if (content !== 'in-doubt' || comparison === 'checksum') return content
  const agreement = survey.baseline.get(path)
  if (agreement) {
    return isUntouched(source, agreement, 'left') && isUntouched(copy, agreement, 'right')
      ? 'same'
      : 'in-doubt'
  }
  const haveSameTime = Math.abs(source.modifiedAt - copy.modifiedAt) < timePrecisionOf(survey)
  // An edit that put the time back still shows in the time of the last change.
  const wasTouchedSince = (source.changedAt ?? 0) > (copy.changedAt ?? Infinity)
  return haveSameTime && !wasTouchedSince && !source.isUnsettled && !copy.isUnsettled ? 'same' : 'in-doubt'
}

/** For two-way runs. A side is compared with its own past, never with the other side's clock. */
export function changeOf(
  file: ListedFile | undefined,
  agreement: Agreement | undefined,
  side: Side,
): FileChange {
  if (!file) return agreement ? 'deleted' : 'absent'
  if (!agreement) return 'created'
  if (file.size !== agreement.size) return 'edited'
  if (file.md5 && agreement.md5) return file.md5 === agreement.md5 ? 'unchanged' : 'edited'
  return isUntouched(file, agreement, side) ? 'unchanged' : 'edited'
}

/** The MD5 that was worked out in this run, or else the one on record for an untouched file. */
export function knownMd5(survey: Survey, path: string, side: Side): string | undefined {
  const file = survey[side].files.get(path)!
  const agreement = survey.baseline.get(path)
  return file.md5 ?? (isUntouched(file, agreement, side) ? agreement?.md5 : undefined)
}
