import type { EndpointInfo } from '../../shared/calls/endpoints'
import { showDialog } from '../ui/dialog'

export type ProbedEndpoint = Pick<EndpointInfo, 'id' | 'method' | 'path'>

/** For one endpoint, or else for all of the session's. */
export async function checkWithServer(sessionId: string, endpoint?: ProbedEndpoint): Promise<void> {
  const { ProbeDialog } = await import('./probe-dialog')
  await showDialog((close) => <ProbeDialog sessionId={sessionId} endpoint={endpoint} close={close} />)
}
