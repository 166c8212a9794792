import { stat } from 'node:fs/promises'
import { dirname, isAbsolute, join, normalize, relative, sep } from 'node:path'
import type { Correction } from '../../../shared/endpoints'
import { WharfError } from '../../../shared/errors'
import { formatBytes } from '../../../shared/format'
import { parseLocation } from '../../../shared/location'
import type { DocumentPath, Mistake } from '../../../shared/spec-problems'
import { parseSpec } from '../../openapi/read/parse'
import { mistakesOf, refusalOf } from '../file-mistakes'
import { readSpecPart } from '../open-spec'
import type { Project } from './project'
import { settingsSchema, type Settings } from './settings'

const MAX_PROJECT_BYTES = 4_000_000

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
  const parsed = parseSpec(text)
  if (parsed.problems.length > 0) throw refusalOf(file, parsed)
  const { data, error } = settingsSchema.safeParse(parsed.document ?? {}, { reportInput: true })
  const mistakes = data ? mistakesInSpec(data) : error.issues.flatMap(mistakesOf)
  if (data && mistakes.length === 0) return data
  throw refusalOf(file, parsed, mistakes)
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
  const { spec, ignore, deleted, secrets, proofs } = settings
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
    ...(proofs && { proofs }),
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
