// One mock or documentation server, on a thread of its own, so that a large description never holds up the engine.
import { workerData } from 'node:worker_threads'
import type { Progress } from '../../../shared/calls/jobs'
import type { ServerKind, SpecServer } from '../../../shared/calls/review'
import { toWharfError } from '../../../shared/errors'
import type { MockLogEntry, MockSettings, RecordingCounts } from '../../../shared/mock'
import { MOCK_PORT } from '../../../shared/review'
import { withDatabase } from '../../base/with-database'
import { serveParent } from '../../base/workers'
import { serveDocs, type DocsServer } from '../../openapi/serve/server'
import { serveMock, type RunningMock } from '../../workflows/mock/serve-mock'
import { openWholeSpec, type SpecInput } from '../../workflows/open-spec'
import { storedTraffic } from '../stored-traffic'

let server: RunningMock | DocsServer | undefined

const mockOptions = {
  usualPort: MOCK_PORT,
  onRequest: (request: MockLogEntry): void => parent.notify('requested', request),
}

async function documentOf(input: SpecInput): Promise<object> {
  return (await openWholeSpec(input, { home: workerData.home, exactNumbers: true })).document
}

const methods = {
  async start(kind: ServerKind, input: SpecInput): Promise<string> {
    const document = await documentOf(input)
    server = await (kind === 'mock'
      ? serveMock({ ...mockOptions, document })
      : serveDocs(document, { viewer: kind, live: true }))
    return server.url
  },

  /** If the description cannot be read, the one that the traffic gives serves. */
  async replay(
    sessionId: string,
    settings: MockSettings,
    input: SpecInput,
  ): Promise<Pick<SpecServer, 'url' | 'problem'> & { counts: RecordingCounts }> {
    let problem: string | undefined
    const document = await documentOf(input).catch(
      (thrown: unknown) => void (problem = toWharfError(thrown).message),
    )
    const mock = await withDatabase(workerData.home, async (database) => {
      const onProgress = (progress: Progress): void => parent.notify('report', progress)
      const traffic = await storedTraffic(database, sessionId, { onProgress })
      return serveMock({
        ...mockOptions,
        ...settings,
        document,
        replay: { ...traffic, editedSpec: undefined },
      })
    })
    server = mock
    return { url: mock.url, problem, counts: mock.recording! }
  },

  restart: (): void => (server as RunningMock).restart(),
  configure: (settings: MockSettings): void => (server as RunningMock).configure(settings),

  /** Gives the reason if the text cannot be served. */
  async update(input: SpecInput): Promise<string | undefined> {
    try {
      return void server!.update(await documentOf(input))
    } catch (thrown) {
      const { message } = toWharfError(thrown)
      if ('fail' in server!) server.fail(message)
      return message
    }
  },
}

export type SpecServerWorker = typeof methods

const parent = serveParent<{ requested(request: MockLogEntry): void; report(progress: Progress): void }>(
  methods,
)
