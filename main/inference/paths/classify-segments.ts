import { sum } from '../collections'
import { isApiSegment, SELECTORS } from '../vocabulary'
import { behaviourEvidence, originEvidence, positionEvidence } from './behaviour-evidence'
import { isId } from './branches'
import { isAtStart, isCollection, type Candidate, type Evidence, type Place } from './evidence'
import { elsewhereEvidence, sharedValues } from './elsewhere-evidence'
import type { Findings } from './findings'
import { Subtrees } from './subtree-evidence'
import type { TrafficStatistics } from './traffic-statistics'
import { PRIOR, SHOWN, SIBLINGS, SURE } from './weights'
import { cardinalityEvidence, describeValues, mergeEvidence, peersAmong, siblingEvidence } from './siblings'
import { lexicalEvidence, wordEvidence } from './lexical-evidence'

export interface Verdict {
  /** Above 0 for a parameter's value. */
  score: number
  clues: Evidence[]
}

const MAX_ROUNDS = 3

/**
 * Weighs the segments that stand in one place. Each is weighed alone, and then against the surest
 * values. Last, each value pays for the operations that it would merge.
 */
export function classifySegments(
  candidates: readonly Candidate[],
  rulings: readonly (Evidence[] | undefined)[],
  place: Place,
  knowledge: TrafficStatistics,
  findings: Findings,
): Verdict[] {
  const peers = peersAmong(candidates.filter((_, index) => !rulings[index]))
  const subtrees = new Subtrees(candidates, knowledge.calls, (text) =>
    findings.isGivenElsewhere(text, place.parent),
  )
  const shared = sharedValues(place, findings)
  const hasTwins = new Set<Candidate>()
  const fromElsewhere = new Set<Evidence>()
  const alone = candidates.map((candidate, index) => {
    if (rulings[index]) return verdictOf(rulings[index])
    const spelling = [...lexicalEvidence(candidate, place, knowledge)]
    const origin = [...originEvidence(candidate, place, knowledge)]
    if (isId(candidate.text)) return verdictOf([...spelling, ...origin])
    const elsewhere = [...elsewhereEvidence(candidate, place, shared, knowledge, findings)]
    for (const clue of elsewhere) if (clue.weight > 0) fromElsewhere.add(clue)
    const twins = isCollection(place) ? [] : [...subtrees.twinEvidence(candidate)]
    if (twins.some(({ weight }) => weight >= SHOWN)) hasTwins.add(candidate)
    // People name things with ordinary words, so the word says little once the API has shown it to be a name.
    const isShown =
      [...origin, ...elsewhere, ...twins].some(({ weight }) => weight >= SHOWN) &&
      !SELECTORS.has(candidate.text)
    const words = [...wordEvidence(candidate, knowledge), ...elsewhere]
    return verdictOf([
      ...spelling,
      ...origin,
      ...(isShown ? words.filter(({ weight }) => weight > 0) : words),
      ...[...positionEvidence(candidate, place, knowledge)].filter(
        ({ weight }) => weight > 0 || !hasTwins.has(candidate) || isAtStart(place),
      ),
      ...behaviourEvidence(candidate, place),
      ...cardinalityEvidence(candidate, peers),
      ...twins,
      ...(candidate.spanClues ?? []),
    ])
  })

  const verdicts = [...alone]
  const isSeed = alone.map(({ score }) => score >= SURE)
  for (let round = 0, grew = isSeed.includes(true); grew && round < MAX_ROUNDS; round++) {
    if (isSeed.every((isSure, index) => isSure || rulings[index])) break
    const seeds = candidates.filter((_, index) => isSeed[index])
    const named = seeds.filter(({ text }) => !isId(text)).length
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

  const values = candidates.filter((_, index) => verdicts[index]!.score > 0)
  const fixed = candidates.filter(
    ({ text }, index) => !rulings[index] && verdicts[index]!.score <= -2 * SURE && !isApiSegment(text),
  )
  const isOutnumbered = !isSeed.includes(true) && fixed.length >= values.length
  return verdicts.map((verdict, index) => {
    const candidate = candidates[index]!
    if (verdict.score <= 0 || rulings[index] || isId(candidate.text)) return verdict
    // A name that is a value elsewhere may head a section of its own here.
    const isSection = !isCollection(place) && subtrees.standsApart(candidate, values)
    return verdictOf([
      ...verdict.clues.filter((clue) => !isSection || !fromElsewhere.has(clue)),
      ...(isOutnumbered && !hasTwins.has(candidate)
        ? [{ weight: SIBLINGS.besideLiterals, reason: 'The names beside it are fixed.' }]
        : []),
      ...(candidate.spanClues ? [] : mergeEvidence(candidate, values, place)),
      ...(isCollection(place) || hasTwins.has(candidate) ? [] : subtrees.costEvidence(candidate, values)),
    ])
  })
}

function verdictOf(clues: Evidence[]): Verdict {
  return { score: PRIOR + sum(clues.map(({ weight }) => weight)), clues }
}
