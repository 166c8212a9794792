import { addAbortSignal, type Readable } from 'node:stream'
import { WharfError } from '../../shared/errors'
import type { Entry } from '../../shared/storage'
import type { Backend, ListOptions, OpenFile, ReadOptions } from './backend'
import { streamOf } from './content'
import { errorAt } from './errors'
import { compareKeys } from './keys'
import { Backoff, withRetry, type RetryPolicy } from './retry'

interface Reading {
  backend: Backend
  key: string
  location: string
  policy: RetryPolicy
}

/** Opens a file whose stream goes on from where it broke off, provided that the file is still the same. */
export async function readResuming(reading: Reading, options: ReadOptions): Promise<OpenFile> {
  const { backend, key, location, policy } = reading
  const { signal } = options
  const first = await withRetry(policy, signal, () => backend.read(key, options))
  const { entry } = first
  const watch = ({ stream }: OpenFile): Readable =>
    (signal ? addAbortSignal(signal, stream) : stream).on('error', () => {})
  let current: Readable | undefined = watch(first)

  const fail = (thrown: unknown): never => {
    throw errorAt(location, thrown, signal)
  }

  async function* chunks(): AsyncGenerator<Uint8Array> {
    const backoff = new Backoff(policy, signal)
    const end = Math.min(options.end ?? Infinity, entry.size)
    let position = options.start ?? 0
    for (;;) {
      try {
        current ??= watch(await backend.read(key, { ...options, start: position, ifVersion: entry.version }))
        for await (const chunk of current) {
          position += chunk.length
          backoff.reset()
          yield chunk
        }
        if (position >= end) return
        throw new WharfError('unavailable', 'the content ended early')
      } catch (thrown) {
        if (entry.version === undefined || stream.destroyed) fail(thrown)
        current = undefined
        await backoff.after(thrown).catch(fail)
      }
    }
  }

  const stream = streamOf(chunks(), () => current?.destroy())
  return { entry, stream }
}

/** A listing that resumes after its last key when a transient error interrupts it. */
export async function* listResuming(
  backend: Backend,
  options: ListOptions & { prefix: string },
  policy: RetryPolicy,
): AsyncGenerator<Entry[]> {
  const backoff = new Backoff(policy, options.signal)
  let { after } = options
  for (;;) {
    const from = after
    try {
      options.signal?.throwIfAborted()
      for await (const batch of backend.list({ ...options, after: from })) {
        options.signal?.throwIfAborted()
        // Object stores repeat the prefix that a listing starts after.
        const fresh = from === undefined ? batch : batch.filter(({ key }) => compareKeys(key, from) > 0)
        if (fresh.length === 0) continue
        after = fresh.at(-1)!.key
        backoff.reset()
        yield fresh
      }
      return
    } catch (thrown) {
      await backoff.after(thrown)
    }
  }
}
