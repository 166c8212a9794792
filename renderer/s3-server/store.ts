import { create } from 'zustand'
import type { S3ServerInfo } from '../../shared/calls/s3-server'
import { splitLocation } from '../../shared/location'
import { HOME, navigate, useNavigation } from '../app/navigation'
import { call } from '../engine/client'

export const SCREEN = 's3-server'

/** `servers` is absent until it has loaded. */
export const useServers = create<{ servers?: S3ServerInfo[] }>(() => ({}))

export async function loadServers(): Promise<void> {
  useServers.setState({ servers: await call('s3Server:list') })
}

export function titleOf({ location }: S3ServerInfo): string {
  return splitLocation(location).name || location
}

export function showServer({ id }: S3ServerInfo): void {
  navigate({ screen: SCREEN, id })
}

/** Shows the server of `location` if it has one, and otherwise asks how to start one. */
export async function serveAsS3(location: string = ''): Promise<void> {
  const bare = (path: string): string => path.replace(/[/\\]$/, '')
  const running = useServers.getState().servers?.find((server) => bare(server.location) === bare(location))
  const server = running ?? (await (await import('./serve-dialog')).askToServe(location))
  if (!server) return
  await loadServers()
  showServer(server)
}

export async function stopServer({ id }: S3ServerInfo): Promise<void> {
  if (useNavigation.getState().address.id === id) navigate(HOME)
  await call('s3Server:stop', { id })
}
