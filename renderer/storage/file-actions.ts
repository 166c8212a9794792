import type { Row } from '../../shared/calls/storage'
import { toWharfError } from '../../shared/errors'
import { plural } from '../../shared/format'
import { call, finished } from '../engine/client'
import { confirmAction, promptForText } from '../ui/prompts'
import { openInWharf } from './open-in-wharf'
import { locationIn, nameOfKey } from '../locations/places'
import { goTo, paneAt, updatePane, useStorage, type FileSet, type Side } from './store'

/** Enough to tell what kind of document a file is. */
const SNIFFED_BYTES = 65_536

export async function openRow(side: Side, { key, kind }: Row): Promise<void> {
  const { folder } = paneAt(side)
  const location = locationIn(folder, key)
  if (kind === 'folder') return goTo(side, location)
  if (kind === 'skipped') {
    const found = await call('storage:resolve', { location })
    if (found.key === undefined) return goTo(side, found.folder)
  } else if ((await call('storage:preview', { folder, key, bytes: SNIFFED_BYTES })).opensInWharf) {
    return openInWharf(location)
  }
  useStorage.setState({ showPreview: true })
}

export function renameRow(side: Side, { key, kind }: Row): Promise<void> {
  const { folder } = paneAt(side)
  return promptForText({
    title: kind === 'folder' ? 'Rename folder' : 'Rename file',
    label: 'Name',
    initial: nameOfKey(key),
    action: 'Rename',
    apply: async (name) =>
      updatePane(side, { pendingKey: await finished(call('storage:rename', { folder, key, name })) }),
  })
}

export async function deleteItems(fileSet: FileSet, hasTrash: boolean): Promise<void> {
  const { folder, keys } = fileSet
  const what = keys.length === 1 ? `“${nameOfKey(keys[0]!)}”` : plural(keys.length, 'item')
  const folders = keys.filter((key) => key.endsWith('/')).length
  const scope =
    folders === 0
      ? ''
      : keys.length === 1
        ? ', with all that is in it'
        : `, including ${plural(folders, 'folder')} and all that is in them`
  const description = `From ${folder}${scope}.`
  const confirmForGood = (reason: string): Promise<boolean> =>
    confirmAction({
      title: `Delete ${what} for good?`,
      description: `${reason} This cannot be undone.`,
      action: 'Delete',
    })
  const run = (forGood: boolean): Promise<void> => finished(call('storage:delete', { ...fileSet, forGood }))

  if (!hasTrash) return (await confirmForGood(description)) ? run(true) : undefined
  if (!(await confirmAction({ title: `Move ${what} to the trash?`, description, action: 'Move to trash' })))
    return
  try {
    await run(false)
  } catch (thrown) {
    const { kind, message } = toWharfError(thrown)
    if (kind !== 'unsupported') throw thrown
    if (await confirmForGood(`${message}.`)) await run(true)
  }
}
