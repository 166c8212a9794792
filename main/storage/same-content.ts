import type { Entry } from '../../shared/storage'
import type { Cancellable } from './backend'
import type { Storage } from './storage'

export interface StoredFile {
  storage: Storage
  entry: Entry
}

/** Whether one file looks like a copy of the other, by size and time. */
export function hasSameSizeAndTime(a: StoredFile, b: StoredFile): boolean {
  const precision = Math.max(...[a, b].map(({ storage }) => storage.features.timePrecisionMs ?? 0))
  return a.entry.size === b.entry.size && Math.abs(a.entry.modifiedAt - b.entry.modifiedAt) < precision
}

/** Reads the files, unless their sizes differ or their storages know their hashes. */
export async function hasSameContent(a: StoredFile, b: StoredFile, options: Cancellable): Promise<boolean> {
  if (a.entry.size !== b.entry.size) return false
  const [first, second] = await Promise.all(
    [a, b].map(({ storage, entry }) => storage.hash(entry.key, 'md5', options)),
  )
  return first === second
}
