// Opening a description from a file, and saving it with its parts.
import type { SessionInfo } from '../../../shared/calls/sessions'
import type { SpecState } from '../../../shared/calls/spec'
import { WharfError } from '../../../shared/errors'
import { splitLocation } from '../../../shared/location'
import { formatOf } from '../../../shared/merge/structured-tree'
import { inTransaction } from '../../base/database'
import { formatOfName } from '../../openapi/document/spec-text'
import { writeSpec } from '../../workflows/write-output'
import { createSession, freeSessionName, getSession } from '../store/sessions'
import type { EngineContext } from '../../base/context'
import { compareFile } from './catch-up'
import {
  changedOutside,
  COMPRESSED,
  readFile,
  forEachFile,
  refuseCompressedName,
  replaceFile,
  type FileNow,
} from './file-access'
import { locationOf, readOwnFile } from './outside-changes'
import { isInCodePage } from './recognise'
import { recordDeletions } from './record-deletions'
import { sessionSpecs } from './session-specs'
import { changeTo, fileOf, unsavedParts, type StoredFile } from './stored-files'
import {
  createSpec,
  editorText,
  isEdited,
  isSaved,
  sessionLinkedTo,
  updateSpec,
  versionIn,
  withPlainBreaks,
  type StoredSpec,
} from '../store/specs'
import { readingThread, writingThread } from './threads'
import { keepVersion } from '../store/spec-versions'

export async function openFile(engine: EngineContext, location: string, link: boolean): Promise<SessionInfo> {
  const { database } = engine
  const known = link ? sessionLinkedTo(database, location) : undefined
  if (known) return getSession(database, known)
  const file = await readFile(engine.home, location)
  if (!file) throw new WharfError('not-found', `${location}: no such file`)
  if (!file.fileText.trim()) throw new WharfError('bad-input', `${location} is empty.`)
  const isEncodingGuessed = /\P{ASCII}/u.test(file.fileText) && (await isInCodePage(engine, location))
  const name = splitLocation(location).name.replace(/(?<=.)\.(?:ya?ml|json)(?:\.\w+)?$/i, '')
  const session = inTransaction(database, () => {
    const made = createSession(database, freeSessionName(database, name))
    createSpec(database, made.id, withPlainBreaks(file.fileText))
    const linked = link && !COMPRESSED.test(location) ? { fileLocation: location, ...file } : {}
    updateSpec(database, made.id, { generated: '{}', lineage: '{}', ...linked })
    return made
  })
  sessionSpecs(engine).note(session.id, { isEncodingGuessed })
  engine.emit('sessions:changed', { sessionId: session.id })
  return session
}

export async function save(engine: EngineContext, sessionId: string): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const spec = await specs.stored(sessionId)
  const parts = partsToSave(engine, sessionId, spec)
  // Saving a part leaves the main file untouched, so that a build that watches it has nothing to do.
  const skipsMain = parts.length > 0 && isSaved(spec) && !specs.isMissing(sessionId)
  await saveFiles(engine, sessionId, spec, skipsMain ? parts : [...parts, undefined])
  await recordDeletions(engine, sessionId)
  return specs.withParts(sessionId, [])
}

function partsToSave(engine: EngineContext, sessionId: string, spec: StoredSpec): string[] {
  const missing = Object.keys(spec.parts).filter((file) => sessionSpecs(engine).isMissing(sessionId, file))
  return [...new Set([...unsavedParts(spec), ...missing])]
}

/** All are checked before any is written, since a change to one often needs that to another. */
async function saveFiles(
  engine: EngineContext,
  sessionId: string,
  spec: StoredSpec,
  files: (string | undefined)[],
): Promise<void> {
  const specs = sessionSpecs(engine)
  const found = await forEachFile(files, async (file) => ({
    file,
    location: locationOf(spec, file),
    now: await readOwnFile(engine, spec, file),
  }))
  const changed = found.filter(
    ({ file, now }) => now && compareFile(fileOf(spec, file), now.fileText) !== 'same',
  )
  for (const { file } of changed) specs.noteOutside(sessionId, file, 'changed')
  if (changed[0]) throw changedOutside(changed[0].location)
  for (const { file, location } of found) refuseOtherFormat(location, fileOf(spec, file))
  for (const { file, location, now } of found) {
    const { text } = fileOf(spec, file)
    recordSave(
      engine,
      sessionId,
      { file, location, text },
      await replaceFile(engine.home, location, text, now),
    )
  }
}

/** Undo, or an earlier version, can bring back YAML after a switch to JSON. */
function refuseOtherFormat(location: string, { text, fileText }: StoredFile): void {
  refuseCompressedName(location)
  if (formatOfName(location) === 'json' && formatOf(fileText!) === 'json' && formatOf(text) !== 'json')
    throw new WharfError('bad-input', `${location} holds JSON, and this text is not. Use Save as.`)
}

export async function saveAs(
  engine: EngineContext,
  sessionId: string,
  location: string,
  mayLink: boolean,
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const state = await specs.current(sessionId)
  const spec = await specs.stored(sessionId)
  if (location === spec.fileLocation) return save(engine, sessionId)
  const plainName = location.replace(COMPRESSED, '')
  const format = /\.json$/i.test(plainName) ? 'json' : /\.ya?ml$/i.test(plainName) ? 'yaml' : state.format
  const leavesFolder =
    spec.fileLocation !== null && splitLocation(spec.fileLocation).parent !== splitLocation(location).parent
  const reader = readingThread(engine)
  const others = Object.keys(spec.parts)
  if (others.includes(location))
    throw new WharfError(
      'usage',
      `${location} is a part of this spec, and would be lost. Choose another name.`,
    )
  let { text } = spec
  // A compressed file is only ever a copy.
  const willLink = mayLink && plainName === location && format === state.format
  // Its references would lead nowhere from another folder, and from a mere copy to files that lack the edits.
  if (leavesFolder ? others.length > 0 : !willLink && unsavedParts(spec).length > 0)
    text = await reader.call('bundled', sessionId, editorText(spec), format)
  else if (format !== state.format)
    text = isEdited(spec)
      ? await writingThread(engine).call('inFormat', text, format)
      : await specs.generate(sessionId, format, versionIn(text))
  const links = willLink && text === spec.text
  if (links && spec.fileLocation !== null)
    await saveFiles(engine, sessionId, spec, partsToSave(engine, sessionId, spec))
  await writeSpec(location, text, { home: engine.home })
  if (!links) return state
  // Without a version, the next look at the file reads it, and so sees a change that came just after this.
  recordSave(engine, sessionId, { location, text }, { fileText: text, fileVersion: null })
  await recordDeletions(engine, sessionId)
  return specs.withParts(sessionId, [])
}

function recordSave(
  engine: EngineContext,
  sessionId: string,
  { file, location, text }: { file?: string; location: string; text: string },
  now: FileNow,
): SpecState {
  const specs = sessionSpecs(engine)
  keepVersion(engine.database, sessionId, text, { label: `Saved to ${splitLocation(location).name}`, file })
  specs.noteOutside(sessionId, file, undefined)
  const spec = specs.latest(sessionId)
  const change =
    file === undefined
      ? { ...now, fileLocation: location }
      : changeTo(file, { ...now, text: spec.parts[file]?.text ?? text })
  return specs.commit(sessionId, spec, change)
}
