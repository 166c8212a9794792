import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import type { Pair } from '../../../shared/exchange'
import { formatBytes } from '../../../shared/format'
import { RESTART_PATH, type MockSettings } from '../../../shared/mock'
import { isEmbeddedByForeign, isForeign } from '../../openapi/mock/cors'
import type { Mock } from '../../openapi/mock/respond'
import { problem, type MockResponse } from '../../openapi/mock/response'
import { FROM_DESCRIPTION, type Answer, type Log, type Responder } from '../../openapi/mock/server'
import { refusalOf } from '../../openapi/mock/validate'
import { MAX_BODY_BYTES } from '../../traffic/limits'
import { Fallback } from './fallback'
import { liveRequest, readRequestBody, type LiveRequest } from './live-request'
import type { Replay } from './replay'

/** Asks in turn: the description's rules, the recording, the fallback, and the description's examples. */
export class MockResponder implements Responder {
  replay: Replay | undefined
  #fallback: Fallback | undefined
  #validates = false

  constructor(private readonly allowedOrigins?: readonly string[]) {}

  configure({ fallback, validate = false }: MockSettings): void {
    const next = fallback === undefined ? undefined : new Fallback(fallback)
    this.#validates = validate
    if (next?.url === this.#fallback?.url) return
    this.#fallback?.close()
    this.#fallback = next
  }

  async answer(message: IncomingMessage, mock: Mock, signal: AbortSignal): Promise<Answer> {
    if (!this.replay && !this.#fallback && !this.#validates)
      return FROM_DESCRIPTION.answer(message, mock, signal)
    const bytes = await readRequestBody(message)
    if (!bytes) return refusal(413, `The body is larger than the limit of ${formatBytes(MAX_BODY_BYTES)}.`)
    const live = liveRequest(message, bytes)
    const { method, path } = live.request
    const { replay } = this
    const fallback = this.#fallback
    const early =
      this.#refusal(live, mock) ??
      this.#restart(live) ??
      (await replay?.answer(live, mock, fallback !== undefined, signal))
    if (early) return early
    if (fallback && (replay || !mock.match(method, path))) {
      return this.#stayingHere(
        await fallback.answer(live, replay ? 'Not in the recording.' : 'Not described.', signal),
        live,
      )
    }
    const described = mock.answer(method, path, live.headers)
    if (!replay) return described
    if (described.status === 404 && described.source === 'none')
      return problem(
        404,
        live.headers.range
          ? 'The recording does not have these bytes.'
          : 'Never recorded, and no operation has such a path.',
      )
    return this.#stayingHere({ ...described, reason: `Never recorded. ${described.reason}` }, live)
  }

  openWebSocket(message: IncomingMessage, socket: Duplex, mock: Mock, log: Log): MockResponse | undefined {
    const live = liveRequest(message)
    const fallback = this.#fallback
    const refused = this.#refusal(live, mock)
    if (refused || this.replay?.openWebSocket(message, socket, live, mock, fallback !== undefined, log))
      return refused
    if (!fallback) return problem(404, 'No such WebSocket was recorded.')
    fallback.openWebSocket(message, socket, live)
    log({ status: 101, source: 'fallback', reason: `Not in the recording. Passed on to ${fallback.url}.` })
    return undefined
  }

  close(): void {
    this.#fallback?.close()
    this.replay?.recording.file.close()
  }

  /** A description's examples and a fallback's redirects may name a recorded host too. */
  #stayingHere(answer: Answer, { ownHost }: LiveRequest): Answer {
    const origins = this.replay?.origins
    if (!origins) return answer
    const headers = answer.headers.map(([name, value]): Pair => [
      name,
      /^location$/i.test(name)
        ? origins.rewriteLocation(value, '', ownHost)
        : origins.rewrite(value, ownHost),
    ])
    return {
      ...answer,
      headers,
      body: typeof answer.body === 'string' ? origins.rewrite(answer.body, ownHost) : answer.body,
    }
  }

  #refusal(live: LiveRequest, mock: Mock): MockResponse | undefined {
    const { request, headers } = live
    if (this.#fallback?.hasSent(live)) return refusal(508, 'The fallback leads back to this mock.')
    // Even where it cannot read the answer, its request would move the story on, or reach the fallback.
    if (
      (this.replay || this.#fallback) &&
      headers['sec-fetch-site'] !== 'same-origin' &&
      (isForeign(headers, this.allowedOrigins) || isEmbeddedByForeign(headers, this.allowedOrigins))
    )
      return refusal(403, 'Pages of that origin may not use this mock.')
    if (this.replay && headers['service-worker'])
      return refusal(
        403,
        'A service worker would stay in the browser after the replay, and answer in its place.',
      )
    const route = this.#validates ? mock.match(request.method, request.path) : undefined
    return route && refusalOf(mock.description, request, route)
  }

  #restart({ request }: LiveRequest): MockResponse | undefined {
    if (!this.replay || request.path !== RESTART_PATH) return undefined
    if (request.method !== 'POST') return problem(405, 'Send a POST to start over.', [['allow', 'POST']])
    this.replay.story.restart()
    return { status: 204, headers: [], source: 'recording', reason: 'The replay starts over.' }
  }
}

function refusal(status: number, reason: string): MockResponse {
  return { ...problem(status, reason), source: 'refused' }
}
