import { countShared, entryOf } from '../collections'
import { isApiSegment } from '../vocabulary'
import { isPlural } from '../words'
import { answerAlike, type Answer } from './answers'
import { isId, isIdEdge } from './branches'
import type { CallIndex } from './call-index'
import type { Candidate, Evidence } from './evidence'
import type { Profile } from './profile'
import { trailsBelow } from './trails'
import { SUBTREE } from './weights'

/** The answers below a segment, by the rest of their paths with `*` for ids. */
type Outline = Map<string, Answer[]>

const MAX_COMPARED = 16
/** How much of the smaller subtree two twins share at least. Sections of an API have a few operations in common too. */
const SHARE_AMONG_NAMES = 0.25
const SHARE_WITH_A_WORD = 0.6

/** Compares all that lies below the segments in one place. */
export class Subtrees {
  /** Some of the segments that have paths below them, first those that may be names. */
  readonly #compared: readonly Candidate[]
  readonly #calls: CallIndex
  readonly #outlines = new Map<Profile, Outline[]>()
  readonly #operations = new Map<Profile, Set<string>[]>()
  readonly #isName: (text: string) => boolean

  constructor(siblings: readonly Candidate[], calls: CallIndex, isName: (text: string) => boolean) {
    const inner = siblings.filter(({ text, profile }) => !isId(text) && profile.below.size > 0)
    const names = inner.filter(({ text }) => mayBeName(text))
    this.#compared = names.length > 0 ? [...new Set([...names, ...inner])].slice(0, MAX_COMPARED) : []
    this.#calls = calls
    this.#isName = isName
  }

  /** Names have the same operations below them, at once or after one more name, as in `/ann/blog/issues`. */
  *twinEvidence({ text, profile }: Candidate): Generator<Evidence> {
    if (profile.below.size === 0) return
    const shared = this.#compared
      .filter((other) => mayBeName(text) || mayBeName(other.text))
      .filter((other) => other.profile !== profile && countShared(other.profile.below, profile.below) > 0)
      .map((other) =>
        Math.max(
          ...[0, 1].map((skip) =>
            countAlike(
              this.#outlinesOf(profile)[skip]!,
              this.#outlinesOf(other.profile)[skip]!,
              mayBeName(text) && mayBeName(other.text) ? SHARE_AMONG_NAMES : SHARE_WITH_A_WORD,
            ),
          ),
        ),
      )
      .filter((count) => count > 1)
    const total = shared.reduce((all, count) => all + count, 0)
    if (total > 0 && (mayBeName(text) || total > 2)) {
      const weight = Math.min(SUBTREE.eachDoubling * Math.log2(total), SUBTREE.mostForTwins)
      yield { weight, reason: 'The same operations lie below it as below other names in this place.' }
    }
  }

  /** The more operations would move under a parameter, the more evidence that needs. */
  *costEvidence(candidate: Candidate, values: readonly Candidate[]): Generator<Evidence> {
    if (candidate.profile.below.size < 2) return
    const own = Math.min(
      ...this.#compare(candidate, values).map(({ own, all }) => (all === 0 ? Infinity : own)),
    )
    if (own > 1 && own < Infinity) {
      const cost = Math.max(SUBTREE.eachDoublingOfOwn * Math.log2(own), SUBTREE.mostForOwn)
      const weight = cost * (this.standsApart(candidate, values) ? SUBTREE.nothingSharedFactor : 1)
      yield { weight, reason: 'It has operations of its own below it.' }
    }
  }

  /** It has several operations below it, and other values have some too, but none of the same. */
  standsApart(candidate: Candidate, values: readonly Candidate[]): boolean {
    const { profile } = candidate
    if (
      profile.below.size < 2 ||
      !values.some((other) => other.profile !== profile && other.profile.below.size > 0)
    )
      return false
    const counts = this.#compare(candidate, values)
    return counts[0]!.all > 1 && counts.every(({ own, all }) => own === all)
  }

  /** How many operations lie below it, and how many of them below no other value: at once, and after one more name. */
  #compare({ profile }: Candidate, values: readonly Candidate[]): { own: number; all: number }[] {
    const others = values.filter((other) => other.profile !== profile).slice(0, MAX_COMPARED)
    return this.#operationsOf(profile).map((paths, skip) => ({
      all: paths.size,
      own: [...paths].filter(
        (path) => !others.some((other) => this.#operationsOf(other.profile)[skip]!.has(path)),
      ).length,
    }))
  }

  /** Paths that differ only in known names are one operation. */
  #operationsOf(profile: Profile): Set<string>[] {
    const withoutNames = (path: string): string =>
      path.replace(/[^/]+/g, (text) => (this.#isName(text) ? '*' : text))
    return entryOf(this.#operations, profile, () =>
      this.#outlinesOf(profile).map(
        (outline) => new Set([...outline.keys()].map(withoutNames).filter((path) => /\w/.test(path))),
      ),
    )
  }

  #outlinesOf(profile: Profile): Outline[] {
    return entryOf(this.#outlines, profile, () => {
      const outlines: Outline[] = [new Map(), new Map()]
      for (const trail of profile.branches.flatMap((branch) => trailsBelow(branch))) {
        const path = trail.pieces.map(({ text, edges }) => (isIdEdge(edges[0]!) ? '/*' : text))
        outlines.forEach((outline, skip) => {
          const rest = path.slice(skip).join('')
          if (/\w/.test(rest)) entryOf(outline, rest, () => []).push(...this.#calls.answersAt(trail))
        })
      }
      return outlines
    })
  }
}

function mayBeName(text: string): boolean {
  return !isId(text) && !isApiSegment(text) && !isPlural(text)
}

/** How many paths answer alike in both. None count if they are few of all, or if as many answer differently. */
function countAlike(a: Outline, b: Outline, leastShare: number): number {
  let alike = 0
  let unlike = 0
  for (const [path, answers] of a) {
    const others =
      b.get(path)?.filter(({ method }) => answers.some((answer) => answer.method === method)) ?? []
    if (others.some((other) => answers.some((answer) => answerAlike(answer, other)))) alike++
    else if (others.length > 0) unlike++
  }
  return alike > 2 * unlike && alike >= leastShare * Math.min(a.size, b.size) ? alike : 0
}
