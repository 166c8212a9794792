import { WharfError } from '../../../shared/errors'
import type { Filters } from '../../../shared/sync'
import type { ListedFile } from './listing'

/** Round brackets that hold no alternatives and follow no operator, as in `report (1).txt`. */
const PLAIN_BRACKETS = /(?<![?*+@!\\])\((?!\?)([^()|]*)(?<!\\)\)/g

export interface Filter {
  /** By name, which is the same on both sides. A folder's path ends in `/`. */
  admitsPath(path: string): boolean
  /** By size and age. It is asked of the file that would be copied or deleted. */
  admitsFile(file: Pick<ListedFile, 'size' | 'modifiedAt'>): boolean
  /** Only some files are wanted, so folders without any are of no interest. */
  readonly isSelective: boolean
  readonly usesAge: boolean
}

export async function createFilter(filters: Filters = {}, now: number = Date.now()): Promise<Filter> {
  const { include = [], exclude = [], minSize = 0, maxSize = Infinity } = filters
  const { minAgeMs = -Infinity, maxAgeMs = Infinity } = filters
  if (minSize > maxSize) throw new WharfError('usage', 'The smallest size is above the largest.')
  if (minAgeMs > maxAgeMs) throw new WharfError('usage', 'The least age is above the greatest.')
  const isIncluded = await matcherOf(include)
  const isExcluded = await matcherOf(exclude)
  const usesAge = minAgeMs > -Infinity || maxAgeMs < Infinity
  return {
    admitsPath: (path) => !isExcluded?.(path) && (!isIncluded || path.endsWith('/') || isIncluded(path)),
    admitsFile: ({ size, modifiedAt }) =>
      size >= minSize && size <= maxSize && now - modifiedAt >= minAgeMs && now - modifiedAt <= maxAgeMs,
    isSelective: include.length > 0 || usesAge || minSize > 0 || maxSize < Infinity,
    usesAge,
  }
}

/** A glob matches at any depth unless it starts with `/`. One that matches a folder matches all in it. */
async function matcherOf(globs: string[]): Promise<((path: string) => boolean) | undefined> {
  if (globs.length === 0) return undefined
  const { default: picomatch } = await import('picomatch')
  const tests = globs.map((glob) => {
    const bare = glob.normalize('NFC').replace(/^\.?\/|\/(?:\*\*)?$/g, '')
    if (bare === '') throw new WharfError('usage', `The pattern "${glob}" names nothing.`)
    const isAnchored = /^\.?\//.test(glob)
    const pattern = (isAnchored ? '' : '**/') + bare.replace(PLAIN_BRACKETS, '\\($1\\)')
    const expression = picomatch.makeRe(pattern, { dot: true, nonegate: true, windows: false, flags: 's' })
    const isForFolders = /\/(?:\*\*)?$/.test(glob)
    // A pattern such as `[2020-01] notes` also matches that literal name.
    const isItself = (name: string): boolean => name === bare || (!isAnchored && name.endsWith(`/${bare}`))
    return (name: string, isFolder: boolean): boolean =>
      (isFolder || !isForFolders) && (expression.test(name) || isItself(name))
  })
  const matches = (name: string, isFolder: boolean): boolean => tests.some((test) => test(name, isFolder))
  const folders = new Map<string, boolean>()
  const matchesFolder = (name: string): boolean => {
    if (!folders.has(name)) folders.set(name, matches(name, true) || matchesAbove(name))
    return folders.get(name)!
  }
  const matchesAbove = (name: string): boolean =>
    name.lastIndexOf('/') > 0 && matchesFolder(name.slice(0, name.lastIndexOf('/')))
  return (path) =>
    path.endsWith('/') ? matchesFolder(path.slice(0, -1)) : matches(path, false) || matchesAbove(path)
}
