import { stat } from 'node:fs/promises'
import { dirname, isAbsolute, join, normalize, relative, sep } from 'node:path'
import type { z } from 'zod'
import type { Correction } from '../../../shared/endpoints'
import { WharfError } from '../../../shared/errors'
import { formatBytes } from '../../../shared/format'
import { parseLocation } from '../../../shared/location'
import { describeProblem, type DocumentPath } from '../../../shared/spec-problems'
import { parseSpec } from '../../openapi/read/parse'
import { readSpecPart } from '../open-spec'
import type { Project } from './project'
import { settingsSchema, type Settings } from './settings'

const MAX_PROJECT_BYTES = 4_000_000
const MOST_MISTAKES = 20

type Mistake = [path: DocumentPath, message: string]

export async function readProject(file: string): Promise<Project> {
  return projectOf(parseSettings(await readProjectText(file), file), file)
}

export async function readProjectText(file: string): Promise<string> {
  if (parseLocation(file).kind !== 'local')
    throw new WharfError('usage', `${file}: a project file must be on this computer.`)
  if (((await stat(file).catch(() => undefined))?.size ?? 0) > MAX_PROJECT_BYTES)
    throw new WharfError(
      'limit',
      `${file} is larger than ${formatBytes(MAX_PROJECT_BYTES)}, the limit for a project file.`,
    )
  return readSpecPart(file, {})
}

/** Throws, naming the line of each mistake. */
export function parseSettings(text: string, file: string): Settings {
  const { document, problems, placeOf } = parseSpec(text)
  if (problems[0]) throw new WharfError('bad-input', describeProblem({ ...problems[0], file }))
  const { data, error } = settingsSchema.safeParse(document ?? {}, { reportInput: true })
  const mistakes = data ? mistakesInSpec(data) : error.issues.flatMap(mistakesOf)
  if (data && mistakes.length === 0) return data
  const lines = mistakes
    .slice(0, MOST_MISTAKES)
    .map(([path, message]) => describeProblem({ severity: 'error', path, message, file, ...placeOf(path) }))
  throw new WharfError('bad-input', lines.join('\n'))
}

const TYPE_NAMES: Record<string, string> = {
  array: 'a list, such as [a, b]',
  object: 'a set of keys',
  record: 'a set of keys',
  string: 'text; quote it',
  boolean: 'true or false',
}

function mistakesOf(issue: z.core.$ZodIssue): Mistake[] {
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
      return [[path, `${subject} is not one that Wharf knows.`]]
  }
}

/** A project file is untrusted: it must not send `update` to another folder, or any command to a server. */
function mistakesInSpec({ spec }: Settings): Mistake[] {
  const isInside =
    !spec ||
    ([spec, normalize(spec)].every((path) => parseLocation(path).kind === 'local') &&
      !isAbsolute(spec) &&
      relative('.', spec).split(sep)[0] !== '..')
  return isInside ? [] : [[['spec'], 'spec must be a path inside the folder of this file.']]
}

function projectOf(settings: Settings, file: string): Project {
  const { spec, ignore, deleted, secrets } = settings
  return {
    file,
    spec: spec ? join(dirname(file), spec) : undefined,
    corrections: correctionsIn(settings).map(({ correction }) => correction),
    ignore: {
      paths: ignore?.paths ?? [],
      parameters: ignore?.parameters ?? [],
      kinds: ignore?.kinds ?? [],
      findings: ignore?.findings?.map((line) => findingIdIn(line)) ?? [],
      changes: ignore?.changes ?? [],
    },
    deleted: deleted ?? [],
    secrets: secrets ?? [],
  }
}

export function findingIdIn(line: string): string {
  return line.trim().split(/\s/, 1)[0]!
}

/** Each with its place in the file. */
export function correctionsIn({
  paths,
  names,
  corrections,
  ignore,
}: Settings): { path: DocumentPath; correction: Correction }[] {
  const listed = <Item>(
    path: DocumentPath,
    items: Item[] | null | undefined,
    make: (item: Item) => Correction,
  ): ReturnType<typeof correctionsIn> =>
    (items ?? []).map((item, index) => ({ path: [...path, index], correction: make(item) }))
  const named = (
    key: 'operations' | 'schemas',
    kind: 'operationName' | 'schemaName',
  ): ReturnType<typeof correctionsIn> =>
    Object.entries(names?.[key] ?? {}).map(([target, name]) => ({
      path: ['names', key, target],
      correction: { kind, target, name },
    }))
  return [
    ...listed(['corrections'], corrections, (correction) => correction),
    ...listed(['paths'], paths, (template) => ({ kind: 'template', template })),
    ...listed(['ignore', 'paths'], ignore?.paths, (pattern) => ({ kind: 'ignoredPath', pattern })),
    ...listed(['ignore', 'parameters'], ignore?.parameters, (name) => ({ kind: 'ignoredParameter', name })),
    ...named('operations', 'operationName'),
    ...named('schemas', 'schemaName'),
  ]
}
