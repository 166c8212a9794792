import { isKindField, isPathPrefix, namesAFilePath, namesAThing } from '../vocabulary'
import { isPlural } from '../words'
import type { Profile } from './profile'

/** A piece of evidence about a segment. Weights are rough log-odds: above 0 speaks for a parameter. */
export interface Evidence {
  weight: number
  /** For the user. It holds no value from the traffic, so that values of one parameter can share it. */
  reason: string
  /** It is a correction or a template of the user's. */
  isFromUser?: boolean
  /** For a corrected segment: the rank of the correction that changed it, or -1 if it was so before. */
  since?: number
}

/** One segment that may be a literal or a parameter's value. */
export interface Candidate {
  /** Decoded. */
  text: string
  profile: Profile
  /** It stands among the values of a parameter that spans segments, for these reasons. */
  spanClues?: Evidence[]
}

export interface Place {
  /** The template so far, without parameter names. */
  parent: string
  /** The segment before, when that is a literal. */
  collection: string | undefined
  /** The same for the segment before that. */
  outerCollection: string | undefined
  /** The values of the segment before, when that is a parameter. */
  valuesBefore: readonly string[]
  /** How many parameters stand right before. */
  parametersBefore: number
  parentProfile: Profile | undefined
  /** All the segments that stand here. */
  siblings: readonly Candidate[]
}

/** Plurals that mostly group unlike things. */
const NAMESPACE = /(?:settings|preferences|stats|statistics|analytics|utils|tools|^services)$/i

export function isCollection({ collection, parentProfile }: Place): boolean {
  if (collection === undefined) return false
  return (
    (isPlural(collection) && !NAMESPACE.test(collection)) ||
    /^by[-_A-Z]/.test(collection) ||
    Boolean(parentProfile?.isList)
  )
}

export function isAtStart({ parent }: Pick<Place, 'parent'>): boolean {
  return parent.split('/').every(isPathPrefix)
}

/** The field in which the segment came back as part of a file's path. */
export function filePathEcho({ echoes }: Pick<Profile, 'echoes'>): string | undefined {
  return [...echoes.keys()].sort().find((field) => echoes.get(field) === 0 && namesAFilePath(field))
}

/** The field that most likely holds the segment's value. */
export function bestEcho({
  echoes,
}: Pick<Profile, 'echoes'>): { field: string; depth: number; isIdentifier: boolean } | undefined {
  if (echoes.size === 0) return undefined
  const rank = (field: string, depth: number): number => depth + (namesAThing(field) ? 0 : 100)
  return [...echoes]
    .filter(([field]) => field !== '' && !isKindField(field.slice(field.lastIndexOf('.') + 1)))
    .sort((a, b) => rank(...a) - rank(...b) || (a[0] < b[0] ? -1 : 1))
    .map(([field, depth]) => ({ field, depth, isIdentifier: namesAThing(field) }))[0]
}
