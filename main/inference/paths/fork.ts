import { entryOf } from '../collections'
import { decodeSegment } from '../summary/path-tree'
import { spellingOf } from '../summary/spelling'
import { childrenOf, type Branch } from './branches'
import type { Candidate } from './evidence'
import { Profile } from './profile'

/** One segment as it was sent, with all that lies below it. */
export interface Segment extends Candidate {
  edge: string
  branches: Branch[]
}

/** A place in the API, and the segments that lead on from it. It remembers where it was followed, for the next pass. */
export class Fork {
  readonly branches: Branch[]
  readonly profile: Profile
  readonly segments: Segment[]
  /** Endings such as `.txt` turned out to be part of the values that lead here. */
  readonly hasEndingsInValues: boolean
  readonly #followed = new Map<string, Fork>()

  constructor(
    branches: Branch[],
    profile: Profile = new Profile(branches),
    hasEndingsInValues: boolean = false,
  ) {
    const children = childrenOf(branches)
    const isAbsorbed = ([edge]: [string, Branch[]]): boolean => hasEndingsInValues && edge.startsWith('.')
    this.branches = [...branches, ...children.filter(isAbsorbed).flatMap(([, below]) => below)]
    this.profile = profile
    this.hasEndingsInValues = hasEndingsInValues
    this.segments = children
      .filter((child) => !isAbsorbed(child))
      .map(([edge, below]) => ({
        edge,
        branches: below,
        text: edge === '*id' ? '0' : decodeSegment(edge.slice(1)),
        profile: new Profile(below),
      }))
  }

  /** The place below one literal, or below all the values of a parameter. */
  follow(segments: readonly Segment[], isParameter: boolean): Fork {
    return entryOf(this.#followed, `${isParameter}\n${segments.map(({ edge }) => edge).join('\n')}`, () => {
      const branches = segments.flatMap((segment) => segment.branches)
      const profile = segments.length === 1 ? segments[0]!.profile : undefined
      return new Fork(branches, profile, isParameter && areEndingsPartOf(segments))
    })
  }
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
