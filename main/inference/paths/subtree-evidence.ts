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

  constructor(siblings: readonly Candidate[], calls: CallIndex) {
    const inner = siblings.filter(({ text, profile }) => !isId(text) && profile.below.size > 0)
    const names = inner.filter(({ text }) => mayBeName(text))
    this.#compared = names.length > 0 ? [...new Set([...names, ...inner])].slice(0, MAX_COMPARED) : []
    this.#calls = calls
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
  *costEvidence({ profile }: Candidate, values: readonly Candidate[]): Generator<Evidence> {
    if (profile.below.size < 2) return
    const others = values.filter((other) => other.profile !== profile).slice(0, MAX_COMPARED)
    const isShared = (path: string, skip: number): boolean =>
      others.some((other) => this.#outlinesOf(other.profile)[skip]!.has(path))
    const own = Math.min(
      ...this.#outlinesOf(profile).map((outline, skip) =>
        outline.size === 0 ? Infinity : [...outline.keys()].filter((path) => !isShared(path, skip)).length,
      ),
    )
    if (own > 1 && own < Infinity) {
      const sharesNothing =
        others.some((other) => other.profile.below.size > 0) &&
        this.#outlinesOf(profile).every(
          (outline, skip) => ![...outline.keys()].some((path) => isShared(path, skip)),
        )
      const cost = Math.max(SUBTREE.eachDoublingOfOwn * Math.log2(own), SUBTREE.mostForOwn)
      const weight = cost * (sharesNothing ? SUBTREE.nothingSharedFactor : 1)
      yield { weight, reason: 'It has operations of its own below it.' }
    }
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
