// One mock or documentation server, on a thread of its own, so that a large description never holds up the engine.
import { workerData } from 'node:worker_threads'
import type { ServerKind, SpecServer } from '../../../shared/calls/review'
import { toWharfError } from '../../../shared/errors'
import { MOCK_PORT } from '../../../shared/review'
import { serveParent } from '../../base/workers'
import { startMock, type MockServer } from '../../openapi/mock/server'
import { serveDocs, type DocsServer } from '../../openapi/serve/server'
import { openWholeSpec, type SpecInput } from '../../workflows/open-spec'

let server: MockServer | DocsServer | undefined

async function documentOf(input: SpecInput): Promise<object> {
  return (await openWholeSpec(input, { home: workerData.home, exactNumbers: true })).document
}

const methods = {
  async start(kind: ServerKind, input: SpecInput): Promise<string> {
    const document = await documentOf(input)
    server = await (kind === 'mock'
      ? startMock(document, {
          usualPort: MOCK_PORT,
          onRequest: (request) => parent.notify('requested', request),
        })
      : serveDocs(document, { viewer: kind, live: true }))
    return server.url
  },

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

const parent = serveParent<{ requested(request: SpecServer['lastRequest']): void }>(methods)
