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
import { NO_VERSION, noteGoingBack } from './going-back'
import { linkedFile, settleFile } from './outside-changes'
import { changeTo, fileOf, unsavedParts, withChange, type StoredFile } from './stored-files'
import { editorText, isEdited, isSwagger, versionIn, withPlainBreaks, type StoredSpec } from '../store/specs'
import { trafficMerger } from './catch-up'
import { engineSteps } from './engine-steps'
import { readingThread, writingThread } from './threads'
import { findVersion, getVersion, hashOf, keepVersion } from '../store/spec-versions'

interface Subject {
  sessionId: string
  revision?: number
  /** A part. Absent for the main file. */
  file?: string
}

type Target = Subject & { format?: SpecFormat; version?: SpecVersion }
type Merging = Subject & { source: MergeSource; choices: Record<string, Side> }

const UNEDITED = { generated: null, lineage: null, mergeKey: null, clashCount: 0, wentBackTo: null }
const UNLINKED = { fileLocation: null, fileVersion: null, fileText: null }

const lastTrafficSide = perEngine((): { key?: string; spec?: StoredSpec } => ({}))

export async function recover(
  engine: EngineContext,
  { sessionId, revision, file, text }: Subject & { revision: number; text: string },
): Promise<boolean> {
  const specs = sessionSpecs(engine)
  await specs.write(sessionId, revision, text, file)
  const isStored = fileOf(specs.latest(sessionId), file).text === withPlainBreaks(text)
  if (!isStored) keepVersion(engine.database, sessionId, text, { label: 'Typed just before closing', file })
  return isStored
}

export async function discardEdits(
  engine: EngineContext,
  { sessionId, unlink }: Subject & { unlink?: boolean },
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const spec = await specs.stored(sessionId)
  const text = await specs.generate(sessionId, formatOf(spec.text), versionIn(spec.text))
  const saved = unsavedParts(spec).map((file) => [
    file,
    { text: withPlainBreaks(spec.parts[file]!.fileText) },
  ])
  return specs.commit(
    sessionId,
    spec,
    { text, parts: Object.fromEntries(saved), ...UNEDITED, ...(unlink && UNLINKED) },
    { label: 'Before discarding edits' },
  )
}

export async function restore(
  engine: EngineContext,
  { sessionId, id }: Subject & { id: number },
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const { text, file } = getVersion(engine.database, sessionId, id)
  const spec = await specs.stored(sessionId)
  fileOf(spec, file)
  specs.commit(sessionId, spec, changeTo(file, { text }), { label: 'Before restoring' })
  return noteGoingBack(engine, sessionId, id)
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
  const spec = await sessionSpecs(engine).findParts(sessionId)
  const warnings = await asJob(engine, sessionId, 'Checking what carries over', (signal) =>
    writingThread(engine, signal).call('conversionWarnings', spec, format, version),
  )
  // Null, for one, is part of a type in 3.1 and a field of its own in 3.0, where it clashes with nothing.
  if (version && spec.clashCount > 0)
    warnings.unshift(
      'Clashes with traffic are still open, and traffic may get its way in some. Review them first.',
    )
  if (spec.fileLocation === null) return warnings
  const isSplit = Object.keys(spec.parts).length > 0
  return [
    ...(format ? [`It will no longer be saved to ${spec.fileLocation}.`] : []),
    ...(isSplit && format
      ? ['Its $refs to other files lead nowhere until you save it in the same folder.']
      : []),
    ...(isSplit && version && isSwagger(spec.text)
      ? [
          'What it uses from its other files moves into this one, without comments. Those files stay as they are.',
        ]
      : []),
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
    // What an earlier version had learnt is written in the OpenAPI version of its time.
    { ...change, ...(version && { wentBackTo: null }), ...(format && UNLINKED) },
    { label: `Before switching to ${name}` },
  )
}

export async function tryMerge(
  engine: EngineContext,
  { sessionId, source, choices, file }: Merging,
): Promise<SpecMerge> {
  const spec = await sessionSpecs(engine).stored(sessionId)
  const { revision } = spec
  const writer = writingThread(engine)
  if (source === 'file') {
    const texts = fileSides(fileOf(spec, file), (await linkedFile(engine, spec, file)).fileText)
    const { text, clashes } = await writer.call('mergeFile', texts, choices)
    return { revision, file, ours: texts.ours, theirs: texts.theirs, merged: text, clashes }
  }
  const merger = await trafficMerger(spec, engineSteps(engine, sessionId))
  // Each choice asks again, and this side stays the same. Keeping ours changes the lineage, and not the text.
  const key = `${sessionId} ${revision} ${merger.keyFor(spec)} ${hashOf(spec.lineage ?? '')}`
  const last = lastTrafficSide(engine)
  if (last.key !== key)
    Object.assign(last, {
      key,
      spec: withChange(spec, (await merger.run({}, 'theirs')).change),
    })
  const theirs = last.spec!
  const { change, clashes } = await merger.run(choices)
  // Without a file asked for, it is the main one, unless only parts have clashes.
  const shown = file ?? (clashes.some((clash) => !clash.file) ? undefined : clashes[0]?.file)
  const textIn = (side: StoredSpec): string => fileOf(side, shown).text
  const merged = textIn(withChange(spec, change))
  return { revision, file: shown, ours: textIn(spec), theirs: textIn(theirs), merged, clashes }
}

export async function merge(
  engine: EngineContext,
  { sessionId, revision, source, choices, file }: Merging,
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const spec = await specs.stored(sessionId, revision)
  if (source === 'file') {
    const now = await linkedFile(engine, spec, file)
    const { text, clashes } = await asJob(engine, sessionId, 'Merging', (signal) =>
      writingThread(engine, signal).call('mergeFile', fileSides(fileOf(spec, file), now.fileText), choices),
    )
    if (clashes.some(({ id }) => !choices[id]))
      throw new WharfError('conflict', 'Choose a side for every clash first.')
    return settleFile(engine, { sessionId, file }, spec, now, text)
  }
  const { change } = await asJob(engine, sessionId, 'Merging', async (signal) =>
    (await trafficMerger(spec, engineSteps(engine, sessionId, signal))).run(choices),
  )
  return specs.commit(sessionId, spec, { ...change, mergeKey: null }, { label: 'Before settling clashes' })
}

/** The other files that differ from what is saved, once they have learnt from all traffic. */
export async function partNews(engine: EngineContext, { sessionId }: Subject): Promise<PartChange[]> {
  await sessionSpecs(engine).current(sessionId)
  const spec = await sessionSpecs(engine).stored(sessionId)
  return unsavedParts(spec).map((file) => {
    const { text, fileText } = spec.parts[file]!
    return { file, was: withPlainBreaks(fileText), text }
  })
}

export async function keepOneSide(
  engine: EngineContext,
  { sessionId, keep, file }: Subject & { keep: Side },
): Promise<SpecState> {
  const spec = await sessionSpecs(engine).stored(sessionId)
  const now = await linkedFile(engine, spec, file)
  const text = keep === 'ours' ? fileOf(spec, file).text : withPlainBreaks(now.fileText)
  const saved = findVersion(engine.database, sessionId, withPlainBreaks(fileOf(spec, file).fileText!), file)
  const state = settleFile(engine, { sessionId, file }, spec, now, text)
  return keep === 'ours' ? state : noteGoingBack(engine, sessionId, saved ?? NO_VERSION)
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
  { text, fileText }: StoredFile,
  now: string,
): { base: string; ours: string; theirs: string } {
  return { base: withPlainBreaks(fileText!), ours: text, theirs: withPlainBreaks(now) }
}
