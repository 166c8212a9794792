import { Cloud, Folder, Laptop, Server, Split, type LucideIcon } from 'lucide-react'
import { WharfError } from '../../shared/errors'
import { joinLocation, parseLocation, splitLocation } from '../../shared/location'
import type { ConnectionInfo } from '../../shared/storage'
import { call } from '../engine/client'

export const THIS_COMPUTER = 'This computer'

const TYPE_ICONS: Record<string, LucideIcon> = { local: Folder, sftp: Server, multi: Split }

export interface Crumb {
  name: string
  folder: string
}

export function iconOfType(type: string): LucideIcon {
  return TYPE_ICONS[type] ?? Cloud
}

/** The connection that a location is on, if any. */
export function connectionOf(location: string): string | undefined {
  const parsed = parseLocation(location)
  return parsed.kind === 'connection' ? parsed.name : undefined
}

export function placeOf(
  location: string,
  connections: ConnectionInfo[] = [],
): { name: string; icon: LucideIcon } {
  const parsed = parseLocation(location)
  if (parsed.kind === 'local') return { name: THIS_COMPUTER, icon: Laptop }
  if (parsed.kind === 'url') return { name: `${parsed.scheme}://`, icon: Cloud }
  return {
    name: parsed.name,
    icon: iconOfType(connections.find(({ name }) => name === parsed.name)?.type ?? ''),
  }
}

/** The folder above, with the key of this one in it. Nothing at a root. */
export function parentOf(folder: string): [folder: string, key: string] | undefined {
  const { parent, name } = splitLocation(folder)
  return parent === folder || parent === '' ? undefined : [parent, `${name}/`]
}

/** From the root down to the folder itself. */
export function crumbsOf(folder: string): Crumb[] {
  const { parent, name } = splitLocation(folder)
  if (parent !== folder && parent !== '') return [...crumbsOf(parent), { name: name || '(empty)', folder }]
  return [{ name: parseLocation(folder).path.replace(/\\$/, '') || '/', folder }]
}

/** The location of a listed key. On a connection `NAME:/a` means `NAME:a`, which is another place. */
export function locationIn(folder: string, key: string): string {
  if (!key.startsWith('/') || parseLocation(folder).path !== '') return joinLocation(folder, key)
  throw new WharfError(
    'unsupported',
    'A folder with an empty name cannot be opened at the top of a connection. Search subfolders for “/” to reach its files.',
  )
}

export function nameOfKey(key: string): string {
  return splitLocation(`./${key}`).name
}

export async function homeFolder(): Promise<string> {
  return (await call('storage:resolve', { location: '~' })).folder
}
