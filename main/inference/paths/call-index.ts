import { entryOf, sortedEntries } from '../collections'
import type { Calls } from '../summary/calls'
import { spellingOf } from '../summary/spelling'
import type { Site } from '../summary/summary'
import { isCommonName } from '../vocabulary'
import { isPlural } from '../words'
import { answerAlike, answerOf, type Answer } from './answers'
import type { Branch } from './branches'
import { trailsBelow, type Piece, type Trail } from './trails'

/** A text that ends very many paths is plain from some of them. */
const MAX_COMPARED = 40

/** Every path that was called, for questions that reach from one part of an API into another. */
export class CallIndex {
  readonly #byLastPiece = new Map<string, Trail[]>()
  readonly #answers = new Map<ReadonlyMap<string, Calls>, Answer[]>()

  constructor(sites: readonly Site[]) {
    for (const trail of sites.flatMap((site) => trailsBelow({ site, node: site.root }))) {
      const trails = entryOf(this.#byLastPiece, trail.pieces.at(-1)!.text, () => [])
      if (trails.length < MAX_COMPARED) trails.push(trail)
    }
  }

  /** One for each method that succeeded. */
  answersAt({ site, node: { calls } }: Branch): Answer[] {
    return entryOf(this.#answers, calls, () =>
      sortedEntries(calls).flatMap(([method, each]) => answerOf(site, method, each) ?? []),
    )
  }

  /**
   * Whether `tail` also follows another fixed name than the last of `parent`, and answers in another way there.
   * Then the prefix decides the answer, and the tail does not, as it would if it were a fixed name.
   */
  followsOtherPrefix(parent: string, tail: readonly Piece[], end: Branch): boolean {
    const own = this.answersAt(end)
    if (own.length === 0 || tail.some(({ text }) => text.startsWith('/*'))) return false
    const before = parent.split('/').slice(1)
    return (this.#byLastPiece.get(tail.at(-1)!.text) ?? []).some((other) => {
      const start = other.pieces.length - tail.length
      const prefix = other.pieces[start - 1]?.text.slice(1)
      if (prefix === undefined || prefix === before.at(-1)) return false
      if (!isCommonName(prefix) && (start !== before.length || spellingOf(prefix) !== 'word')) return false
      // One word may well be a fixed name after two others, unless one of them is a collection.
      if (tail.length === 1 && !isPlural(prefix) && !isPlural(before.at(-1)!)) return false
      if (tail.some(({ text }, index) => other.pieces[start + index]!.text !== text)) return false
      const theirs = this.answersAt(other)
      return (
        theirs.length > 0 &&
        (own.length !== theirs.length || own.some((a, at) => !answerAlike(a, theirs[at]!)))
      )
    })
  }
}
