// The names that the user gave to parameters, by renaming one or in a template. The later wins.
import type { Correction } from '../../../shared/endpoints'
import { latestOf, type PinnedNames, type Pins } from './pins'
import { appliesBelow } from './rulings'
import { patternOf, type Step } from './step'

/** Templates with a common start share their steps, but the user may name each one's parameters differently. */
export function givenNames(corrections: readonly Correction[], pins: Pins): (steps: Step[]) => Step[] {
  const renamings = corrections.flatMap((each, rank) =>
    each.kind === 'parameterName' ? { ...each, rank } : [],
  )
  if (pins.isEmpty && renamings.length === 0) return (steps) => steps

  function namesAt(steps: Step[], index: number): string[] | undefined {
    const { isParameter, pattern, members } = steps[index]!
    if (!isParameter) return undefined
    const count = pattern.split('{').length - 1
    // Once a segment above has been corrected, only the requests still lead to the template.
    const pinned: PinnedNames | undefined =
      pins.namesFor(patternOf(steps.slice(0, index + 1)), patternOf(steps)) ??
      latestOf(members.map(({ pin }) => (pin?.names.length === count ? pin : undefined)))
    const renamed = renamings.findLast(
      ({ parent }) => count === 1 && appliesBelow(parent, steps.slice(0, index)),
    )
    return renamed && renamed.rank > (pinned?.rank ?? -1) ? [renamed.name] : pinned?.names.slice(-count)
  }

  return (steps) => {
    const names = steps.map((_step, index) => namesAt(steps, index))
    return names.some(Boolean) ? steps.map((step, index) => ({ ...step, names: names[index] })) : steps
  }
}
