import { entryOf } from '../collections'
import { spellingOf } from '../summary/spelling'
import { isNamedThing } from '../vocabulary'
import { commonEcho, followsCollection, nameParameter, thingBefore } from './parameter-names'
import type { Step } from './step'

/** A value that very many parameters take says little about any of them. */
const MAX_TAKERS = 24

/**
 * Gives each parameter that nothing in its own paths names the name of another with the same values,
 * as `/publish/{queueName}` has from `/queues/{queueName}`. `templates` are all starts of all templates.
 */
export function findNamesakes(templates: readonly Step[][]): void {
  const parameters = templates.filter((steps) => steps.at(-1)?.isParameter)
  const echoed = new Set(parameters.filter((steps) => commonEcho(steps.at(-1)!.members)))
  const takers = new Map<string, Step[][]>()
  for (const steps of parameters) {
    if (!echoed.has(steps) && !followsCollection(steps.slice(0, -1))) continue
    for (const text of valuesOf(steps)) entryOf(takers, text, () => []).push(steps)
  }
  for (const steps of parameters) {
    if (echoed.has(steps)) continue
    const step = steps.at(-1)!
    const values = valuesOf(steps)
    const shared = new Map<Step[], number>()
    for (const other of values.flatMap((text) => takers.get(text)?.slice(0, MAX_TAKERS) ?? []))
      if (other !== steps) shared.set(other, (shared.get(other) ?? 0) + 1)
    const merit = (other: Step[]): number =>
      shared.get(other)! +
      (other.at(-1)!.onlyLeadsToParameter === step.onlyLeadsToParameter ? values.length : 0) +
      (echoed.has(other) ? 0.5 : 0)
    step.namesake = [...shared.keys()]
      .filter(
        (other) => shared.get(other)! * 2 >= values.length && mayLendName(other, steps, echoed.has(other)),
      )
      .sort((a, b) => merit(b) - merit(a) || a.length - b.length)[0]
  }
}

/** Without numbers and values that were not found, which are the same everywhere. */
function valuesOf(steps: readonly Step[]): string[] {
  return steps
    .at(-1)!
    .members.flatMap(({ text, edge, profile }) =>
      /^\d*$/.test(text) || /[*{]/.test(edge) || profile.isUnknownToApi ? [] : text.toLowerCase(),
    )
}

/** A collection names its own members, whatever else has the same names. Only people belong to many. */
function mayLendName(lender: Step[], steps: Step[], isEchoed: boolean): boolean {
  if (steps.includes(lender.at(-1)!) || lender.includes(steps.at(-1)!)) return false
  const thing = thingBefore(steps.slice(0, -1)).at(-1) ?? ''
  const areIds = steps.at(-1)!.members.every(({ text }) => spellingOf(text) === 'id')
  if (!followsCollection(steps.slice(0, -1)) && !isNamedThing(thing) && !areIds) return true
  const before = lender.slice(0, -1)
  return (
    isEchoed && (thingBefore(before).at(-1) === thing || nameParameter(lender.at(-1)!, before) === 'username')
  )
}
