// Files in and out, as paths that the engine can open, on the desktop and in a browser alike.
import type { DesktopArgs, FileFilters } from '../../shared/desktop'
import { WharfError } from '../../shared/errors'
import { callDesktop, desktopBridge, isDesktop } from './client'
import { download, uploadDropped, uploadPicked } from './web-files'

/** Must be called during the drop event. In a browser the paths are those of uploaded copies. */
export async function droppedPaths(transfer: DataTransfer): Promise<string[]> {
  if (!desktopBridge) return uploadDropped(transfer)
  const { pathOf } = desktopBridge
  return [...transfer.files].map((file) => {
    const path = pathOf(file)
    if (!path)
      throw new WharfError('bad-input', `${file.name}: save it to a folder first, then drop it from there`)
    return path
  })
}

/** Empty when the user cancels. In a browser the paths are those of uploaded copies. */
export function pickPaths(options: DesktopArgs<'desktop:pick'>): Promise<string[]> {
  return isDesktop ? callDesktop('desktop:pick', options) : uploadPicked(options.what)
}

/** Asks where to save and has `write` make the file there. Returns the name to show, unless cancelled. */
export async function saveFile(
  { name, filters }: { name: string; filters?: FileFilters },
  write: (path: string) => Promise<unknown>,
): Promise<string | undefined> {
  const safeName = name.replace(/[\\/:*?"<>|\p{Cc}]+/gu, '-')
  if (!isDesktop) return download(safeName, write).then(() => safeName)
  const path = await callDesktop('desktop:pickSavePath', { name: safeName, filters })
  if (path) await write(path)
  return path
}
