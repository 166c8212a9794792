import { isPipeOrDevice, withLocation } from '../storage/locations'

/** Whether the file is a YAML text with comments, and so somebody's work. One that cannot be read has none. */
export async function hasComments(location: string): Promise<boolean> {
  try {
    if (location === '-' || isPipeOrDevice(location)) return false
    if (!(await withLocation(location, {}, ({ storage, key }) => storage.findFile(key)))) return false
    // These are loaded only when a file is replaced, since they would slow every start.
    const text = await (await import('./open-spec')).readSpecText(location)
    if (!text.split('\n').some(mayHoldComment)) return false
    const [{ readTree }, { commentCount }] = await Promise.all([
      import('../../shared/merge/structured-read'),
      import('../openapi/editing/convert-tree'),
    ])
    return commentCount(readTree(text)) > 0
  } catch {
    return false
  }
}

const QUOTED = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`
const QUOTED_VALUE = new RegExp(String.raw`^ *(?:- )*(?:(?:[\w-]+|${QUOTED}): )?${QUOTED},?\r?$`)

/** Parsing takes longer than generating, so an example such as `- "Fixes #12"` must not call for it. */
function mayHoldComment(line: string): boolean {
  return /(?:^|\s)#/.test(line) && !QUOTED_VALUE.test(line)
}
