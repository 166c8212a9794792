import pLimit from 'p-limit'
import { toWharfError, WharfError } from '../../../shared/errors'
import type { Exchange } from '../../../shared/exchange'
import { writerClosed, type RecordWriter } from './record-writer'

/** Writes to several writers. Each call reaches them all, and then fails with every failure among them. */
export function multiWriter(writers: readonly RecordWriter[]): RecordWriter {
  async function onAll(work: (writer: RecordWriter) => Promise<void> | undefined): Promise<void> {
    const results = await Promise.allSettled(writers.map(async (writer) => work(writer)))
    const failures = results.flatMap((result) =>
      result.status === 'rejected' ? [toWharfError(result.reason)] : [],
    )
    if (failures.length === 0) return
    const message = `${failures.length} of ${writers.length} writers failed: ${failures.map((failure) => failure.message).join('; ')}`
    throw new WharfError(failures[0]!.kind, message, { cause: new AggregateError(failures) })
  }
  return {
    write: (exchange) => onAll((writer) => writer.write(exchange)),
    flush: () => onAll((writer) => writer.flush()),
    close: () => onAll((writer) => writer.close()),
    abort: () => onAll((writer) => writer.abort?.()),
  }
}

export interface NonBlockingOptions {
  /** How many records may wait. More are dropped and counted. 1,000 unless set. */
  capacity?: number
  /** Hears of each record that was dropped or failed. Without it, `flush` and `close` fail with the first cause. */
  onError?(error: WharfError, exchange: Exchange): void
}

/** Makes `write` return at once and never fail, however slow or broken `inner` is. */
export function nonBlockingWriter(
  inner: RecordWriter,
  { capacity = 1000, onError }: NonBlockingOptions = {},
): RecordWriter & { readonly dropped: number } {
  const queue = pLimit(1)
  let waiting = 0
  let dropped = 0
  let isClosed = false
  let unreported: WharfError | undefined

  function drop(cause: unknown, exchange: Exchange): void {
    dropped++
    try {
      if (onError) onError(toWharfError(cause), exchange)
      else unreported ??= toWharfError(cause)
    } catch (thrown) {
      unreported ??= toWharfError(thrown)
    }
  }

  async function afterQueue(finish: () => Promise<void>): Promise<void> {
    await queue(() => {})
    await finish()
    const failure = unreported
    unreported = undefined
    if (failure) throw failure
  }

  return {
    get dropped() {
      return dropped
    },
    async write(exchange) {
      if (isClosed) return drop(writerClosed(), exchange)
      if (waiting >= capacity)
        return drop(
          new WharfError('limit', `A record was dropped, because ${capacity} were waiting to be written.`),
          exchange,
        )
      waiting++
      void queue(async () => {
        try {
          await inner.write(exchange)
        } catch (thrown) {
          drop(thrown, exchange)
        }
        waiting--
      })
    },
    flush: () => afterQueue(() => inner.flush()),
    close() {
      isClosed = true
      return afterQueue(() => inner.close())
    },
    async abort() {
      isClosed = true
      await inner.abort?.()
    },
  }
}
