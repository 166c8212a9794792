// Says in plain words, and by line, what is wrong in a YAML file of Wharf's own.
import type { z } from 'zod'
import { WharfError } from '../../shared/errors'
import { describeProblem, type DocumentPath, type Mistake } from '../../shared/spec-problems'
import type { ParsedSpec } from '../openapi/read/parse'

const MOST_MISTAKES = 20

/** A fault of syntax comes before any mistake. */
export function refusalOf(
  file: string,
  { problems, placeOf }: ParsedSpec,
  mistakes: Mistake[] = [],
): WharfError {
  if (problems[0]) return new WharfError('bad-input', describeProblem({ ...problems[0], file }))
  const lines = mistakes
    .slice(0, MOST_MISTAKES)
    .map(([path, message]) => describeProblem({ severity: 'error', path, message, file, ...placeOf(path) }))
  return new WharfError('bad-input', lines.join('\n'))
}

const TYPE_NAMES: Record<string, string> = {
  array: 'a list, such as [a, b]',
  object: 'a set of keys',
  record: 'a set of keys',
  string: 'text; quote it',
  number: 'a number',
  boolean: 'true or false',
}

export function mistakesOf(issue: z.core.$ZodIssue): Mistake[] {
  const path = issue.path as DocumentPath
  const keys = path.filter((step) => typeof step === 'string').join('.')
  const subject = typeof path.at(-1) === 'number' ? `An item of ${keys}` : keys || 'The file'
  switch (issue.code) {
    case 'unrecognized_keys':
      return issue.keys.map((key) => [[...path, key], `“${key}” is not a setting${keys && ` of ${keys}`}.`])
    case 'invalid_type':
      return [
        [
          path,
          `${subject} ${issue.input === undefined ? 'is missing' : `must be ${TYPE_NAMES[issue.expected]}`}.`,
        ],
      ]
    case 'invalid_value':
      return [[path, `${subject} must be one of ${issue.values.join(', ')}.`]]
    case 'invalid_format':
      return [[path, `${subject} ${issue.message}.`]]
    case 'too_small':
      return [[path, `${subject} cannot be empty.`]]
    case 'too_big':
      return [[path, `${subject} is too long.`]]
    default:
      // A schema may give a message of its own.
      return [
        [
          path,
          `${subject} ${issue.message.startsWith('must') ? issue.message : 'is not one that Wharf knows'}.`,
        ],
      ]
  }
}
