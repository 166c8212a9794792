import type { Change, ChangeLevel } from '../../../shared/review'
import type { Direction } from '../schemas/check-value'

/** Its level in what a client sends, and in what a client receives. */
type Levels = readonly [request: ChangeLevel, response: ChangeLevel]

interface Rule {
  action: Change['action']
  levels: Levels
  /** Between two captures, which show only what happened to be sent. By default, the same. */
  observed?: Levels
}

const NARROWS: Levels = ['breaking', 'safe']
const WIDENS: Levels = ['safe', 'breaking']
const BREAKS: Levels = ['breaking', 'breaking']
const WARNS: Levels = ['warning', 'warning']
const SAFE: Levels = ['safe', 'safe']

const added = (levels: Levels, observed?: Levels): Rule => ({ action: 'added', levels, observed })
const removed = (levels: Levels, observed: Levels = SAFE): Rule => ({ action: 'removed', levels, observed })
const changed = (levels: Levels, observed?: Levels): Rule => ({ action: 'changed', levels, observed })

/** Accepting less in a request breaks a client, and so does promising less in a response. */
export const RULES = {
  'operation-added': added(SAFE),
  'operation-removed': removed(BREAKS),
  'operation-sunset': removed(SAFE),
  'operation-id-changed': changed(WARNS),
  'server-added': added(SAFE),
  'server-removed': removed(WARNS),
  'base-path-changed': changed(BREAKS, WARNS),
  'security-tightened': changed(NARROWS, ['warning', 'safe']),
  'security-loosened': changed(SAFE),
  'sign-in-address-changed': changed(WARNS),
  'deprecation-changed': changed(SAFE),
  'description-changed': changed(SAFE),
  'default-changed': changed(['warning', 'safe']),

  'success-status-added': added(['safe', 'warning'], SAFE),
  'success-status-removed': removed(BREAKS),
  'status-added': added(SAFE),
  'status-removed': removed(SAFE),
  'media-type-added': added(SAFE),
  'media-type-removed': removed(BREAKS),
  'style-changed': changed(BREAKS),

  // For fields, parameters, headers and request bodies alike.
  'optional-added': added(SAFE),
  'required-added': added(NARROWS, ['warning', 'safe']),
  'optional-removed': removed(WARNS),
  'required-removed': removed(['warning', 'breaking'], WIDENS),
  'removed-and-refused': removed(['breaking', 'warning']),
  'became-required': changed(NARROWS, ['warning', 'safe']),
  'became-optional': changed(WIDENS),

  'type-changed': changed(BREAKS),
  'type-narrowed': changed(NARROWS, SAFE),
  'type-widened': changed(WIDENS),
  'type-dropped': changed(WIDENS, SAFE),
  'null-added': changed(WIDENS),
  'null-removed': changed(NARROWS, SAFE),
  'alternative-added': added(WIDENS, ['safe', 'warning']),
  'alternative-removed': removed(NARROWS),
  'alternative-covered': changed(SAFE),
  'alternatives-overlap': changed(['breaking', 'warning'], SAFE),
  'const-changed': changed(BREAKS, ['safe', 'warning']),
  'condition-added': added(NARROWS, SAFE),
  'condition-removed': removed(WIDENS),
  'enum-value-added': added(['safe', 'warning']),
  'enum-value-removed': removed(NARROWS),
  'constraint-tightened': changed(NARROWS, SAFE),
  'constraint-loosened': changed(WIDENS, ['safe', 'warning']),
  'constraint-changed': changed(BREAKS, WARNS),
  'hint-changed': changed(SAFE),
  'other-fields-allowed': changed(SAFE),
  'not-comparable': changed(WARNS),
} satisfies Record<string, Rule>

export type RuleName = keyof typeof RULES

export type Difference = Pick<Change, 'message' | 'before' | 'after'> & { rule: RuleName }

export function levelOf(name: RuleName, direction: Direction, isObserved: boolean): ChangeLevel {
  const { levels, observed = levels }: Rule = RULES[name]
  return (isObserved ? observed : levels)[direction === 'request' ? 0 : 1]
}

export interface Member {
  isRequired: boolean
}

/** How a field, parameter, header or body came, went, or changed between optional and required. */
export function presenceDifference(
  noun: string,
  old: Member | undefined,
  now: Member | undefined,
): Difference | undefined {
  const either = now ?? old
  if (!either || old?.isRequired === now?.isRequired) return undefined
  const need = either.isRequired ? 'required' : 'optional'
  if (old && now) return { rule: `became-${need}`, message: `The ${noun} is now ${need}.` }
  const action = now ? 'added' : 'removed'
  return {
    rule: `${need}-${action}`,
    message: `${either.isRequired ? 'A' : 'An'} ${need} ${noun} was ${action}.`,
  }
}

/** Differences in documentation text, such as summaries and descriptions. */
export function wordingDifferences(
  old: (key: string) => unknown,
  now: (key: string) => unknown,
): Difference[] {
  const differences: Difference[] = []
  for (const key of ['summary', 'description']) {
    const [before, after] = [old(key), now(key)].map(
      (text) => (typeof text === 'string' && text.trim().normalize()) || undefined,
    )
    if (before !== after)
      differences.push({ rule: 'description-changed', message: `The ${key} changed.`, before, after })
  }
  const isDeprecated = now('deprecated') === true
  if (isDeprecated !== (old('deprecated') === true))
    differences.push({
      rule: 'deprecation-changed',
      message: `It is ${isDeprecated ? 'now' : 'no longer'} deprecated.`,
    })
  return differences
}
