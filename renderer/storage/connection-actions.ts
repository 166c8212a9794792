import type { ConnectionInfo } from '../../shared/storage'
import { call } from '../engine/client'
import { loadConnections } from '../locations/connections'
import { confirmAction } from '../ui/prompts'
import { connectionOf } from '../locations/places'
import { goTo, paneAt, showFolder } from './store'

/** Returns the new connection's name, unless the user cancels. */
export async function addConnection(): Promise<string | undefined> {
  return (await import('./connection-dialog')).showConnectionDialog()
}

export async function addAndShowConnection(): Promise<void> {
  const name = await addConnection()
  if (name) showFolder(`${name}:`, 'right')
}

export async function editConnection(connection: ConnectionInfo): Promise<void> {
  const name = await (await import('./connection-dialog')).showConnectionDialog(connection)
  if (name && name !== connection.name) redirectPanes(connection.name, (path) => `${name}:${path}`)
}

export async function removeConnection({ name }: ConnectionInfo): Promise<void> {
  const description =
    'Its settings and secrets are forgotten, and whatever uses it stops working. Its files are not touched.'
  if (!(await confirmAction({ title: `Remove the connection “${name}”?`, description, action: 'Remove' })))
    return
  await call('connections:remove', { name })
  redirectPanes(name, () => '')
  await loadConnections()
}

function redirectPanes(name: string, folderFor: (path: string) => string): void {
  for (const side of ['left', 'right'] as const) {
    const { folder } = paneAt(side)
    if (connectionOf(folder) === name) goTo(side, folderFor(folder.slice(name.length + 1)))
  }
}
