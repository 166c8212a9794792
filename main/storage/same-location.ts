import { realpathSync } from 'node:fs'

/** Local paths are compared through links and `..`. Remote ones are compared as they are spelt. */
export function isSameLocation(a: string, b: string): boolean {
  return identityOf(a) === identityOf(b)
}

function identityOf(location: string): string {
  try {
    return realpathSync.native(location)
  } catch {
    // It is remote, or does not exist yet.
    return location
  }
}
