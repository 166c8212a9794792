import { Readable } from 'node:stream'
import { WharfError } from '../../shared/errors'
import type { Chunks, WriteOptions } from './backend'
import { cancellation, wrongChecksum } from './errors'
import { createHasher } from './hashes'

/** What can be written. Text is written as UTF-8. */
export type Content = string | Uint8Array | Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>

/** Carries a failure of the content through a backend, so that it is not blamed on the destination. */
export class ContentFailure extends WharfError {
  constructor(cause: unknown) {
    super('internal', 'the content could not be read', { cause })
  }
}

/** The bytes of `content`. They fail before their end if they are not what `options` promised. */
export function checkedChunks(content: Content, options: WriteOptions): Chunks {
  const check = createCheck(options)
  if (typeof content !== 'string' && !(content instanceof Uint8Array)) {
    return checkedStream(content, check, options.signal)
  }
  const bytes = toBytes(content)
  check.add(bytes)
  check.finish()
  return bytes
}

/** Lets a backend treat both forms of content alike. */
export function eachChunk(content: Chunks): Iterable<Uint8Array> | AsyncIterable<Uint8Array> {
  return content instanceof Uint8Array ? [content] : content
}

export async function* toChunks(content: Content): AsyncGenerator<Uint8Array> {
  if (typeof content === 'string' || content instanceof Uint8Array) yield toBytes(content)
  else for await (const chunk of content) yield toBytes(chunk)
}

export async function collect(content: Chunks): Promise<Buffer> {
  const chunks: Uint8Array[] = []
  for await (const chunk of eachChunk(content)) chunks.push(chunk)
  return Buffer.concat(chunks)
}

/** Unlike `Readable.from`, it calls `release` at once when destroyed, even while `chunks` is waiting. */
export function streamOf(chunks: AsyncGenerator<Uint8Array>, release: () => void): Readable {
  return new Readable({
    read() {
      chunks.next().then(
        ({ done, value }) => this.push(done ? null : value),
        (thrown) => this.destroy(thrown),
      )
    },
    destroy(error, done) {
      release()
      chunks.return(undefined).catch(() => {})
      done(error)
    },
  })
}

/** Keeps a stream's errors from crashing the process until its write begins. Returns a function that releases it. */
export function holdContent(content: Content): () => void {
  if (!(content instanceof Readable)) return () => {}
  // Its error is met when it is read; until then, an error without a listener would end the process.
  content.on('error', () => {})
  return () => void content.destroy()
}

/** Gives up on `work` as soon as `signal` aborts, for work that cannot be interrupted. */
export function untilAborted<Result>(
  work: Promise<Result>,
  signal: AbortSignal | undefined,
): Promise<Result> {
  if (!signal) return work
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(cancellation(signal))
    if (signal.aborted) abort()
    signal.addEventListener('abort', abort)
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort))
  })
}

interface Check {
  add(chunk: Uint8Array): void
  finish(): void
}

function createCheck({ size, md5, trustMd5, onProgress }: WriteOptions): Check {
  const hasher = md5 === undefined || trustMd5 ? undefined : createHasher('md5')
  let length = 0
  return {
    add(chunk) {
      hasher?.update(chunk)
      length += chunk.length
      if (size !== undefined && length > size) {
        throw new WharfError('corrupt', `more than the expected ${size} bytes arrived`)
      }
      onProgress?.(length)
    },
    finish() {
      if (size !== undefined && length !== size) {
        throw new WharfError('corrupt', `${length} bytes arrived where ${size} were expected`)
      }
      if (hasher && hasher.digest('hex') !== md5?.toLowerCase()) throw wrongChecksum()
    },
  }
}

async function* checkedStream(
  content: Content,
  check: Check,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  const source = asContentFailure(content)
  try {
    for (;;) {
      const next = await untilAborted(source.next(), signal)
      if (next.done) break
      check.add(next.value)
      if (next.value.length > 0) yield next.value
    }
    check.finish()
  } finally {
    // Not awaited: a source that has stalled would never answer.
    source.return(undefined).catch(() => {})
  }
}

async function* asContentFailure(content: Content): AsyncGenerator<Uint8Array> {
  try {
    yield* toChunks(content)
  } catch (thrown) {
    throw new ContentFailure(thrown)
  }
}

function toBytes(chunk: string | Uint8Array): Uint8Array {
  return typeof chunk === 'string' ? Buffer.from(chunk) : chunk
}
