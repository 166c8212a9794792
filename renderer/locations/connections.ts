import { create } from 'zustand'
import type { ConnectionInfo } from '../../shared/storage'
import { call } from '../engine/client'

/** The saved connections. `connections` is undefined until they have loaded. */
export const useConnections = create<{ connections?: ConnectionInfo[] }>(() => ({}))

export async function loadConnections(): Promise<void> {
  useConnections.setState({ connections: await call('connections:list') })
}
