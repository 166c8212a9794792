import { joinLocation } from '../../../shared/location'
import { SIDES, type Sides } from '../../../shared/sync'
import { pathOfKey } from '../paths'
import type { Listing } from './listing'

/**
 * Moves files from their keys to their paths, so that the composed and the decomposed `é` meet.
 * Where one side has both spellings of a name, nothing says which is meant. Only a two-way run can settle that.
 */
export function matchUnicodeForms(listings: Sides<Listing>): void {
  for (const side of SIDES) {
    const { files, skipped, location } = listings[side]
    const respelled = []
    for (const file of files.values()) if (pathOfKey(file.key) !== file.key) respelled.push(file)
    for (const file of respelled) {
      const path = pathOfKey(file.key)
      files.delete(file.key)
      if (!files.has(path)) files.set(path, file)
      else {
        const reason = 'another file has the same name in a different Unicode spelling; rename one of them'
        const message = `${joinLocation(location, file.key)}: skipped, since ${reason}`
        skipped.push({ path, message, holdsContent: true, twin: file })
      }
    }
  }
}
