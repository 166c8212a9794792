// Merging the versions of one file, by key or by lines.
import { toWharfError, WharfError } from '../errors'
import { mergeStructured } from './structured'
import { readTree } from './structured-read'
import { sameValue } from './structured-tree'
import { mergeText } from './text'
import type { ClashChoices, MergedText, TextVersions } from './text-types'

const STRUCTURED_NAME = /\.(?:jsonc?|ya?ml|har)$/i
const STRUCTURED_START = /^\s*(?:\{\s*"|(?:openapi|swagger):)/

export interface FileMerge extends MergedText {
  isByKey: boolean
}

/** JSON and YAML are merged by key, unless a version does not parse. */
export function mergeFile(path: string, versions: TextVersions, choices: ClashChoices = {}): FileMerge {
  const isStructured = STRUCTURED_NAME.test(path) || STRUCTURED_START.test(versions.ours)
  const byKey = isStructured && unlessMalformed(() => mergeByKey(versions, choices))
  return byKey ? { ...byKey, isByKey: true } : { ...mergeText(versions, { choices }), isByKey: false }
}

/** Why an edited result is not a well-formed document, if it is not. */
export function findProblem(text: string): string | undefined {
  try {
    readTree(text)
    return undefined
  } catch (thrown) {
    return `The result is not well formed: ${toWharfError(thrown).message}`
  }
}

function mergeByKey(versions: TextVersions, choices: ClashChoices): MergedText {
  const sides = Object.entries(choices).map(
    ([id, choice]) => [id, choice === 'theirs' ? choice : 'ours'] as const,
  )
  const texts = { ...versions, base: versions.base ?? '' }
  const byKey = mergeStructured(texts, { choices: Object.fromEntries(sides) })
  if (byKey.clashes.length > 0) return byKey
  // A line merge keeps changes that a merge by key loses, such as a new anchor or a comment in an empty list.
  const byLines = mergeText(versions)
  if (byLines.clashes.length > 0 || byLines.text === byKey.text) return byKey
  const agree = unlessMalformed(() => sameValue(readTree(byLines.text).root, readTree(byKey.text).root))
  return agree ? byLines : byKey
}

function unlessMalformed<Result>(work: () => Result): Result | undefined {
  try {
    return work()
  } catch (thrown) {
    if (thrown instanceof WharfError) return undefined
    throw thrown
  }
}
