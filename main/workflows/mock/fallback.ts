import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { toWharfError, WharfError } from '../../../shared/errors'
import { upstreamFailure } from '../../capture/failure-reasons'
import { ProxyContext, type UpstreamRequest, type UpstreamResolver } from '../../capture/proxy/context'
import { endToEnd } from '../../capture/proxy/headers'
import { parseTarget, reverseRouter, type Target } from '../../capture/proxy/reverse'
import { relayUpgrade } from '../../capture/proxy/upgrade'
import { toPairs } from '../../capture/raw-exchange'
import { problem } from '../../openapi/mock/response'
import type { Answer } from '../../openapi/mock/server'
import type { LiveRequest } from './live-request'

/** The server that gets the requests which the mock cannot answer. No request can choose another. */
export class Fallback {
  readonly url: string
  readonly #router: UpstreamResolver
  readonly #context = new ProxyContext({}, { onEnd() {} })
  /** Marks what it sends, to know a request that comes back. */
  readonly #via = `1.1 wharf-${randomUUID().slice(0, 8)}`

  constructor(address: string) {
    const target = parseFallback(address)
    this.url = target.origin.url + target.basePath
    this.#router = reverseRouter(target)
  }

  hasSent({ headers }: LiveRequest): boolean {
    return headers.via?.includes(this.#via) ?? false
  }

  /** `why` starts the reason. */
  async answer(live: LiveRequest, why: string, signal: AbortSignal): Promise<Answer> {
    const { origin, path, headers, rewriteResponse } = this.#route(live)
    const { method } = live.request
    try {
      const upstream = this.#context.upstreams.request({
        origin,
        method,
        path,
        headers,
        hasBody: live.bytes.length > 0,
      })
      signal.addEventListener('abort', () => upstream.destroy())
      const [message] = (await once(upstream.on('error', () => {}).end(live.bytes), 'response')) as [
        IncomingMessage,
      ]
      const passed = toPairs(rewriteResponse!(endToEnd(message.rawHeaders)))
      return {
        status: message.statusCode!,
        headers: passed.filter(([name]) => !/^(?:access-control-|x-wharf-|trailer$)/i.test(name)),
        body: message,
        source: 'fallback',
        reason: `${why} Passed on to ${this.url}.`,
      }
    } catch (thrown) {
      return problem(502, `${why} The fallback failed. ${upstreamFailure(thrown, origin.host)}`)
    }
  }

  openWebSocket(message: IncomingMessage, socket: Duplex, live: LiveRequest): void {
    relayUpgrade(this.#context, { ...this.#route(live), isUnwatched: true }, message, socket)
  }

  close(): void {
    this.#context.close()
  }

  #route({ url, request }: LiveRequest): UpstreamRequest {
    // The body has been read already.
    const headers = request.headers.filter(([name]) => !/^expect$/i.test(name))
    return this.#router(withoutDotSegments(url.replace(/^(?!\/)/, '/')), [
      ...endToEnd(headers.flat()),
      'Via',
      this.#via,
    ]) as UpstreamRequest
  }
}

/** The fallback would resolve `..` after its base path was put in front, and so leave that path. */
function withoutDotSegments(url: string): string {
  return url.replace(/^[^?]*/, (path) =>
    /[/\\](?:\.|%2e){2}(?:[/\\]|$)/i.test(path) ? new URL(`http://mock${path}`).pathname : path,
  )
}

function parseFallback(address: string): Target {
  try {
    return parseTarget(address)
  } catch (thrown) {
    throw new WharfError('usage', `The fallback cannot be used. ${toWharfError(thrown).message}`)
  }
}
