// Noticing that something else has changed a file of a description, and settling the difference.
import type { SpecState } from '../../../shared/calls/spec'
import { WharfError } from '../../../shared/errors'
import { perEngine, type EngineContext } from '../../base/context'
import { keepVersion } from '../store/spec-versions'
import { withPlainBreaks, type StoredSpec } from '../store/specs'
import { compareFile } from './catch-up'
import { readFile, forEachFile, type FileNow } from './file-access'
import { sessionSpecs } from './session-specs'
import { changeTo, fileOf, unsavedParts } from './stored-files'

/** Of the parts that are neither open nor unsaved, this many are looked at each time, in turn. */
const PARTS_PER_LOOK = 100

const nextInTurn = perEngine(() => new Map<string, number>())

/** `open` are the parts that the user has in front of them. */
export async function watchFiles(
  engine: EngineContext,
  sessionId: string,
  open: string[] = [],
): Promise<void> {
  const spec = await sessionSpecs(engine).stored(sessionId)
  if (spec.fileLocation === null) return
  await watchFile(engine, sessionId)
  await sessionSpecs(engine).findParts(sessionId)
  const all = Object.keys((await sessionSpecs(engine).stored(sessionId)).parts)
  const start = nextInTurn(engine).get(sessionId) ?? 0
  const end = start + PARTS_PER_LOOK
  nextInTurn(engine).set(sessionId, end < all.length ? end : 0)
  const due = new Set([...open, ...unsavedParts(spec), ...all.slice(start, end)])
  await forEachFile(due, (file) => watchFile(engine, sessionId, file))
}

export async function watchFile(engine: EngineContext, sessionId: string, file?: string): Promise<void> {
  const specs = sessionSpecs(engine)
  const before = await specs.stored(sessionId)
  if (file !== undefined && !before.parts[file]) return
  const known = fileOf(before, file)
  const now = await readOwnFile(engine, before, file, true)
  const spec = specs.latest(sessionId)
  const stored = file === undefined ? spec : spec.parts[file]
  // It was saved while the file was being read.
  if (stored?.fileVersion !== known.fileVersion || spec.fileLocation !== before.fileLocation) return
  if (!now) return specs.noteOutside(sessionId, file, 'missing')
  const standing = compareFile(stored, now.fileText)
  if (standing === 'diverged') return specs.noteOutside(sessionId, file, 'changed')
  if (standing === 'newer') {
    const change = changeTo(file, { ...now, text: withPlainBreaks(now.fileText) })
    specs.commit(sessionId, spec, change, { label: 'Before the file changed' })
  } else if (now.fileText !== stored.fileText || now.fileVersion !== stored.fileVersion)
    specs.commit(sessionId, spec, changeTo(file, now))
  specs.noteOutside(sessionId, file, undefined)
}

export function locationOf({ fileLocation }: StoredSpec, file?: string): string {
  const location = file ?? fileLocation
  if (location === null) throw new WharfError('usage', 'The description has no file yet. Use Save as.')
  return location
}

export function readOwnFile(
  { home }: EngineContext,
  spec: StoredSpec,
  file?: string,
  trustsVersion = false,
): Promise<FileNow | undefined> {
  const stored = fileOf(spec, file)
  const root = file === undefined ? undefined : (spec.fileLocation ?? file)
  return readFile(home, locationOf(spec, file), { known: trustsVersion ? stored : undefined, root })
}

export async function linkedFile(engine: EngineContext, spec: StoredSpec, file?: string): Promise<FileNow> {
  const now = await readOwnFile(engine, spec, file)
  if (!now) throw new WharfError('not-found', `${locationOf(spec, file)} is no longer there.`)
  return now
}

/** Accepts the file as it is `now`, with `text` in the editor. Both sides stay among the earlier versions. */
export function settleFile(
  engine: EngineContext,
  { sessionId, file }: { sessionId: string; file?: string },
  spec: StoredSpec,
  now: FileNow,
  text: string,
): SpecState {
  const hasChanged = now.fileText !== fileOf(spec, file).fileText
  if (hasChanged)
    keepVersion(engine.database, sessionId, withPlainBreaks(now.fileText), {
      label: 'The file, as changed outside',
      file,
    })
  sessionSpecs(engine).noteOutside(sessionId, file, undefined)
  const label = hasChanged ? 'Before the file changed' : 'Before going back to the file'
  return sessionSpecs(engine).commit(sessionId, spec, changeTo(file, { ...now, text }), { label })
}
