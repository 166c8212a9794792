import type { PathSegment } from '../../../shared/endpoints'
import { byFrequency, addCount } from '../collections'
import { isCredentialLabel, mayBeCredential } from '../../../shared/secrets'
import { isIdField } from '../summary/secrets'
import { observeText } from '../summary/pairs'
import { decodeSegment } from '../summary/path-tree'
import { mergeScalars, observeOpaqueString, type Scalars } from '../summary/scalars'
import { createShape } from '../summary/shape'
import { idStyleOf } from '../summary/spelling'
import { claimParameterName, commonEcho, nameParameter } from './parameter-names'
import { isCorrected, MAX_LISTED_VALUES } from './rulings'
import type { Step } from './step'

export interface DescribedPath {
  segments: PathSegment[]
  parameters: { name: string; values: Scalars; isMultiSegment: boolean }[]
  /** From 0.5 to 1: how sure the least sure segment is. */
  certainty: number
}

interface DescribedStep {
  segment: PathSegment
  parameters: DescribedPath['parameters']
  certainty: number
}

const MAX_REASONS = 3

const described = new WeakMap<Step, DescribedStep>()

/** Names a template's parameters, and gives the reasons for each segment. Templates with a common start agree on it. */
export function describePath(steps: readonly Step[]): DescribedPath {
  const taken = new Set<string>()
  const all = steps.map((step, index) => {
    if (!described.has(step)) described.set(step, describeStep(step, steps.slice(0, index), new Set(taken)))
    const result = described.get(step)!
    for (const { name } of result.parameters) taken.add(name)
    return result
  })
  return {
    segments: all.map(({ segment }) => segment),
    parameters: all.flatMap(({ parameters }) => parameters),
    certainty: Math.min(...all.map(({ certainty }) => certainty)),
  }
}

/** Such as `/pets/{petId}`. */
export function templateOf(steps: readonly Step[]): string {
  return describePath(steps)
    .segments.map(({ text }) => text)
    .join('')
}

function describeStep(step: Step, before: readonly Step[], taken: Set<string>): DescribedStep {
  const { pattern, isParameter, members } = step
  const values = valuesOf(step)
  const declared = members
    .find(({ edge }) => edge.startsWith('/') && edge.includes('{'))
    ?.edge.match(/(?<=\{)[^}]*(?=\})/g)
  const names = (isParameter ? (step.names ?? declared ?? [nameParameter(step, before)]) : []).map((name) =>
    claimParameterName(taken, name.replace(/[^\w.~-]/g, '') || 'id'),
  )
  const concrete = members.filter(({ edge }) => edge.startsWith('/') && edge !== '/' && !edge.includes('{'))
  const isShown = shownValueTest(step, names, before.at(-1))
  if (!isShown(values.example ?? '')) values.example = undefined
  const hasMoreValues =
    concrete.length > MAX_LISTED_VALUES || members.some(({ edge }) => edge.startsWith('*'))
  const unused = [...names]
  const margin = Math.max(...members.map(({ score }) => Math.abs(score)))
  const certainty = 1 / (1 + Math.exp(-margin))
  return {
    segment: {
      text: pattern.replace(/\{\+?\}/g, () => `{${unused.shift()}}`),
      isParameter,
      reasons: reasonsFor(step),
      values: isParameter
        ? concrete
            .filter(({ text }) => isShown(text))
            .sort((a, b) => a.score - b.score)
            .slice(0, MAX_LISTED_VALUES)
            .map(({ edge }) => edge.slice(1))
        : [],
      isCorrectable: concrete.length === members.length,
      ...(pattern.includes('{+}') && { isMultiSegment: true }),
      ...(isParameter && hasMoreValues && { hasMoreValues }),
      certainty: Math.round(100 * certainty) / 100,
      ...(isCorrected(step) && { isCorrected: true }),
    },
    parameters: names.map((name, index) => ({
      name,
      isMultiSegment: pattern.match(/\{\+?\}/g)?.[index] === '{+}',
      values: names.length === 1 && !/\w/.test(pattern) ? values : createShape(),
    })),
    certainty,
  }
}

/** A link that resets a password or posts to a webhook has its secret in the path. An id that comes back is none. */
function shownValueTest(step: Step, names: string[], before: Step | undefined): (text: string) => boolean {
  const context = [...names, before?.isParameter === false ? before.pattern : '']
  if (context.some(isCredentialLabel)) return (text) => /^\d*$/.test(text)
  const isId = isIdField(commonEcho(step.members) ?? '')
  return (text) => !mayBeCredential(text, isId || (idStyleOf(text) === 'uuid' && !before?.isParameter))
}

function valuesOf({ members, isParameter, hasEndingsInValues, pattern }: Step): Scalars {
  const values = createShape()
  if (!isParameter) return values
  for (const { edge, branches } of members) {
    for (const { node } of branches) if (node.values) mergeScalars(values, node.values)
    if (!branches[0]!.node.values) observeText(values, decodeSegment(edge.slice(1)))
  }
  if (hasEndingsInValues || pattern.includes('{+}')) observeOpaqueString(values)
  return values
}

function reasonsFor({ members, isParameter }: Step): string[] {
  const weights = new Map<string, number>()
  for (const { weight, reason } of members.flatMap(({ clues }) => clues)) {
    if (weight > 0 === isParameter) addCount(weights, reason, Math.round(Math.abs(weight) * 10))
  }
  // Reasons that differ only in the field that they name say the same thing.
  const kindOf = (reason: string): string => reason.replace(/“.*”/, '')
  const reasons = byFrequency(weights).filter(
    (reason, index, all) => all.findIndex((other) => kindOf(other) === kindOf(reason)) === index,
  )
  return reasons.length > 0 ? reasons.slice(0, MAX_REASONS) : ['Nothing suggests that it varies.']
}
