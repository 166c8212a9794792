import { sum } from '../collections'
import { spellingOf } from '../summary/spelling'
import { behaviourEvidence, originEvidence, positionEvidence } from './behaviour-evidence'
import type { Candidate, Evidence, Place } from './evidence'
import type { Findings, TrafficStatistics } from './traffic-statistics'
import { cardinalityEvidence, describeValues, peersAmong, siblingEvidence } from './siblings'
import { lexicalEvidence, wordEvidence } from './lexical-evidence'

export interface Verdict {
  /** Above 0 for a parameter's value. */
  score: number
  clues: Evidence[]
}

/** A weight that no other evidence outweighs: for a user's correction, or a template given by the source. */
export const DECISIVE = 1000
/** With this score, a segment's verdict is safe to build on. */
export const SURE = 1.5
/** Most segments that are spelled as words are literals. */
const PRIOR = -2
const MAX_ROUNDS = 3

/** Weighs the segments that stand in one place. Each is weighed alone, and then against the surest values. */
export function classifySegments(
  candidates: readonly Candidate[],
  rulings: readonly (Evidence | undefined)[],
  place: Place,
  knowledge: TrafficStatistics,
  findings: Findings,
): Verdict[] {
  const peers = peersAmong(candidates.filter((_, index) => !rulings[index]))
  const alone = candidates.map((candidate, index) => {
    if (rulings[index]) return verdictOf([rulings[index]])
    const spelling = [...lexicalEvidence(candidate, place, knowledge)]
    const origin = [...originEvidence(candidate, place, knowledge)]
    if (spellingOf(candidate.text) === 'id') return verdictOf([...spelling, ...origin])
    return verdictOf([
      ...spelling,
      ...origin,
      ...wordEvidence(candidate, knowledge),
      ...positionEvidence(candidate, place, knowledge),
      ...behaviourEvidence(candidate, place),
      ...cardinalityEvidence(candidate, peers),
      ...carriedEvidence(candidate, place, findings),
    ])
  })

  const verdicts = [...alone]
  const isSeed = alone.map(({ score }) => score >= SURE)
  for (let round = 0, grew = isSeed.includes(true); grew && round < MAX_ROUNDS; round++) {
    if (isSeed.every((isSure, index) => isSure || rulings[index])) break
    const seeds = candidates.filter((_, index) => isSeed[index])
    const named = seeds.filter(({ text }) => spellingOf(text) !== 'id').length
    const values = describeValues(
      seeds.map(({ profile }) => profile),
      named,
    )
    grew = false
    candidates.forEach((candidate, index) => {
      if (isSeed[index] || rulings[index]) return
      verdicts[index] = verdictOf([...alone[index]!.clues, ...siblingEvidence(candidate, values, place)])
      if (verdicts[index].score >= SURE) grew = isSeed[index] = true
    })
  }
  return verdicts
}

function* carriedEvidence(
  { text }: Candidate,
  { parent, collection }: Place,
  findings: Findings,
): Generator<Evidence> {
  const isValue = findings.isValueElsewhere(text, parent)
  const isLiteral = findings.isLiteralElsewhere(text, parent)
  if (isValue && !isLiteral) yield { weight: 2, reason: 'It is a value in other paths.' }
  if (isLiteral && !isValue) yield { weight: -1.5, reason: 'It is a fixed name in other paths.' }
  if (collection && findings.takesNamesElsewhere(collection, parent)) {
    yield { weight: 1.2, reason: 'Names follow the same collection in other paths.' }
  }
}

function verdictOf(clues: Evidence[]): Verdict {
  return { score: PRIOR + sum(clues.map(({ weight }) => weight)), clues }
}
