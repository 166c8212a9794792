import { WharfError } from '../../../shared/errors'
import type { Change } from '../../../shared/review'
import type { Description } from '../document/description'
import { templateKey } from '../document/operations'
import { Ignored } from '../drift/ignore'
import { didYouMean } from '../validate/did-you-mean'
import { RULES } from './rules'

export interface DiffIgnores {
  /** Patterns such as `/internal/**`, with or without the base path. */
  paths?: readonly string[]
  /** Names of parameters and headers. */
  parameters?: readonly string[]
  /** Each is a rule, and optionally an operation: `operation-removed GET /pets/{id}`. */
  changes?: readonly string[]
}

const RULE_NAMES = [...Object.keys(RULES), 'not-seen']

/** Gives a test for the changes to pass over. */
export function ignoredChanges(
  descriptions: Description[],
  { paths, parameters, changes = [] }: DiffIgnores,
): (change: Change) => boolean {
  const sides = descriptions.map((description) => new Ignored(description, { paths, parameters }))
  const keys = new Set(changes.map(keyOf))
  return ({ rule, operation = '', place }) => {
    const template = /^\S+ (\/.*?)(?:, callback .*)?$/.exec(operation)?.[1]
    return (
      keys.has(rule) ||
      keys.has(keyOf(`${rule} ${operation}`)) ||
      sides.some((side) => side.hasPlace(place) || (template !== undefined && side.hasPath(template)))
    )
  }
}

function keyOf(text: string): string {
  const [rule = '', method, ...rest] = text.trim().split(/\s+/)
  if (!RULE_NAMES.includes(rule))
    throw new WharfError(
      'usage',
      `There is no rule "${rule}" to ignore.${didYouMean(rule, RULE_NAMES) || ' "wharf diff --json" names the rule of each change.'}`,
    )
  return method === undefined ? rule : `${rule} ${method.toUpperCase()} ${templateKey(rest.join(' '))}`
}
