// Changes that the user asks for by name.
import type {
  MergeSource,
  PartChange,
  SpecFormat,
  SpecMerge,
  SpecState,
  SpecVersion,
} from '../../../shared/calls/spec'
import { WharfError } from '../../../shared/errors'
import type { Side } from '../../../shared/merge/structured'
import { formatOf } from '../../../shared/merge/structured-tree'
import { describeProblem } from '../../../shared/spec-problems'
import { perEngine, type EngineContext } from '../../base/context'
import { sessionSpecs } from './session-specs'
import { linkedFile, settleFile } from './linked-file'
import { editorText, isEdited, versionIn, withPlainBreaks, type StoredSpec } from '../store/specs'
import { readingThread, writingThread } from './threads'
import { hashOf, keepVersion, versionText } from '../store/spec-versions'

interface Subject {
  sessionId: string
  revision?: number
}

type Target = Subject & { format?: SpecFormat; version?: SpecVersion }
type Merging = Subject & { source: MergeSource; choices: Record<string, Side> }

const UNEDITED = { generated: null, lineage: null, mergeKey: null, clashCount: 0 }
const UNLINKED = { fileLocation: null, fileVersion: null, fileText: null }

const lastTrafficSide = perEngine(() => ({ key: '', text: '' }))

export async function recover(
  engine: EngineContext,
  { sessionId, revision, text }: Required<Subject> & { text: string },
): Promise<boolean> {
  const { text: present = text } = await sessionSpecs(engine).write(sessionId, revision, text)
  if (present !== text) keepVersion(engine.database, sessionId, text, { label: 'Typed just before closing' })
  return present === text
}

export async function discardEdits(
  engine: EngineContext,
  { sessionId, unlink }: Subject & { unlink?: boolean },
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const spec = await specs.stored(sessionId)
  const text = await specs.generate(sessionId, formatOf(spec.text), versionIn(spec.text))
  return specs.commit(
    sessionId,
    spec,
    { text, ...UNEDITED, ...(unlink && UNLINKED) },
    { label: 'Before discarding edits' },
  )
}

export async function restore(
  engine: EngineContext,
  { sessionId, id }: Subject & { id: number },
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const text = versionText(engine.database, sessionId, id)
  return specs.commit(sessionId, await specs.stored(sessionId), { text }, { label: 'Before restoring' })
}

export async function rename(
  engine: EngineContext,
  { sessionId, revision, offset, name }: Subject & { offset: number; name: string },
): Promise<SpecState> {
  const spec = await sessionSpecs(engine).stored(sessionId, revision)
  const { old, text } = await asJob(engine, sessionId, 'Renaming', async (signal) => {
    const writer = writingThread(engine, signal)
    const { name: old } = await writer.call('renamable', spec.text, offset)
    const text = await writer.call('rename', spec.text, offset, name)
    await refuseBreakingOtherFiles(engine, sessionId, spec, text)
    return { old, text }
  })
  return sessionSpecs(engine).commit(sessionId, spec, { text }, { label: `Before renaming ${old}` })
}

async function refuseBreakingOtherFiles(
  engine: EngineContext,
  sessionId: string,
  spec: StoredSpec,
  text: string,
): Promise<void> {
  if (spec.fileLocation === null) return
  const problem = await readingThread(engine).call('newProblemIfSplit', sessionId, editorText(spec), text)
  if (problem)
    throw new WharfError(
      'conflict',
      `Another file of the spec uses this name too, and only this one would be changed. ${describeProblem(problem)}`,
    )
}

export async function conversionWarnings(
  engine: EngineContext,
  { sessionId, format, version }: Target,
): Promise<string[]> {
  const spec = await sessionSpecs(engine).stored(sessionId)
  const warnings = await asJob(engine, sessionId, 'Checking what carries over', (signal) =>
    writingThread(engine, signal).call('conversionWarnings', spec.text, format, version),
  )
  if (spec.fileLocation === null) return warnings
  const isSplit = (await readingThread(engine).call('otherFiles', sessionId, editorText(spec))).length > 0
  return [
    ...(format ? [`It will no longer be saved to ${spec.fileLocation}.`] : []),
    ...(isSplit && format
      ? ['Its $refs to other files lead nowhere until you save it in the same folder.']
      : []),
    ...(isSplit ? ['The other files that it refers to are not converted.'] : []),
    ...warnings,
  ]
}

export async function convert(
  engine: EngineContext,
  { sessionId, revision, format, version }: Target,
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const spec = await specs.stored(sessionId, revision)
  const name = version ? `OpenAPI ${version}` : format?.toUpperCase()
  const change = await asJob(engine, sessionId, `Switching to ${name}`, async (signal) => {
    const writer = writingThread(engine, signal)
    if (!isEdited(spec)) {
      const text = await specs.generate(
        sessionId,
        format ?? formatOf(spec.text),
        version ?? versionIn(spec.text),
      )
      return { text, ...UNEDITED }
    }
    const converted = version ? await writer.call('inVersion', spec, version) : { text: spec.text }
    return format ? { ...converted, text: await writer.call('inFormat', converted.text, format) } : converted
  })
  return specs.commit(
    sessionId,
    spec,
    { ...change, ...(format && UNLINKED) },
    { label: `Before switching to ${name}` },
  )
}

export async function tryMerge(
  engine: EngineContext,
  { sessionId, source, choices }: Merging,
): Promise<SpecMerge> {
  const spec = await sessionSpecs(engine).stored(sessionId)
  const { revision, text: ours } = spec
  const writer = writingThread(engine)
  if (source === 'file') {
    const texts = fileSides(spec, (await linkedFile(engine, spec)).fileText)
    const { text, clashes } = await writer.call('mergeFile', texts, choices)
    return { revision, ours, theirs: texts.theirs, merged: text, clashes }
  }
  const generated = await sessionSpecs(engine).generate(sessionId, 'json', versionIn(ours))
  // Each choice asks again, and this side stays the same. Keeping ours changes the lineage, and not the text.
  const key = `${sessionId} ${revision} ${hashOf(generated)} ${hashOf(spec.lineage ?? '')}`
  const last = lastTrafficSide(engine)
  if (last.key !== key)
    Object.assign(last, {
      key,
      text: (await writer.call('mergeTraffic', spec, generated, {}, 'theirs')).change.text,
    })
  const theirs = last.text
  const { change, clashes } = await writer.call('mergeTraffic', spec, generated, choices)
  return { revision, ours, theirs, merged: change.text, clashes }
}

export async function merge(
  engine: EngineContext,
  { sessionId, revision, source, choices }: Merging,
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const spec = await specs.stored(sessionId, revision)
  if (source === 'file') {
    const file = await linkedFile(engine, spec)
    const { text, clashes } = await asJob(engine, sessionId, 'Merging', (signal) =>
      writingThread(engine, signal).call('mergeFile', fileSides(spec, file.fileText), choices),
    )
    if (clashes.some(({ id }) => !choices[id]))
      throw new WharfError('conflict', 'Choose a side for every clash first.')
    return settleFile(engine, sessionId, spec, file, text)
  }
  const generated = await specs.generate(sessionId, 'json', versionIn(spec.text))
  const { change } = await asJob(engine, sessionId, 'Merging', (signal) =>
    writingThread(engine, signal).call('mergeTraffic', spec, generated, choices),
  )
  return specs.commit(sessionId, spec, { ...change, mergeKey: null }, { label: 'Before settling clashes' })
}

export async function partNews(engine: EngineContext, { sessionId }: Subject): Promise<PartChange[]> {
  const spec = await sessionSpecs(engine).stored(sessionId)
  return asJob(engine, sessionId, 'Comparing the files with traffic', async (signal) => {
    const generated = await sessionSpecs(engine).generate(sessionId, 'json', versionIn(spec.text))
    return readingThread(engine, signal).call('partNews', sessionId, editorText(spec), generated)
  })
}

export async function keepOneSide(
  engine: EngineContext,
  { sessionId, keep }: Subject & { keep: Side },
): Promise<SpecState> {
  const spec = await sessionSpecs(engine).stored(sessionId)
  const file = await linkedFile(engine, spec)
  return settleFile(
    engine,
    sessionId,
    spec,
    file,
    keep === 'ours' ? spec.text : withPlainBreaks(file.fileText),
  )
}

/** The status bar shows it, and can cancel it. Whatever it had worked out is then dropped. */
function asJob<Result>(
  engine: EngineContext,
  sessionId: string,
  title: string,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const job = engine.jobs.start({ title, subject: `spec:${sessionId}` }, async ({ signal }) => {
    const result = await work(signal)
    signal.throwIfAborted()
    return result
  })
  return engine.jobs.wait(job)
}

function fileSides(
  { text, fileText }: StoredSpec,
  now: string,
): { base: string; ours: string; theirs: string } {
  return { base: withPlainBreaks(fileText!), ours: text, theirs: withPlainBreaks(now) }
}
