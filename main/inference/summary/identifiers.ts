import { memoize } from '../../../shared/memoize'
import { entryOf } from '../collections'
import { singularWords } from '../words'

/**
 * Hashes of the names and ids that the API has shown, by salt. A path segment that is among them
 * probably came from the API. Only stored private summaries use a salt other than 0.
 */
export type Identifiers = Map<number, Set<number>>

const MAX_HASHES = 50_000
const LONGEST_IDENTIFIER = 80
/** A text with more digits is known for an id by its spelling, and needs no room here. */
const MAX_DIGITS = 6

/** A number for the kind of thing that a key or segment names, the same for `labels`, `label` and `issue_labels`. */
export const scopeOf: (name: string) => number = memoize(
  (name) => hashOf(singularWords(name).at(-1) ?? '') ?? 0,
)

/** The scope of names that were listed with a slash at their end. */
export const FOLDER_SCOPE: number = scopeOf('folder') ^ 1
/** The scope of names such as `ann/blog`. */
export const JOINED_SCOPE: number = scopeOf('pair') ^ 1
/** The scope of names that a client gave to something. */
export const SENT_SCOPE: number = scopeOf('request') ^ 1

/** Notes the text by itself, and as the identifier of a thing in `scope`. */
export function addIdentifier(identifiers: Identifiers, text: string, scope: number): void {
  const hash = hashOf(text)
  if (hash === undefined) return
  const hashes = entryOf(identifiers, 0, newSet)
  if (hashes.add(hash).add(hash ^ scope).size > 2 * MAX_HASHES) trim(hashes)
}

export function addFolder(identifiers: Identifiers, text: string): void {
  if (text.endsWith('/') && !text.startsWith('/')) addIdentifier(identifiers, text, FOLDER_SCOPE)
}

export function mergeIdentifiers(into: Identifiers, from: Identifiers): void {
  for (const [salt, hashes] of from) {
    const target = entryOf(into, salt, newSet)
    for (const hash of hashes) target.add(hash)
    if (target.size > 2 * MAX_HASHES) trim(target)
  }
}

export function identifierTest(identifiers: Identifiers): (text: string, scope?: number) => boolean {
  for (const hashes of identifiers.values()) trim(hashes)
  const salts = [...identifiers]
  return (text, scope = 0) => {
    const hash = hashOf(text)
    return hash !== undefined && salts.some(([salt, hashes]) => hashes.has(salted(hash ^ scope, salt)))
  }
}

export function withSalt(identifiers: Identifiers, salt: number): Identifiers {
  const result = new Map([...identifiers].filter(([other]) => other !== 0))
  const hashes = [...(identifiers.get(0) ?? [])].map((hash) => salted(hash, salt))
  mergeIdentifiers(result, new Map([[salt, new Set(hashes)]]))
  return result
}

function newSet(): Set<number> {
  return new Set()
}

/** Keeps the smallest, which are the same ones in whatever order they came. */
function trim(hashes: Set<number>): void {
  if (hashes.size <= MAX_HASHES) return
  for (const hash of Int32Array.from(hashes).sort().subarray(MAX_HASHES)) hashes.delete(hash)
}

/** Ignores case and punctuation, so that the slug `core-team` matches the name `Core Team`. */
function hashOf(text: string): number | undefined {
  if (text.length === 0 || text.length > LONGEST_IDENTIFIER) return undefined
  let hash = 0x811c9dc5
  let digits = 0
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    if (code >= 48 && code <= 57) {
      if (++digits > MAX_DIGITS) return undefined
    } else if (code < 128 && ((code | 32) < 97 || (code | 32) > 122)) continue
    hash = Math.imul(hash ^ (code | 32), 0x01000193)
  }
  return (hash ^ (hash >>> 15)) >>> 2
}

function salted(hash: number, salt: number): number {
  if (salt === 0) return hash
  const mixed = Math.imul(hash ^ salt, 0x85ebca6b)
  return Math.imul(mixed ^ (mixed >>> 13) ^ salt, 0xc2b2ae35) >>> 2
}
