import { createHash, randomUUID } from 'node:crypto'
import { WharfError } from '../../../../shared/errors'
import type { Chunks } from '../../backend'
import { Backoff, DEFAULT_RETRY, withRetry } from '../../retry'
import type { HttpResponse } from '../cloud/http-response'
import { hasStatus } from '../cloud/service-errors'
import { partsOf, type Part } from '../cloud/parts'
import type { ApiCall, GoogleApi } from './google-api'

/** Drive's limit for an upload in one request. */
const MAX_SINGLE_BYTES = 5_000_000
const UNFINISHED = 308
const CANCEL_TIMEOUT_MS = 5000

export interface Upload extends Omit<ApiCall, 'headers' | 'body'> {
  contentType: string
  size?: number
  /** Whether a single request may be sent again after a fault, without the risk of making two files. */
  isRepeatable: boolean
  /** Runs just before the request that makes the file appear. Gives headers for that request. */
  beforeCommit(md5: Buffer): ApiCall['headers'] | Promise<ApiCall['headers']>
}

/** Sends a small file in one request, and a large one in a session that goes on from where it broke off. */
export async function upload<Result extends object>(
  api: GoogleApi,
  content: Chunks,
  target: Upload,
): Promise<Result> {
  const md5 = createHash('md5')
  let session: Session | undefined
  try {
    for await (const part of partsOf(content, target.size)) {
      md5.update(part.bytes)
      const headers = part.isLast ? await target.beforeCommit(md5.digest()) : {}
      if (!session && part.isLast && part.bytes.length <= MAX_SINGLE_BYTES) {
        const send = (): Promise<Result> => api.call(inOneRequest(target, part.bytes, headers))
        return await (target.isRepeatable ? withRetry(DEFAULT_RETRY, target.signal, send) : send())
      }
      session ??= await Session.begin(api, target)
      const finished = await session.send(part, headers)
      if (finished) return await finished.json<Result>()
      part.release()
    }
    throw new WharfError('unavailable', 'the service took all of the content, but did not finish the upload')
  } catch (thrown) {
    await session?.cancel()
    throw thrown
  }
}

function inOneRequest({ resource, ...target }: Upload, bytes: Buffer, headers: ApiCall['headers']): ApiCall {
  const boundary = randomUUID()
  const opening = [
    `--${boundary}\r\nContent-Type: application/json; charset=UTF-8\r\n\r\n${JSON.stringify(resource)}`,
    `--${boundary}\r\nContent-Type: ${target.contentType.replace(/[\r\n]/g, ' ')}\r\n\r\n`,
  ]
  return {
    ...target,
    query: { ...target.query, uploadType: 'multipart' },
    headers: { ...headers, 'content-type': `multipart/related; boundary=${boundary}` },
    body: Buffer.concat([Buffer.from(opening.join('\r\n')), bytes, Buffer.from(`\r\n--${boundary}--`)]),
  }
}

/** A resumable upload. Every part but the last is a multiple of 256 KiB, as it must be. */
class Session {
  readonly #api: GoogleApi
  readonly #path: string
  readonly #signal: AbortSignal | undefined
  /** How many bytes the service has said that it keeps. */
  #kept = 0

  static async begin(api: GoogleApi, target: Upload): Promise<Session> {
    const headers = {
      'x-upload-content-type': target.contentType,
      'x-upload-content-length': target.size?.toString(),
    }
    const call = { ...target, headers, query: { ...target.query, uploadType: 'resumable' } }
    const response = await withRetry(DEFAULT_RETRY, target.signal, () => api.send(call))
    await response.bytes()
    // Only the path is taken, so that the token goes to no other host.
    const path = /\/(?:resumable\/)?upload\/.*/.exec(response.headers.location ?? '')?.[0]
    if (!path) throw response.unexpected()
    return new Session(api, path, target.signal)
  }

  private constructor(api: GoogleApi, path: string, signal: AbortSignal | undefined) {
    this.#api = api
    this.#path = path
    this.#signal = signal
  }

  /** Gives the service's answer once the whole upload is finished. */
  async send({ bytes, isLast }: Part, headers: ApiCall['headers']): Promise<HttpResponse | undefined> {
    const start = this.#kept
    const end = start + bytes.length
    const backoff = new Backoff(DEFAULT_RETRY, this.#signal)
    // After a fault, a request without content asks how much arrived.
    for (let isUnsure = false; isLast || this.#kept < end;) {
      const from = this.#kept
      const body = isUnsure ? bytes.subarray(0, 0) : bytes.subarray(from - start)
      const range = `bytes ${body.length > 0 ? `${from}-${end - 1}` : '*'}/${isLast ? end : '*'}`
      try {
        const response = await this.#put(body, { ...headers, 'content-range': range })
        if (response.status !== UNFINISHED) return response
        await response.bytes()
        this.#kept = Number(/-(\d+)$/.exec(response.headers.range ?? '')?.[1] ?? -1) + 1
        if (this.#kept < start || this.#kept > end) throw lost()
        if (this.#kept > from) backoff.reset()
        else if (!isUnsure) throw new WharfError('unavailable', 'the service kept none of what was sent')
        isUnsure = false
      } catch (thrown) {
        if (hasStatus(thrown, 404, 410)) throw lost()
        await backoff.after(thrown)
        isUnsure = true
      }
    }
    return undefined
  }

  /** Whatever the answer is, the first failure is the one to report. */
  async cancel(): Promise<void> {
    const call = { method: 'DELETE', path: this.#path, signal: AbortSignal.timeout(CANCEL_TIMEOUT_MS) }
    await this.#api
      .send(call)
      .then((response) => response.bytes())
      .catch(() => {})
  }

  #put(body: Uint8Array, headers: ApiCall['headers']): Promise<HttpResponse> {
    return this.#api.send({
      method: 'PUT',
      path: this.#path,
      headers,
      body,
      signal: this.#signal,
      mayBeUnfinished: true,
    })
  }
}

function lost(): WharfError {
  return new WharfError('unavailable', 'the service has dropped the upload', { retryable: false })
}
