import { onTestFinished } from 'vitest'
import type { Exchange } from '../../../../shared/exchange'
import { summaryOf } from '../../../inference/testing/traffic'
import { NO_PROJECT } from '../../project/project'
import type { Traffic } from '../../traffic'

export function trafficOf(exchanges: readonly Exchange[]): Traffic {
  const traffic: Traffic = {
    name: 'the test',
    files: [],
    metadata: {},
    project: NO_PROJECT,
    corrections: [],
    summarise: async () => summaryOf(exchanges),
    exchanges: () => [exchanges.map((exchange, index) => ({ seq: index + 1, exchange }))],
    rereadable: (work) => work(traffic),
  }
  return traffic
}

/** The server stops when the test ends. */
export async function forTest<Server extends { close(): void }>(starting: Promise<Server>): Promise<Server> {
  const server = await starting
  onTestFinished(server.close)
  return server
}
