import type { SessionInfo } from '../../shared/calls/sessions'
import type { SpecFormat, SpecStatus } from '../../shared/calls/spec'
import { plural } from '../../shared/format'
import { splitLocation } from '../../shared/location'
import { call, isDesktop } from '../engine/client'
import { saveFile } from '../engine/files'
import { pickLocation } from '../locations/pick-location'
import { reviewBeforeSaving } from '../masking/spec-masking-dialog'
import { showToast } from '../ui/toasts'
import { documentOf } from './open-documents'
import type { SpecDocument } from './spec-document'

const FILTERS = {
  yaml: { name: 'YAML', extensions: ['yaml', 'yml'] },
  json: { name: 'JSON', extensions: ['json'] },
}

/** Saves the spec to its linked file, if it has one. */
export async function save(session: SessionInfo): Promise<void> {
  const { file, parts } = await statusOf(session)
  if (!file) return saveAs(session)
  const unsaved = [file, ...parts].filter(({ isSaved, outside }) => !isSaved || outside === 'missing')
  await documentOf(session.id).act('Saving…', () => call('spec:save', { sessionId: session.id }))
  documentOf(session.id).clearMarks()
  showToast({
    message: `Saved ${unsaved.length > 1 ? plural(unsaved.length, 'file') : (unsaved[0] ?? file).location}`,
  })
}

export async function saveAs(session: SessionInfo, format?: SpecFormat): Promise<void> {
  if (!(await reviewBeforeSaving(session.id))) return
  const status = await statusOf(session)
  const first = format ?? status.format
  const filters = first === 'yaml' ? [FILTERS.yaml, FILTERS.json] : [FILTERS.json, FILTERS.yaml]
  // In a browser the file is a download, which cannot be saved to again.
  const saved = await saveFile({ name: fileNameOf(session, status, first), filters }, (path) =>
    write(session, path, isDesktop),
  )
  if (saved) showToast({ message: `Saved ${saved}` })
}

export async function saveToConnection(session: SessionInfo): Promise<void> {
  if (!(await reviewBeforeSaving(session.id))) return
  const status = await statusOf(session)
  const location = await pickLocation({
    what: 'save',
    title: 'Save spec',
    name: fileNameOf(session, status, status.format),
  })
  if (!location) return
  await write(session, location, true)
  showToast({ message: `Saved ${location}` })
}

/** Settles a difference between the editor and its file. The discarded text is kept as an earlier version. */
export function keepOneSide(document: SpecDocument, keep: 'ours' | 'theirs', file?: string): Promise<void> {
  return document.act('Reading the file…', ({ sessionId }) =>
    call('spec:settleFile', { sessionId, keep, file }),
  )
}

async function statusOf({ id }: SessionInfo): Promise<SpecStatus> {
  await documentOf(id).load()
  return documentOf(id).store.getState().status!
}

async function write({ id }: SessionInfo, location: string, link: boolean): Promise<void> {
  // Traffic that came while the dialog was open must not count as a step to undo.
  await documentOf(id).load()
  await documentOf(id).act('Saving…', () => call('spec:saveAs', { sessionId: id, location, link }))
}

function fileNameOf({ name }: SessionInfo, { file }: SpecStatus, format: SpecFormat): string {
  const stem = file
    ? splitLocation(file.location).name.replace(/\.\w+$/, '')
    : `${name.replaceAll('/', '-')}.openapi`
  return `${stem}.${format}`
}
