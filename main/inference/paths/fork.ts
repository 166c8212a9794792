import { compareText, entryOf } from '../collections'
import { decodeSegment } from '../summary/path-tree'
import { isId, childrenOf, type Branch } from './branches'
import type { Candidate } from './evidence'
import { latestOf, type PinnedNames, type Pins } from './pins'
import { Profile } from './profile'
import { spanValuesBelow, type SpanValue } from './span-values'
import type { Span } from './spans'
import type { TrafficStatistics } from './traffic-statistics'
import { SPAN } from './weights'

/** One segment as it was sent, with all that lies below it. */
export interface Segment extends Candidate {
  edge: string
  branches: Branch[]
  /** What the user's template makes of it. */
  pattern?: string
  pin?: PinnedNames
}

/** A place in the API, and the segments that lead on from it. It remembers where it was followed, for the next pass. */
export class Fork {
  readonly branches: Branch[]
  readonly profile: Profile
  readonly segments: Segment[]
  /** Endings such as `.txt` turned out to be part of the values that lead here. */
  readonly hasEndingsInValues: boolean
  readonly #pins: Pins
  #spanValues: SpanValue[] | undefined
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
    this.segments = this.#segmentsOf(children.filter((child) => !isAbsorbed(child)))
  }

  /** The place below one literal, or below all the values of a parameter. */
  follow(segments: readonly Segment[], pattern: string): Fork {
    const key = [pattern, ...segments.map(({ edge }) => edge)].join('\n')
    return entryOf(this.#followed, key, () => {
      const branches = segments.flatMap((segment) => segment.branches)
      const profile = segments.length === 1 ? segments[0]!.profile : undefined
      return new Fork(branches, this.#pins, profile, pattern === '/{}' && areEndingsPartOf(segments))
    })
  }

  /** The calls below, read as if a parameter that spans segments began here. None where templates are given. */
  spanValues(knowledge: TrafficStatistics): SpanValue[] {
    const free = this.segments.filter(({ edge, pattern }) => !pattern && /^[/*]./.test(edge))
    const nodes = free.flatMap(({ branches }) => branches.map(({ node }) => node))
    const isWorthReading =
      nodes.some(({ children }) => children.size > 0) && !nodes.some(({ isDeclared }) => isDeclared)
    return (this.#spanValues ??= isWorthReading ? spanValuesBelow(free, knowledge) : [])
  }

  /** The segments, with each value of the span as one. */
  segmentsWith({ branches, starts, paths, clues }: Span): Segment[] {
    const others = this.segments.filter(({ edge, pattern }) => pattern || !starts.has(edge))
    const beside = { weight: SPAN.besideLongValues, reason: clues[0]!.reason }
    const values = this.#segmentsOf(childrenOf(branches))
    return [
      ...others,
      ...values.map((value) => ({
        ...value,
        spanClues: paths.has(value.text) ? [beside, ...clues] : [beside],
      })),
    ]
  }

  #segmentsOf(children: [edge: string, Branch[]][]): Segment[] {
    return children.flatMap(([edge, all]) =>
      byPattern(all, this.#pins).map(([pattern, branches]) => ({
        edge,
        pattern,
        pin: pattern ? latestOf(branches.map(({ node }) => this.#pins.namesAt(node))) : undefined,
        branches,
        text: edge === '*id' ? '0' : decodeSegment(edge.slice(1)),
        profile: new Profile(branches),
      })),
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

/**
 * An ending names a format if the values also stand without it, or all have the same one after an id or `.json`.
 * Others belong to the values, as in the names of files.
 */
function areEndingsPartOf(values: readonly Segment[]): boolean {
  const endingsOf = ({ branches }: Segment): string[] =>
    branches.flatMap(({ node }) => [...node.children.keys()].filter((edge) => edge.startsWith('.')))
  const ended = values.filter((value) => endingsOf(value).length > 0)
  if (ended.length === 0) return false
  const standsBare = ({ branches }: Segment): boolean => branches.some(({ node }) => node.calls.size > 0)
  const endings = new Set(ended.flatMap(endingsOf))
  const areFormats = [...endings].every((ending) => ending === '.json' || ending === '.xml')
  const ids = values.filter(({ text }) => isId(text))
  if (ended.some((value) => ids.includes(value)))
    return !areFormats && !ids.some(standsBare) && (endings.size > 1 || ids.length < values.length)
  if (ended.every((value) => standsBare(value) && !value.edge.startsWith('*'))) return false
  return !areFormats || values.some(standsBare)
}
