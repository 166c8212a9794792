// A session's description as its Spec tab would show it, for the command line. Nothing is stored.
import type { SessionInfo } from '../../../shared/calls/sessions'
import { toWharfError, WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import type { Database } from '../../base/database'
import { withDatabase } from '../../base/with-database'
import type { Node } from '../../openapi/document/nodes'
import { documentText } from '../../openapi/generate'
import type { LoadedSpec } from '../../openapi/read/load'
import { usableDocument } from '../../openapi/read/usable'
import { findSession, type SessionRef } from '../store/find-session'
import { SessionModel } from '../model/session-model'
import { openSpec, readSpecPart, type SpecInput } from '../../workflows/open-spec'
import { changeForTraffic, compareFile, fieldsFor, locationOfSpec } from './catch-up'
import { specChanges } from './spec-changes'
import { findSpec, isEdited, withPlainBreaks, type StoredSpec } from '../store/specs'

export interface DescriptionOptions {
  /** Only what traffic gives. */
  withoutEdits?: boolean
  onWarning?(message: string): void
}

export interface EditedSpec {
  text: string
  /** The text together with the files that it refers to. */
  loaded: LoadedSpec & { document: Node }
  /** Present if the session is linked to a file. `hasOtherChanges` if the file has changes that `text` lacks. */
  file?: { location: string; hasOtherChanges: boolean }
}

export function sessionDescription(
  home: string,
  ref: SessionRef,
  { withoutEdits, onWarning }: DescriptionOptions = {},
): Promise<{ document: object; isEdited: boolean }> {
  return withDatabase(home, async (database) => {
    const session = findSession(database, ref)
    const edited = withoutEdits ? undefined : await editedSpec(database, home, session, onWarning)
    if (edited) return { document: usableOrExplained(edited.loaded, session.name, onWarning), isEdited: true }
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
    const text = edited?.text ?? documentText(await new SessionModel(database, session.id).document(), 'json')
    return { location: locationOfSpec(session.name, edited?.file?.location), text }
  })
}

/** The user's text with all traffic merged, or nothing if they have not edited it. */
export async function editedSpec(
  database: Database,
  home: string,
  { id, name }: SessionInfo,
  onWarning: (message: string) => void = () => {},
): Promise<EditedSpec | undefined> {
  const stored = findSpec(database, id)
  if (!stored) return undefined
  const { spec, file } = await withFileChanges(stored, home)
  if (!isEdited(spec)) return undefined
  if (file?.hasOtherChanges)
    onWarning(
      `${file.location} has changed too. Those changes are left out until you merge them in the Spec tab.`,
    )

  let current = spec
  let waiting: string | undefined
  try {
    const change = await changeForTraffic(spec, {
      generate: async (format, version) =>
        documentText(await new SessionModel(database, id).document({ version, onWarning }), format),
      mergeTraffic: specChanges.mergeTraffic,
    })
    current = { ...spec, ...change }
  } catch (thrown) {
    waiting = toWharfError(thrown).message
  }
  const { text, clashCount } = current
  if (clashCount > 0)
    onWarning(`Traffic clashes with your edits in ${plural(clashCount, 'place')}. Your version stands.`)
  const loaded = await openSpec(locationOfSpec(name, file?.location), {
    home,
    text,
    exactNumbers: true,
  })
  const document = loaded.document ?? usableOrExplained(loaded, name)
  if (waiting) onWarning(`New traffic is left out. ${waiting}`)
  return { text, loaded: { ...loaded, document }, file }
}

async function withFileChanges(
  spec: StoredSpec,
  home: string,
): Promise<Pick<EditedSpec, 'file'> & { spec: StoredSpec }> {
  const location = spec.fileLocation
  if (location === null) return { spec }
  // The stored text is whole without its file.
  const now = await readSpecPart(location, { home }).catch(() => '')
  const standing = now.trim() === '' ? 'same' : compareFile(spec, now)
  return {
    spec: standing === 'newer' ? { ...spec, ...fieldsFor(spec, { text: withPlainBreaks(now) }) } : spec,
    file: { location, hasOtherChanges: standing === 'diverged' },
  }
}

function usableOrExplained(loaded: LoadedSpec, name: string, onWarning?: (message: string) => void): Node {
  try {
    return usableDocument(loaded, onWarning)
  } catch (thrown) {
    throw new WharfError(
      'bad-input',
      `The edited spec of "${name}" has faults. Mend them in its Spec tab, or pass --without-edits.\n${toWharfError(thrown).message}`,
    )
  }
}
