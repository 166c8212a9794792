import { WharfError } from '../../shared/errors'
import type { UpdateReport } from '../../shared/review'
import { resolve } from '../inference/resolve'
import { dropDeadLinks } from '../openapi/document/links'
import { copyOf, type Node } from '../openapi/document/nodes'
import { formatOfName } from '../openapi/document/spec-text'
import { isAddition } from '../openapi/drift/causes'
import { removeParts } from '../openapi/drift/deleted-parts'
import { Draft } from '../openapi/drift/draft'
import type { DriftCheck } from '../openapi/drift/drift'
import { sketchesOf } from '../openapi/drift/sketches'
import { documentText } from '../openapi/generate'
import type { LoadedSpec } from '../openapi/read/load'
import { applyProofsToDocument } from '../openapi/update/apply-proofs'
import { SpecFiles } from '../openapi/update/spec-files'
import { updateDocument, type UpdatedDocument, type UpdateRules } from '../openapi/update/update-document'
import { isPipeOrDevice, withLocation } from '../storage/locations'
import { checkDrift, ignoreRulesOf, type CheckDriftOptions } from './drift'
import { generate } from './generate'
import { openWholeSpec, type FileOptions } from './open-spec'
import { rewriteFiles } from './rewrite-files'
import type { Selection, Traffic } from './traffic'
import { writeSpec } from './write-output'

export interface UpdateOptions extends FileOptions, Pick<Selection, 'hosts'> {
  /** Also accepts what contradicts the description. */
  loosen?: boolean
  /** Accepts only the findings with these ids, of any kind, even if the project ignores them. */
  only?: readonly string[]
  /** Writes nothing. */
  check?: boolean
}

export interface PlannedUpdate extends UpdateReport {
  /** The new text of each file that changes. */
  texts: Map<string, string>
}

/** Adds to the description at `location` what the traffic shows and it lacks, or creates it. */
export async function updateSpec(
  location: string,
  traffic: Traffic,
  options: UpdateOptions = {},
): Promise<UpdateReport> {
  if (location === '-' || isPipeOrDevice(location))
    throw new WharfError('usage', 'A description is updated in place, so it must be a file.')
  const entry = await withLocation(location, options, ({ storage, key }) => storage.find(key, options))
  if (!entry || (entry.kind === 'file' && entry.size === 0)) return createSpec(location, traffic, options)
  const spec = await openWholeSpec({ location }, options)
  const { texts, ...report } = await planUpdate(spec, traffic, options)
  const rewrites = Array.from(texts, ([file, after]) => ({
    location: file,
    before: spec.texts!.get(file)!,
    after,
  }))
  if (!options.check) await rewriteFiles(rewrites, options)
  return report
}

/** Works out an update, and writes nothing. */
export async function planUpdate(
  spec: LoadedSpec & { document: Node },
  traffic: Traffic,
  { hosts, loosen, only, check }: UpdateOptions = {},
): Promise<PlannedUpdate> {
  const { location, convertedFrom } = spec
  if (convertedFrom)
    throw new WharfError(
      'unsupported',
      `${location} is Swagger 2.0, which cannot be updated. Convert it first; its comments stay:\n  wharf convert spec ${location} -o ${location}`,
    )
  const files = new SpecFiles(spec)
  const document = files.workingCopy()
  const chosen = only && new Set(only)
  const ignore = ignoreRulesOf(traffic)
  const learn = (source: Traffic): Promise<UpdatedDocument> =>
    learnFrom(source, document, {
      hosts,
      ignore: chosen ? { ...ignore, findings: [], deleted: [] } : ignore,
      accepts: (cause, findings) =>
        chosen ? findings.some(({ id }) => chosen.has(id)) : loosen === true || isAddition(cause),
    })
  return traffic.rereadable(async (source) => {
    const first = await learn(source)
    const { proofs, deleted } = traffic.project
    const proved = proofs && !chosen ? applyProofsToDocument(document, proofs, deleted) : []
    // A proof may settle a contradiction, or make one with newer traffic.
    const last = proved.length > 0 ? await learn(source) : first
    const texts = files.textsFor(document)
    const left = last.check.report(last.left, check ? spec.locate : files.locate)
    const report = { texts, files: [...texts.keys()], isCreated: false, accepted: first.accepted, left }
    return proved.length > 0 && texts.size > 0 ? { ...report, proved } : report
  })
}

/** Changes `document` in place. It also learns from what a schema-only capture has seen. */
export function learnFrom(
  traffic: Traffic,
  document: Node,
  { accepts, hasExamples, ...options }: CheckDriftOptions & Omit<UpdateRules, 'deleted'>,
): Promise<UpdatedDocument> {
  const unstored = traffic.unstored?.()
  const sketches = unstored ? sketchesOf(resolve(unstored, { corrections: traffic.corrections })) : []
  return traffic.rereadable((again) => {
    let learnt: Pick<DriftCheck, 'masker' | 'people'> | undefined
    const compare = async (only?: ReadonlySet<number>): Promise<DriftCheck> => {
      const check = await checkDrift(document, again, { ...options, only, ...learnt })
      learnt = { masker: check.masker, people: check.people }
      sketches.forEach((sketch, index) => check.add(sketch, -2 - index, true))
      return check
    }
    return updateDocument(document, compare, { accepts, hasExamples, deleted: options.ignore?.deleted })
  })
}

async function createSpec(location: string, traffic: Traffic, options: UpdateOptions): Promise<UpdateReport> {
  const { model, document: emit } = await generate(traffic, { hosts: options.hosts })
  if (model.operations.length === 0)
    throw new WharfError('bad-input', `${location} was not created. ${model.warnings.join(' ')}`)
  const document = copyOf(emit({ onWarning: options.onWarning }))
  removeParts(new Draft(document), traffic.project.deleted)
  dropDeadLinks(document)
  if (!options.check) await writeSpec(location, documentText(document, formatOfName(location)), options)
  return { files: [location], isCreated: true, accepted: [] }
}
