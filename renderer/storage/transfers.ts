import { splitLocation } from '../../shared/location'
import { call } from '../engine/client'
import { askAboutClashes } from './clash-dialog'
import { useStorage, type FileSet } from './store'

/** Queues a copy or a move, after asking about names that are taken. Returns whether it was queued. */
export async function startTransfer(
  { folder, keys }: FileSet,
  destination: string,
  move: boolean,
): Promise<boolean> {
  const request = { source: folder, keys, destination, move }
  const found = await call('transfers:add', request)
  if (found.clashCount > 0) {
    const answer = await askAboutClashes({ ...found, destination })
    if (!answer) return false
    await call('transfers:add', { ...request, ...answer })
  }
  useStorage.setState({ showTransfers: true })
  return true
}

/** Copies local paths, which may be files or folders and lie in different folders. */
export async function copyPaths(paths: string[], destination: string): Promise<void> {
  const byFolder = new Map<string, string[]>()
  for (const path of paths) {
    const { parent, name } = splitLocation(path)
    const entry = await call('storage:stat', { folder: parent, key: name })
    if (!byFolder.has(parent)) byFolder.set(parent, [])
    byFolder.get(parent)!.push(entry.key)
  }
  for (const [folder, keys] of byFolder) await startTransfer({ folder, keys }, destination, false)
}
