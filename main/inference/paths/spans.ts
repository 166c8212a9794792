import { entryOf, sum } from '../collections'
import { isCommonName } from '../vocabulary'
import { answerAlike, kindsOf } from './answers'
import type { Branch } from './branches'
import type { Evidence, Place } from './evidence'
import type { Findings } from './findings'
import { spanEvidence } from './span-evidence'
import { asBranches, isFileName, type SpanValue } from './span-values'
import type { TrafficStatistics } from './traffic-statistics'
import { SPAN } from './weights'

/** A parameter that spans segments, such as the path of a file. */
export interface Span {
  /** Its values, each as one edge. */
  branches: Branch[]
  /** The edges that its values begin with. */
  starts: Set<string>
  /** Its values of several segments, and the folders that they are in. */
  paths: Set<string>
  /** What speaks for it, the strongest first. */
  clues: Evidence[]
}

/** Decides whether the calls below a place are values of one parameter that spans segments. */
export function findSpan(
  all: readonly SpanValue[],
  place: Place,
  knowledge: TrafficStatistics,
  findings: Findings,
): Span | undefined {
  const clues = spanEvidence(all, place, knowledge, findings)
  if (SPAN.prior + sum(clues.map(({ weight }) => weight)) <= 0) return undefined
  const values = withoutStrangers(all)
  const long = values.filter(({ words }) => words.length > 1)
  if (long.length === 0) return undefined
  return {
    branches: asBranches(values),
    starts: new Set(values.map(({ pieces }) => pieces[0]!.edges[0]!)),
    paths: new Set(
      long.flatMap(({ words }) => [words[0]!, words.join('/')].flatMap((path) => [path, `${path}/`])),
    ),
    clues: clues.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight),
  }
}

/** Fixed paths may stand beside the values, as `/files/upload/start` does. They answer as no value does. */
function withoutStrangers(values: readonly SpanValue[]): SpanValue[] {
  const byStart = new Map<string, SpanValue[]>()
  for (const value of values) entryOf(byStart, value.pieces[0]!.edges[0]!, () => []).push(value)
  const mayBeFixed = (group: SpanValue[]): boolean =>
    isCommonName(group[0]!.words[0]!) &&
    group.every(({ fields, words }) => fields.length === 0 && !isFileName(words.at(-1)!))
  const groups = [...byStart.values()]
  const kinds = groups.map((group) =>
    kindsOf(
      group.flatMap(({ answers }) => answers),
      answerAlike,
    ),
  )
  const isStranger = (group: SpanValue[], at: number): boolean =>
    groups.length > 1 &&
    mayBeFixed(group) &&
    kinds[at]!.length > 0 &&
    !kinds.some(
      (others, other) => other !== at && others.some((a) => kinds[at]!.some((b) => answerAlike(a, b))),
    )
  return groups.filter((group, at) => !isStranger(group, at)).flat()
}
