// The evidence against a parameter that spans segments.

import { countOf, entryOf } from '../collections'
import { isCommonName } from '../vocabulary'
import { answerAlike, kindsOf, outwardlyAlike, type Answer } from './answers'
import { isAtStart, type Evidence, type Place } from './evidence'
import { depthsOf, isFileName, startsOf, type SpanValue, type Values } from './span-values'
import { SPAN } from './weights'

/** Without a value of at most so many segments, nothing shows where they begin. */
const MAX_SHORTEST = 3
/** Each value of several segments speaks for so many fixed names after the parameter. */
const SUFFIXES_PER_VALUE = 2

/** Whether the values may begin further down. `isSure`: a body or another path has shown that they begin here. */
export function* placeEvidence(
  { all, long, depths }: Values,
  place: Place,
  isStartShown: boolean,
  isSure: boolean,
): Generator<Evidence> {
  if (isAtStart(place)) yield { weight: SPAN.atStart, reason: 'It would be all of the path.' }
  // As in `/releases/7` and `/releases/tags/nightly`.
  if (
    !isSure &&
    !isTreeOfFiles(all) &&
    long.every(({ words }) => isCommonName(words[0]!) || /^by[-_A-Z]/.test(words[0]!))
  )
    yield {
      weight: startsOf(long) > 1 ? SPAN.commonStarts : SPAN.commonStart,
      reason: 'Its first piece reads like a fixed name.',
    }
  if (isStartShown) return
  const short = all.filter(({ words }) => words.length === 1)
  const isLikeLong = (value: SpanValue): boolean =>
    long.some(
      (other) =>
        other.suffix === value.suffix &&
        other.answers.some((a) => value.answers.some((b) => answerAlike(a, b))),
    )
  const hasShort = short.some(isLikeLong)
  const beginsDeeper = long.some(({ pieces, fields }) => fields.length === 0 && pieces.at(-1)!.stem.tails)
  if (
    depths < 2 ||
    beginsDeeper ||
    differOnlyInStart(long) ||
    all.every(({ words }) => words.length > MAX_SHORTEST) ||
    (!hasShort && startsOf(long) < 2)
  )
    yield { weight: SPAN.beginsElsewhere, reason: 'Nothing shows that a value begins here.' }
  else if (!hasShort && (short.length > 0 || !shareAnswers(long)))
    yield { weight: SPAN.firstPieceApart, reason: 'Its first piece behaves unlike the rest.' }
}

/** Files stand right here and at two further depths, so what leads to them is a folder, whatever its name. */
function isTreeOfFiles(values: readonly SpanValue[]): boolean {
  const files = values.filter(({ words }) => isFileName(words.at(-1)!))
  return depthsOf(files) > 2 && files.some(({ words }) => words.length === 1)
}

/** The same tails follow several first pieces, each of which answers in its own way. */
function differOnlyInStart(values: readonly SpanValue[]): boolean {
  const byTail = new Map<string, SpanValue[]>()
  for (const value of values) entryOf(byTail, value.words.slice(1).join('/'), () => []).push(value)
  const outline = ({ answers }: SpanValue): string =>
    answers.map(({ method, isList, keys }) => [method, isList, keys.size > 0]).join()
  const areUnlike = ([first, ...others]: SpanValue[]): boolean =>
    others.some(
      (other) =>
        outline(other) !== outline(first!) ||
        other.answers.some((answer, at) => !answerAlike(answer, first!.answers[at]!)),
    )
  return [...byTail.values()].filter(areUnlike).flat().length * 2 > values.length
}

/** Whether values with different first pieces answer alike. */
function shareAnswers(values: readonly SpanValue[]): boolean {
  const kinds = kindsOf(
    values.flatMap(({ answers }) => answers),
    answerAlike,
  )
  const withKind = (kind: Answer): SpanValue[] =>
    values.filter(({ answers }) => answers.some((each) => answerAlike(kind, each)))
  return kinds.filter((kind) => startsOf(withKind(kind)) > 1).length * 2 > kinds.length
}

/** Each further kind of answer is an operation that the parameter would swallow. A file and a folder are two. */
export function* unlikeEvidence({ all, long }: Values): Generator<Evidence> {
  const isConfirmed = (suffix: string): boolean => {
    const followed = all.filter((value) => value.suffix === suffix)
    return (
      depthsOf(followed) > 1 ||
      followed.some(
        ({ fields, pieces }) =>
          fields.length > 0 && (pieces.at(-1)!.node.calls.size > 0 || followed.length > 1),
      )
    )
  }
  const confirmed = new Set(
    [...new Set(all.map(({ suffix }) => suffix))].filter((suffix) => suffix && isConfirmed(suffix)),
  )
  const values = all.filter(({ words, suffix }) =>
    suffix ? !confirmed.has(suffix) : !isFileName(words.at(-1)!),
  )
  // What a client stores may have any shape.
  const isStored = ({ answers }: SpanValue): boolean =>
    answers.some(({ method }) => method === 'PUT' || method === 'POST')
  const further =
    (countFurtherKinds(values, outwardlyAlike) +
      countFurtherKinds(
        values.filter((value) => !isStored(value)),
        answerAlike,
      )) /
    2
  const unsupported = Math.max(0, confirmed.size - SUFFIXES_PER_VALUE * long.length)
  if (further + unsupported > 0)
    yield {
      weight: (further + unsupported) * SPAN.eachUnlikeAnswer,
      reason: 'The paths below answer in different shapes.',
    }
}

function countFurtherKinds(
  values: readonly SpanValue[],
  areAlike: (a: Answer, b: Answer) => boolean,
): number {
  const kinds = kindsOf(
    values.flatMap(({ answers }) => answers.filter(({ keys }) => keys.size > 0)),
    areAlike,
  )
  return kinds.length - countOf(kinds, ({ method, isList }) => method + isList)
}
