import { sum } from '../collections'
import { spellingOf } from '../summary/spelling'
import { behaviourClues, originClues, placeClues } from './behaviour-clues'
import type { Candidate, Clue, Place } from './clues'
import type { Findings, Knowledge } from './knowledge'
import { crowdClues, describeValues, peersAmong, siblingClues } from './siblings'
import { spellingClues, wordClues } from './spelling-clues'

export interface Verdict {
  /** Above 0 for a parameter's value. */
  score: number
  clues: Clue[]
}

/** A clue that no evidence outweighs: the user's word, or the source's. */
export const DECISIVE = 1000
/** With this score, a segment's verdict is safe to build on. */
export const SURE = 1.5
/** Most segments that are spelled as words are literals. */
const PRIOR = -2
const MOST_ROUNDS = 3

/** Weighs the segments that stand in one place. Each is weighed alone, and then against the surest values. */
export function judge(
  candidates: readonly Candidate[],
  rulings: readonly (Clue | undefined)[],
  place: Place,
  knowledge: Knowledge,
  findings: Findings,
): Verdict[] {
  const peers = peersAmong(candidates.filter((_, index) => !rulings[index]))
  const alone = candidates.map((candidate, index) => {
    if (rulings[index]) return verdictOf([rulings[index]])
    const spelling = [...spellingClues(candidate, place, knowledge)]
    const origin = [...originClues(candidate, place, knowledge)]
    if (spellingOf(candidate.text) === 'id') return verdictOf([...spelling, ...origin])
    return verdictOf([
      ...spelling,
      ...origin,
      ...wordClues(candidate, knowledge),
      ...placeClues(candidate, place, knowledge),
      ...behaviourClues(candidate, place),
      ...crowdClues(candidate, peers),
      ...carriedClues(candidate, place, findings),
    ])
  })

  const verdicts = [...alone]
  const isSeed = alone.map(({ score }) => score >= SURE)
  for (let round = 0, grew = isSeed.includes(true); grew && round < MOST_ROUNDS; round++) {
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
      verdicts[index] = verdictOf([...alone[index]!.clues, ...siblingClues(candidate, values, place)])
      if (verdicts[index].score >= SURE) grew = isSeed[index] = true
    })
  }
  return verdicts
}

function* carriedClues(
  { text }: Candidate,
  { parent, collection }: Place,
  findings: Findings,
): Generator<Clue> {
  const isValue = findings.isValueElsewhere(text, parent)
  const isLiteral = findings.isLiteralElsewhere(text, parent)
  if (isValue && !isLiteral) yield { weight: 2, reason: 'It is a value in other paths.' }
  if (isLiteral && !isValue) yield { weight: -1.5, reason: 'It is a fixed name in other paths.' }
  if (collection && findings.takesNamesElsewhere(collection, parent)) {
    yield { weight: 1.2, reason: 'Names follow the same collection in other paths.' }
  }
}

function verdictOf(clues: Clue[]): Verdict {
  return { score: PRIOR + sum(clues.map(({ weight }) => weight)), clues }
}
