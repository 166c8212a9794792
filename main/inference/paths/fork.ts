import { compareText, entryOf } from '../collections'
import { decodeSegment } from '../summary/path-tree'
import { spellingOf } from '../summary/spelling'
import { childrenOf, type Branch } from './branches'
import type { Candidate } from './evidence'
import type { Pins } from './pins'
import { Profile } from './profile'

/** One segment as it was sent, with all that lies below it. */
export interface Segment extends Candidate {
  edge: string
  branches: Branch[]
  /** What the user's template makes of it. */
  pattern?: string
}

/** A place in the API, and the segments that lead on from it. It remembers where it was followed, for the next pass. */
export class Fork {
  readonly branches: Branch[]
  readonly profile: Profile
  readonly segments: Segment[]
  /** Endings such as `.txt` turned out to be part of the values that lead here. */
  readonly hasEndingsInValues: boolean
  readonly #pins: Pins
  readonly #followed = new Map<string, Fork>()

  constructor(
    branches: Branch[],
    pins: Pins,
    profile: Profile = new Profile(branches),
    hasEndingsInValues: boolean = false,
  ) {
    const children = childrenOf(branches)
    const isAbsorbed = ([edge, below]: [string, Branch[]]): boolean =>
      hasEndingsInValues && edge.startsWith('.') && !below.some(({ node }) => pins.patternAt(node))
    this.branches = [...branches, ...children.filter(isAbsorbed).flatMap(([, below]) => below)]
    this.profile = profile
    this.#pins = pins
    this.hasEndingsInValues = hasEndingsInValues
    this.segments = children
      .filter((child) => !isAbsorbed(child))
      .flatMap(([edge, all]) =>
        byPattern(all, pins).map(([pattern, below]) => ({
          edge,
          pattern,
          branches: below,
          text: edge === '*id' ? '0' : decodeSegment(edge.slice(1)),
          profile: new Profile(below),
        })),
      )
  }

  /** The place below one literal, or below all the values of a parameter. */
  follow(segments: readonly Segment[], isParameter: boolean): Fork {
    return entryOf(
      this.#followed,
      `${isParameter}\n${segments.map(({ edge, pattern }) => edge + pattern).join('\n')}`,
      () => {
        const branches = segments.flatMap((segment) => segment.branches)
        const profile = segments.length === 1 ? segments[0]!.profile : undefined
        return new Fork(branches, this.#pins, profile, isParameter && areEndingsPartOf(segments))
      },
    )
  }
}

/** Templates may differ on one segment. The calls that fit none go with a literal, or else with the plainest. */
function byPattern(branches: Branch[], pins: Pins): [pattern: string | undefined, Branch[]][] {
  const patterns = [...new Set(branches.flatMap(({ node }) => pins.patternAt(node) ?? []))]
  if (patterns.length < 2) return [[patterns[0], branches]]
  patterns.sort(
    (a, b) => Number(a.includes('{')) - Number(b.includes('{')) || a.length - b.length || compareText(a, b),
  )
  return patterns.map((pattern) => [
    pattern,
    branches.filter(({ node }) => (pins.patternAt(node) ?? patterns[0]) === pattern),
  ])
}

/** An ending after ids, or `.json` after every value, names a format. Others belong to the values, as in file names. */
function areEndingsPartOf(values: readonly Segment[]): boolean {
  const endingsOf = ({ branches }: Segment): string[] =>
    branches.flatMap(({ node }) => [...node.children.keys()].filter((edge) => edge.startsWith('.')))
  const endings = values.flatMap(endingsOf)
  if (endings.length === 0) return false
  if (values.some((value) => spellingOf(value.text) === 'id' && endingsOf(value).length > 0)) return false
  const isAlwaysEnded = values.every(({ branches }) => branches.every(({ node }) => node.calls.size === 0))
  return !(isAlwaysEnded && endings.every((ending) => ending === '.json' || ending === '.xml'))
}
