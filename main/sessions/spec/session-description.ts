// A session's description as its Spec tab would show it, for the command line. Nothing is stored.
import type { SessionInfo } from '../../../shared/calls/sessions'
import { toWharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import type { ExampleMode } from '../../../shared/secrets/personal/kinds'
import type { Database } from '../../base/database'
import { withDatabase } from '../../base/with-database'
import type { Node } from '../../openapi/document/nodes'
import { documentText } from '../../openapi/generate'
import type { LoadedSpec } from '../../openapi/read/load'
import { usableDocument } from '../../openapi/read/usable'
import { findSession, type SessionRef } from '../store/find-session'
import { SessionModel } from '../model/session-model'
import { openSpec, type SpecInput } from '../../workflows/open-spec'
import { changeForTraffic, compareFile, fieldsFor, locationOfSpec } from './catch-up'
import { EditedSpecError } from './edited-spec-error'
import { readFile, forEachFile } from './file-access'
import { changeForParts, filesNamedBy } from './find-parts'
import { changeTo, fileOf, rewrittenFiles, withChange } from './stored-files'
import { learn } from './learning'
import { mergeGenerated } from './merge-generated'
import { trafficState } from './traffic-state'
import { findSpec, isEdited, partTexts, withPlainBreaks, type StoredSpec } from '../store/specs'

export interface DescriptionOptions {
  /** Only what traffic gives. */
  withoutEdits?: boolean
  onWarning?(message: string): void
}

export interface EditedSpec {
  /** With its files' changes and all traffic taken in. */
  spec: StoredSpec
  /** The text together with the files that it refers to. */
  loaded: LoadedSpec & { document: Node }
  /** The locations of its files that have changes which `spec` lacks. */
  diverged: string[]
}

export function sessionDescription(
  home: string,
  ref: SessionRef,
  { withoutEdits, onWarning }: DescriptionOptions = {},
): Promise<{ document: object; isEdited: boolean }> {
  return withDatabase(home, async (database) => {
    const session = findSession(database, ref)
    const document = withoutEdits ? undefined : await editedDocument(database, home, session, onWarning)
    if (document) return { document, isEdited: true }
    return { document: await new SessionModel(database, session.id).document(), isEdited: false }
  })
}

/** For a workflow that opens the description itself. */
export function sessionSpecInput(
  home: string,
  ref: SessionRef,
  onWarning?: (message: string) => void,
): Promise<SpecInput> {
  return withDatabase(home, async (database) => {
    const session = findSession(database, ref)
    const edited = await editedSpec(database, home, session, onWarning)
    const text =
      edited?.spec.text ?? documentText(await new SessionModel(database, session.id).document(), 'json')
    return {
      location: locationOfSpec(session.name, edited?.spec.fileLocation),
      text,
      parts: edited && partTexts(edited.spec),
    }
  })
}

/** Like `editedSpec`, as one OpenAPI 3 document. It fails if parts of it cannot be had. */
export async function editedDocument(
  database: Database,
  home: string,
  session: SessionInfo,
  onWarning?: (message: string) => void,
): Promise<Node | undefined> {
  const edited = await editedSpec(database, home, session, onWarning)
  return edited && usableOrExplained(edited.loaded, session.name, onWarning)
}

/** The user's text with all traffic merged, or nothing if they have not edited it. */
export async function editedSpec(
  database: Database,
  home: string,
  { id, name }: SessionInfo,
  onWarning: (message: string) => void = () => {},
  examples?: ExampleMode,
): Promise<EditedSpec | undefined> {
  const stored = findSpec(database, id)
  if (!stored) return undefined
  const { spec: followed, diverged } = await withFileChanges(stored, home)
  if (!isEdited(followed)) return undefined
  for (const location of diverged)
    onWarning(`${location} has changed too. Those changes are left out until you merge them in the Spec tab.`)
  const load = (texts: StoredSpec): Promise<LoadedSpec> =>
    openSpec(locationOfSpec(name, texts.fileLocation), {
      home,
      text: texts.text,
      parts: partTexts(texts),
      exactNumbers: true,
    })
  const before = await load(followed)
  const spec = withChange(followed, await changeForParts(home, followed, filesNamedBy(before)))

  let [current, loaded] = [spec, before]
  let waiting: string | undefined
  try {
    const change = await changeForTraffic(spec, {
      generate: async (format, version) =>
        documentText(await new SessionModel(database, id).document({ version, examples, onWarning }), format),
      mergeGenerated: (...args) => mergeGenerated(database, id, ...args),
      trafficState: () => trafficState(database, id),
      learn: (...args) => learn(database, id, ...args),
    })
    current = withChange(spec, change ?? {})
    if (change && rewrittenFiles(spec, change).length > 0) loaded = await load(current)
  } catch (thrown) {
    waiting = toWharfError(thrown).message
  }
  const { clashCount } = current
  if (clashCount > 0)
    onWarning(`Traffic clashes with your edits in ${plural(clashCount, 'place')}. Your version stands.`)
  const document = loaded.document ?? usableOrExplained(loaded, name)
  if (waiting) onWarning(`New traffic is left out. ${waiting}`)
  return { spec: current, loaded: { ...loaded, document }, diverged }
}

export async function withFileChanges(stored: StoredSpec, home: string): Promise<Omit<EditedSpec, 'loaded'>> {
  const root = stored.fileLocation
  const diverged: string[] = []
  let spec = stored
  await forEachFile(root === null ? [] : [undefined, ...Object.keys(stored.parts)], async (file) => {
    const known = fileOf(stored, file)
    // A stored text is whole without its file.
    const now = await readFile(home, file ?? root!, { root: file && root! }).catch(() => undefined)
    if (!now?.fileText.trim()) return
    const standing = compareFile(known, now.fileText)
    if (standing === 'diverged') return void diverged.push(file ?? root!)
    const text = standing === 'newer' ? withPlainBreaks(now.fileText) : known.text
    spec = withChange(spec, fieldsFor(spec, changeTo(file, { ...now, text })))
  })
  return { spec, diverged }
}

function usableOrExplained(loaded: LoadedSpec, name: string, onWarning?: (message: string) => void): Node {
  try {
    return usableDocument(loaded, onWarning)
  } catch (thrown) {
    throw new EditedSpecError(
      'bad-input',
      `The edited spec of "${name}" has faults. Mend them in its Spec tab.\n${toWharfError(thrown).message}`,
    )
  }
}
