import { WharfError } from '../../shared/errors'
import type { Entry } from '../../shared/storage'
import { errorAt } from './errors'

export const NOT_UTF8 = 'its name is not UTF-8'

/** Whether a skipped entry is another kind of thing, such as a link, rather than a file out of reach. */
export function isOtherThanFile({ reason = '' }: Entry): boolean {
  return reason.startsWith('it is a ')
}

/** Bytes of a name that are not UTF-8 are listed as U+FFFD, under which the file cannot be found again. */
export function mayBeMisnamed(key: string): boolean {
  return key.includes('\ufffd')
}

export function misnamedError(location: string): WharfError {
  const cause = `${NOT_UTF8}, so Wharf cannot reach it. Rename it with the system's own tools`
  return errorAt(location, new WharfError('bad-input', cause))
}
