// A hand-written description learns from its session's traffic as it would through `wharf update`.
// It stores nothing, and is slow: the engine calls it on a thread.
import { isDeepStrictEqual } from 'node:util'
import type { SpecClash } from '../../../shared/calls/spec'
import { WharfError } from '../../../shared/errors'
import type { Side } from '../../../shared/merge/structured'
import type { Database } from '../../base/database'
import { asNode, copyOf, valueAt, type Node } from '../../openapi/document/nodes'
import { isAddition, type Cause } from '../../openapi/drift/causes'
import { Parts } from '../../openapi/drift/deleted-parts'
import type { Finding } from '../../openapi/drift/findings'
import { partKey } from '../../openapi/drift/part-names'
import type { IgnoreRules } from '../../openapi/drift/ignore'
import type { UnplacedFields } from '../../openapi/editing/unplaced-fields'
import { isDeadReference } from '../../openapi/read/bundle'
import { loadSpec, type LoadedSpec } from '../../openapi/read/load'
import { parseSpec } from '../../openapi/read/parse'
import { typeOfValue } from '../../openapi/schemas/variant'
import { clashOf, ruleKeyOf } from '../../openapi/update/clashes'
import { partsAdded, takeBack } from '../../openapi/update/learnt-parts'
import { SpecFiles } from '../../openapi/update/spec-files'
import { checkDrift } from '../../workflows/drift'
import type { Traffic } from '../../workflows/traffic'
import { learnFrom } from '../../workflows/update'
import { hashOf } from '../store/spec-versions'
import { isSwagger, type StoredSpec } from '../store/specs'
import { sessionExamples } from '../store/sessions'
import { storedTraffic } from '../stored-traffic'
import { partReader, type SpecChange } from './stored-files'
import { trafficState } from './traffic-state'
import { isHandWritten, writtenLineageOf, type WrittenLineage } from './written-lineage'

export interface Learnt {
  change: SpecChange & { text: string; clashCount: number }
  clashes: SpecClash[]
}

/** Without `choices`, the clashes are only counted. `otherwise` is for clashes without a choice. */
export async function learn(
  database: Database,
  sessionId: string,
  spec: StoredSpec,
  choices?: Record<string, Side>,
  otherwise?: Side,
): Promise<Learnt> {
  const { lastSeq, key: stateKey, isEmpty } = await trafficState(database, sessionId)
  const unchanged = { change: { text: spec.text, clashCount: spec.clashCount }, clashes: [] }
  const loaded = await loadStored(spec).catch((thrown: unknown) =>
    isEmpty ? undefined : Promise.reject(thrown),
  )
  if (!loaded) return unchanged
  const lineage = writtenLineageOf(spec)
  const traffic = await storedTraffic(database, sessionId)
  const deleted = deletedParts(spec, lineage, loaded.document, traffic.project.deleted)
  const ignore = { ...traffic.project.ignore, deleted: [...deleted, ...traffic.project.deleted] }
  const { seen } = lineage
  if (!choices && seen?.key === stateKey && isDeepStrictEqual(lineage.previous, loaded.document)) {
    const newer = await storedTraffic(database, sessionId, { after: seen.lastSeq })
    if (await hasNoNews(newer, loaded.document, ignore, seen.causes))
      return {
        ...unchanged,
        change: { ...unchanged.change, lineage: JSON.stringify({ ...lineage, seen: { ...seen, lastSeq } }) },
      }
  }

  const files = new SpecFiles(loaded)
  const document = files.workingCopy()
  const savedAs = hashOf(JSON.stringify([spec, ...Object.values(spec.parts)].map(({ fileText }) => fileText)))
  if (lineage.savedAs === savedAs) takeBack(document, lineage.learnt ?? [], files)
  const own = copyOf(document)
  const settled = new Set(lineage.settled)
  const met = new Map<string, SpecClash>()
  const isSettled = (cause: Cause, findings: readonly Finding[]): boolean =>
    findings.some((finding) => settled.has(ruleKeyOf(finding))) || wasSettledBefore(cause, lineage)
  const sideOf = (cause: Cause): Side | undefined => choices?.[cause.id] ?? otherwise
  const { left } = await learnFrom(traffic, document, {
    ignore,
    hasExamples: sessionExamples(database, sessionId) !== 'none',
    accepts(cause, findings) {
      if (isAddition(cause)) return true
      const isTaken = !isSettled(cause, findings) && sideOf(cause) === 'theirs'
      if (isTaken && !met.has(cause.id)) met.set(cause.id, clashOf(cause, document, files))
      return isTaken
    },
  })
  const texts = files.textsFor(document)
  let clashCount = 0
  for (const [cause, findings] of left.causes) {
    if (isAddition(cause)) continue
    const wasSettled = isSettled(cause, findings)
    if (!wasSettled && choices) met.set(cause.id, clashOf(cause, document, files))
    if (wasSettled || sideOf(cause)) for (const finding of findings) settled.add(ruleKeyOf(finding))
    else clashCount++
  }
  const next: WrittenLineage = {
    previous: document,
    deleted,
    settled: [...settled],
    learnt: partsAdded(own, document),
    savedAs,
    seen: { lastSeq, key: stateKey, causes: Array.from(left.causes.keys(), ({ id }) => id) },
  }
  return {
    change: {
      ...changeFor(texts, loaded.location, spec),
      generated: '{}',
      lineage: JSON.stringify(next),
      clashCount,
    },
    clashes: [...met.values()].sort((a, b) => (a.file ?? '').localeCompare(b.file ?? '') || a.line - b.line),
  }
}

/** Adds the fields that a three-way merge found no place for, each to its member of an `allOf` or a union. */
export async function placeFields(
  database: Database,
  sessionId: string,
  spec: StoredSpec,
  { names, deleted }: UnplacedFields,
): Promise<SpecChange> {
  // A fault in the user's text is shown in the editor, and must not hold back the rest of the merge.
  const loaded = await loadStored(spec).catch(() => undefined)
  if (!loaded) return {}
  const traffic = await storedTraffic(database, sessionId)
  const files = new SpecFiles(loaded)
  const document = files.workingCopy()
  await learnFrom(traffic, document, {
    ignore: { ...traffic.project.ignore, deleted: [...deleted, ...traffic.project.deleted] },
    hasExamples: sessionExamples(database, sessionId) !== 'none',
    accepts: ({ observation: { kind, mismatch } }) =>
      kind === 'undocumented-field' && names.has(String(mismatch?.path.at(-1))),
  })
  return changeFor(files.textsFor(document), loaded.location, spec)
}

function changeFor(
  texts: Map<string, string>,
  main: string,
  spec: StoredSpec,
): SpecChange & { text: string } {
  const parts = [...texts].flatMap(([file, text]) => (file === main ? [] : [[file, { text }] as const]))
  return { text: texts.get(main) ?? spec.text, parts: Object.fromEntries(parts) }
}

/** What the project file should gain and lose under `deleted`, and the lineage once it has. */
export async function deletionsToRecord(
  spec: StoredSpec,
  recorded: readonly string[],
): Promise<{ added: string[]; restored: string[]; lineage: string }> {
  const [{ document }, lineage] = [await loadStored(spec), writtenLineageOf(spec)]
  // A generated description differs from what traffic gave by the user's edits alone.
  if (!isHandWritten(spec)) lineage.base ??= asNode(parseSpec(spec.generated!).document)
  const { byKey } = new Parts(document)
  return {
    added: deletedParts(spec, lineage, document, recorded),
    restored: recorded.filter((name) => byKey.has(partKey(name))),
    lineage: JSON.stringify({
      ...lineage,
      base: undefined,
      seen: undefined,
      previous: document,
      deleted: [],
    }),
  }
}

/** A reference that leads nowhere stands for anything, since the user may be half way through writing it. */
async function loadStored({
  text,
  fileLocation,
  parts,
}: StoredSpec): Promise<LoadedSpec & { document: Node }> {
  if (isSwagger(text))
    throw new WharfError('unsupported', 'Swagger 2.0 learns from traffic once it is converted to OpenAPI 3.')
  const spec = await loadSpec(fileLocation ?? 'description', { text, read: partReader(parts) })
  const { document, problems } = spec
  const broken = problems.find((problem) => !isDeadReference(problem))
  if (broken || !document) {
    const { file, line, column, message } = broken ?? problems[0]!
    const name = file === spec.location ? 'The description' : file
    throw new WharfError('bad-input', `${name} cannot be read: line ${line}, column ${column}: ${message}`)
  }
  if (!/^3\b/.test(String(document.openapi)))
    throw new WharfError('unsupported', 'The description needs a line such as “openapi: 3.1.0”.')
  return { ...spec, document }
}

/** Those that the project file does not list, and that have not been put back. */
function deletedParts(
  spec: StoredSpec,
  lineage: WrittenLineage,
  document: Node,
  recorded: readonly string[],
): string[] {
  const { previous, base, deleted = [] } = lineage
  if (!base && (!previous || isDeepStrictEqual(previous, document))) return deleted
  const [before, now] = [new Parts(previous ?? base!), new Parts(document)]
  let missing = before.missingFrom(now)
  if (!previous) {
    // A three-way merge adds only to maps that are there in the main file. The rest was never learnt.
    const main = parseSpec(spec.text).document
    const isMember = (path: readonly (string | number)[]): boolean =>
      path.length === 3 || path.at(-2) === 'parameters' || valueAt(main, path.slice(0, -1)) !== undefined
    missing = missing.filter(({ paths }) =>
      paths.some((path) => path.at(-1) !== 'requestBody' && isMember(path)),
    )
  }
  const names = [...before.renamed([...deleted, ...recorded], now), ...missing.map(({ name }) => name)]
  return [...new Set(names)].filter((name) => !now.byKey.has(partKey(name)) && !recorded.includes(name))
}

/** Version 0.2.0 settled a clash by taking traffic's type into its base. */
function wasSettledBefore({ observation: { mismatch, specPath } }: Cause, { base }: WrittenLineage): boolean {
  if (!base || mismatch?.keyword !== 'type') return false
  return [asNode(valueAt(base, specPath)).type].flat().includes(typeOfValue(mismatch.value))
}

/** Most traffic of a long capture is like that before it, and then the rest need not be read again. */
async function hasNoNews(
  traffic: Traffic,
  document: Node,
  ignore: IgnoreRules,
  known: string[],
): Promise<boolean> {
  const check = await checkDrift(document, traffic, { ignore })
  // An example that was learnt earlier may have just proved to be a secret.
  if (check.masker.mayHoldKnown(JSON.stringify(document))) return false
  return [...check.comparison().causes.keys()].every(({ id }) => known.includes(id))
}
