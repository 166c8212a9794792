// A description's own file: opening, saving, and noticing that something else has changed it.
import type { SessionInfo } from '../../../shared/calls/sessions'
import { LONGEST_SPEC, type SpecState } from '../../../shared/calls/spec'
import { WharfError } from '../../../shared/errors'
import { formatBytes } from '../../../shared/format'
import { splitLocation } from '../../../shared/location'
import { formatOf } from '../../../shared/merge/structured-tree'
import { inTransaction } from '../../base/database'
import { formatOfName } from '../../openapi/document/spec-text'
import { withLocation } from '../../storage/locations'
import { createSession, freeSessionName, getSession } from '../store/sessions'
import type { EngineContext } from '../../base/context'
import { readSpecPart } from '../../workflows/open-spec'
import { compareFile } from './catch-up'
import { isInCodePage } from './recognise'
import { sessionSpecs } from './session-specs'
import {
  createSpec,
  editorText,
  isEdited,
  sessionLinkedTo,
  updateSpec,
  versionIn,
  withPlainBreaks,
  type StoredSpec,
} from '../store/specs'
import { readingThread, writingThread } from './threads'
import { keepVersion } from '../store/spec-versions'

/** Saving plain text under such a name would spoil the file. */
const COMPRESSED = /\.(?:gz|zst|sz)$/i

/** A file as it is now. The version is null where the storage has none. */
export interface FileNow {
  fileText: string
  fileVersion: string | null
}

export async function openFile(engine: EngineContext, location: string, link: boolean): Promise<SessionInfo> {
  const { database } = engine
  const known = link ? sessionLinkedTo(database, location) : undefined
  if (known) return getSession(database, known)
  const file = await readFile(engine, location)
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
  const spec = await sessionSpecs(engine).stored(sessionId)
  const location = linkedLocation(spec)
  const now = await readFile(engine, location)
  if (now && compareFile(spec, now.fileText) !== 'same') {
    sessionSpecs(engine).note(sessionId, { outside: 'changed' })
    throw changedOutside(location)
  }
  refuseOtherFormat(location, spec)
  return link(engine, sessionId, location, spec.text, await replaceFile(engine, location, spec.text, now))
}

/** Undo, or an earlier version, can bring back YAML after a switch to JSON. */
function refuseOtherFormat(location: string, { text, fileText }: StoredSpec): void {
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
  refuseCompressedName(location)
  const format = /\.json$/i.test(location) ? 'json' : /\.ya?ml$/i.test(location) ? 'yaml' : state.format
  const leavesFolder =
    spec.fileLocation !== null && splitLocation(spec.fileLocation).parent !== splitLocation(location).parent
  const reader = readingThread(engine)
  const others =
    spec.fileLocation === null ? [] : await reader.call('otherFiles', sessionId, editorText(spec))
  if (others.includes(location))
    throw new WharfError(
      'usage',
      `${location} is a part of this spec, and would be lost. Choose another name.`,
    )
  let { text } = spec
  // Its references to other files would lead nowhere from there.
  if (leavesFolder && others.length > 0)
    text = await reader.call('bundled', sessionId, editorText(spec), format)
  else if (format !== state.format)
    text = isEdited(spec)
      ? await writingThread(engine).call('inFormat', text, format)
      : await specs.generate(sessionId, format, versionIn(text))
  const { version = null } = await withLocation(location, { home: engine.home }, ({ storage, key }) =>
    storage.write(key, text),
  )
  return mayLink && text === spec.text
    ? link(engine, sessionId, location, text, { fileText: text, fileVersion: version })
    : state
}

async function link(
  engine: EngineContext,
  sessionId: string,
  fileLocation: string,
  text: string,
  file: FileNow,
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  keepVersion(engine.database, sessionId, text, { label: `Saved to ${splitLocation(fileLocation).name}` })
  specs.note(sessionId, { outside: undefined })
  return specs.commit(sessionId, await specs.stored(sessionId), { fileLocation, ...file })
}

export async function watchFile(engine: EngineContext, sessionId: string): Promise<void> {
  const specs = sessionSpecs(engine)
  const before = await specs.stored(sessionId)
  if (before.fileLocation === null) return
  const now = await readFile(engine, before.fileLocation, before)
  const spec = await specs.stored(sessionId)
  // It was saved while the file was being read.
  if (spec.fileVersion !== before.fileVersion || spec.fileLocation !== before.fileLocation) return
  if (!now) return specs.note(sessionId, { outside: 'missing' })
  const standing = compareFile(spec, now.fileText)
  if (standing === 'diverged') return specs.note(sessionId, { outside: 'changed' })
  if (standing === 'newer')
    specs.commit(
      sessionId,
      spec,
      { ...now, text: withPlainBreaks(now.fileText) },
      { label: 'Before the file changed' },
    )
  else if (now.fileText !== spec.fileText) specs.commit(sessionId, spec, now)
  else if (now.fileVersion !== spec.fileVersion) updateSpec(engine.database, sessionId, now)
  specs.note(sessionId, { outside: undefined })
}

export async function linkedFile(engine: EngineContext, spec: StoredSpec): Promise<FileNow> {
  const now = await readFile(engine, linkedLocation(spec))
  if (!now) throw new WharfError('not-found', `${spec.fileLocation} is no longer there.`)
  return now
}

/** Accepts the file as it is now, with `text` in the editor. Both sides stay among the earlier versions. */
export function settleFile(
  engine: EngineContext,
  sessionId: string,
  spec: StoredSpec,
  file: FileNow,
  text: string,
): SpecState {
  const hasChanged = file.fileText !== spec.fileText
  if (hasChanged)
    keepVersion(engine.database, sessionId, withPlainBreaks(file.fileText), {
      label: 'The file, as changed outside',
    })
  sessionSpecs(engine).note(sessionId, { outside: undefined })
  const label = hasChanged ? 'Before the file changed' : 'Before going back to the file'
  return sessionSpecs(engine).commit(sessionId, spec, { ...file, text }, { label })
}

export async function readPart(engine: EngineContext, sessionId: string, location: string): Promise<FileNow> {
  const spec = await sessionSpecs(engine).stored(sessionId)
  const files = await readingThread(engine).call('otherFiles', sessionId, editorText(spec))
  const file = files.includes(location) ? await readFile(engine, location) : undefined
  if (!file) throw new WharfError('not-found', `${location} is not a file of this description.`)
  return file
}

export async function writePart(
  engine: EngineContext,
  sessionId: string,
  location: string,
  was: string,
  text: string,
): Promise<void> {
  refuseCompressedName(location)
  const now = await readPart(engine, sessionId, location)
  const theirs = withPlainBreaks(now.fileText)
  const merged =
    theirs === was
      ? { text, clashes: [] }
      : await writingThread(engine).call('mergeFile', { base: was, ours: text, theirs }, {})
  if (merged.clashes.length > 0) throw changedOutside(location)
  await replaceFile(engine, location, merged.text, now)
}

/** The version is asked for first, so that a change in between makes it stale, and never the text. */
async function readFile(
  { home }: EngineContext,
  location: string,
  known?: StoredSpec,
): Promise<FileNow | undefined> {
  const entry = await withLocation(location, { home }, ({ storage, key }) => storage.findFile(key))
  if (!entry) return undefined
  const fileVersion = entry.version ?? null
  if (fileVersion !== null && known?.fileVersion === fileVersion)
    return { fileText: known.fileText!, fileVersion }
  const fileText = entry.size > LONGEST_SPEC ? undefined : await readSpecPart(location, { home })
  if (fileText === undefined || fileText.length > LONGEST_SPEC)
    throw new WharfError(
      'limit',
      `${location} is larger than ${formatBytes(LONGEST_SPEC)}, the limit of the editor.`,
    )
  return { fileText, fileVersion }
}

/** Keeps the file's line breaks, and fails if it is no longer `before`. */
async function replaceFile(
  { home }: EngineContext,
  location: string,
  text: string,
  before?: FileNow,
): Promise<FileNow> {
  const fileText = before?.fileText.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text
  const condition = before ? { ifVersion: before.fileVersion ?? undefined } : { ifAbsent: true }
  const { version = null } = await withLocation(location, { home }, ({ storage, key }) =>
    storage.write(key, fileText, condition),
  )
  return { fileText, fileVersion: version }
}

function refuseCompressedName(location: string): void {
  if (COMPRESSED.test(location))
    throw new WharfError('unsupported', `${location}: the editor does not write compressed files.`)
}

function linkedLocation({ fileLocation }: StoredSpec): string {
  if (fileLocation === null) throw new WharfError('usage', 'The description has no file yet. Use Save as.')
  return fileLocation
}

function changedOutside(location: string): WharfError {
  return new WharfError('conflict', `${location} was changed outside Wharf, so it has not been overwritten.`)
}
