import type { Exchange } from '../../../shared/exchange'
import { splitUrl } from '../../traffic/url'
import type { RecordWriter } from '../../traffic/write/record-writer'
import { DEFAULT_MAX_BODY_BYTES, keepChunk, type RawBody } from '../raw-exchange'
import { plainMessage } from './messages'
import { Recorder, type RecordOptions } from './recorder'

type Fetch = typeof fetch
type FetchArgs = Parameters<Fetch>

export interface RecordingFetchOptions extends RecordOptions {
  /** The function that does the work. The global `fetch` unless set. */
  fetch?: Fetch
}

export type RecordingFetch = Fetch & {
  /** Waits until every exchange so far has ended and been written. Call it before closing the writer. */
  settled(): Promise<void>
}

/** A request as it is sent, and a copy that can be read without touching it. */
interface Observed {
  args: FetchArgs
  copy: Request
  body?: RawBody
  /** A stream may never end, so nothing waits for one. */
  bodyRead?: Promise<void>
}

/** A `fetch` that records its exchanges. Responses still stream, and a failure to record never fails a request. */
export function recordingFetch(writer: RecordWriter, options: RecordingFetchOptions = {}): RecordingFetch {
  // Taken now, so that the result may itself become the global `fetch`.
  const { fetch: send = globalThis.fetch, maxBodyBytes = DEFAULT_MAX_BODY_BYTES } = options
  const recorder = new Recorder(writer, options)

  async function recorded(...args: FetchArgs): Promise<Response> {
    let observed: Observed | undefined
    try {
      observed = observe(args, recorder, maxBodyBytes)
    } catch (thrown) {
      // If `send` rejects the request too, the caller gets that error. It is not recorded, as it may quote a
      // credential.
      const response = await send(...args)
      recorder.report(thrown)
      return response
    }
    if (!observed) return send(...args)
    const { copy, body, bodyRead } = observed
    const [timestamp, startedTick] = [new Date().toISOString(), performance.now()]
    const describe = async (
      response?: Response,
      responseBody?: RawBody,
      error?: string,
    ): Promise<Exchange> => {
      const durationMs = performance.now() - startedTick
      await bodyRead
      // After a redirect, the response belongs to the address that gave it.
      const wasLed = response?.redirected && !body
      return {
        timestamp,
        source: 'logging-transport',
        durationMs,
        request: {
          method: copy.method.toUpperCase(),
          ...splitUrl(wasLed ? response.url : copy.url),
          ...plainMessage([...copy.headers], body),
        },
        response: {
          status: response?.status ?? 0,
          statusText: response?.statusText,
          ...plainMessage([...(response?.headers ?? [])], responseBody),
        },
        error,
      }
    }

    // Handed over now, so that `settled` also waits for a request that has no response yet.
    let resolve: (made?: Promise<Exchange>) => void
    const handed = recorder.record(new Promise((given) => (resolve = given)))
    const finish = (made?: Promise<Exchange>): Promise<void> => {
      resolve(made)
      return handed
    }

    let response: Response
    try {
      response = await send(...observed.args)
    } catch (thrown) {
      await finish(describe(undefined, undefined, reasonOf(thrown)))
      throw thrown
    }
    const isWanted = recorder.wantsStatus(response.status)
    if (!isWanted || typeof response.body?.getReader !== 'function') {
      await finish(isWanted ? describe(response) : undefined)
      return response
    }
    const stream = tap(response.body, maxBodyBytes, (responseBody, error) =>
      finish(describe(response, responseBody, error)),
    )
    return withResponseProperties(response, new Response(stream, { headers: response.headers }))
  }

  return Object.assign(recorded, { settled: () => recorder.settled() })
}

function observe(args: FetchArgs, recorder: Recorder, maxBytes: number): Observed | undefined {
  const [input, init] = args
  const given = input instanceof Request ? input : undefined
  const url = given?.url ?? String(input)
  if (!recorder.wantsRequest((init?.method ?? given?.method ?? 'GET').toUpperCase(), splitUrl(url).path))
    return undefined
  const body: RawBody = { chunks: [], size: 0, hasEnded: false }
  if (Symbol.asyncIterator in Object(init?.body)) {
    const copy = new Request(url, {
      method: init!.method ?? given?.method,
      headers: init!.headers ?? given?.headers,
    })
    const passing = passChunks(init!.body as AsyncIterable<Uint8Array>, body, maxBytes)
    return { args: [input, { ...init, body: passing }], copy, body }
  }
  const copy = new Request(given?.clone() ?? input, { ...init, signal: null })
  if (!copy.body) return { args, copy }
  const bodyRead = readStart(copy.body, body, maxBytes)
  // The body of a `Request` may be a stream.
  return {
    args,
    copy,
    body,
    bodyRead: init?.body
      ? bodyRead
      : Promise.race([bodyRead, new Promise<void>((resolve) => setImmediate(resolve))]),
  }
}

async function* passChunks(
  chunks: AsyncIterable<Uint8Array>,
  body: RawBody,
  maxBytes: number,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    keepChunk(body, Buffer.from(chunk), maxBytes)
    yield chunk
  }
  body.hasEnded = true
}

async function readStart(stream: ReadableStream<Uint8Array>, body: RawBody, maxBytes: number): Promise<void> {
  const reader = stream.getReader()
  try {
    while (!body.hasEnded && body.size <= maxBytes) {
      const { done, value } = await reader.read()
      if (done) body.hasEnded = true
      else keepChunk(body, value, maxBytes)
    }
  } catch {
    // The request itself fails for the same reason, which is then recorded.
  }
  reader.cancel().catch(() => {})
}

/** Reads ahead as far as is recorded, so that a response that nobody reads is recorded too. */
function tap(
  source: ReadableStream<Uint8Array>,
  maxBytes: number,
  onEnd: (body: RawBody, error?: string) => Promise<void>,
): ReadableStream<Uint8Array> {
  const reader = source.getReader()
  const body: RawBody = { chunks: [], size: 0, hasEnded: false }
  let ending: Promise<void> | undefined
  const end = (error?: string): Promise<void> => (ending ??= onEnd(body, error))
  return new ReadableStream(
    {
      type: 'bytes',
      async pull(controller) {
        const { done, value } = await readSome(reader).catch(async (thrown) => {
          await end(reasonOf(thrown))
          throw thrown
        })
        if (done) {
          body.hasEnded ||= !ending
          await end()
          controller.close()
          return controller.byobRequest?.respond(0)
        }
        keepChunk(body, value, maxBytes)
        if (body.size > maxBytes) void end()
        // Copied, because a byte stream takes over the memory that it is given.
        controller.enqueue(new Uint8Array(value))
      },
      async cancel(reason) {
        await end()
        await reader.cancel(reason)
      },
    },
    { highWaterMark: maxBytes + 1 },
  )
}

/** Passes over empty chunks, which a byte stream refuses. */
async function readSome(
  reader: ReadableStreamDefaultReader<Uint8Array>,
): ReturnType<ReadableStreamDefaultReader<Uint8Array>['read']> {
  for (;;) {
    const result = await reader.read()
    if (result.done || result.value.length > 0) return result
  }
}

/** The constructor of `Response` cannot set all that `fetch` does. */
function withResponseProperties(original: Response, response: Response): Response {
  for (const name of ['status', 'statusText', 'ok', 'url', 'redirected', 'type', 'headers'] as const)
    Object.defineProperty(response, name, { value: original[name] })
  const clone = (): Response => withResponseProperties(original, Response.prototype.clone.call(response))
  return Object.defineProperty(response, 'clone', { value: clone })
}

function reasonOf(thrown: unknown): string {
  const { message = String(thrown), cause } = Object(thrown)
  return cause?.message ? `${message}: ${cause.message}` : message
}
