import { WharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { inertLine } from '../../../shared/inert-line'
import { missingBodiesNote, type MockLogEntry, type MockSettings } from '../../../shared/mock'
import { MOCK_PORT } from '../../../shared/review'
import { serveMock, type RunningMock } from '../../workflows/mock/serve-mock'
import type { ProjectFlags } from '../project-options'
import { printNote, printWarning } from '../terminal'
import { withTraffic } from '../traffic/source'
import { tuneHeapForLowMemory } from '../tune-compiler'
import { refuseTwoStandardInputs, type ServerFlags } from './flags'
import { runServer } from './run-server'

export interface MockFlags extends ServerFlags, ProjectFlags, MockSettings {
  replay?: string[]
  session?: string
  cors?: string[]
  quiet?: boolean
}

export async function runMock(location: string | undefined, flags: MockFlags): Promise<void> {
  const { replay: input, session, config, port, host, fallback, validate } = flags
  const recorded = input?.join(', ') ?? session
  if (input && session !== undefined)
    throw new WharfError('usage', 'Name the traffic with either --replay or --session.')
  if (location === undefined && recorded === undefined)
    throw new WharfError('usage', 'Name a spec, traffic to replay with --replay or --session, or both.')
  refuseTwoStandardInputs([location ?? '', ...(input ?? [])])
  const options = {
    port,
    usualPort: MOCK_PORT,
    host,
    fallback,
    validate,
    allowedOrigins: flags.cors,
    onRequest: flags.quiet ? undefined : printEntry,
  }
  if (recorded === undefined)
    return runServer(`The mock of ${location}`, location, flags, (document) =>
      serveMock({ ...options, document }),
    )
  tuneHeapForLowMemory()
  await runServer(`The replay of ${recorded}`, location, flags, async (document, signal) => {
    const mock = await withTraffic({ input, session, config }, { signal, summaryIsEnough: true }, (replay) =>
      serveMock({ ...options, document, replay }),
    )
    printCounts(mock)
    return mock
  })
}

function printCounts({ recording }: RunningMock): void {
  printNote(`Read ${plural(recording!.exchanges, 'exchange')}.`)
  if (recording!.withoutBody > 0) printWarning(missingBodiesNote(recording!))
}

function printEntry({ method, path, status, reason, seq, warning }: MockLogEntry): void {
  const notes = [reason, warning, seq !== undefined && `(exchange ${seq})`].filter(Boolean)
  printNote(inertLine(`${status} ${method} ${path}  ${notes.join(' ')}`))
}
