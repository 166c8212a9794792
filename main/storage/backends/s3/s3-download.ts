import type { Readable } from 'node:stream'
import { GetObjectCommand } from '@aws-sdk/client-s3'
import { WharfError } from '../../../../shared/errors'
import type { OpenFile, ReadOptions } from '../../backend'
import { streamOf } from '../../content'
import { checkConditions } from '../../errors'
import { rangeHeader, wholeSizeIn } from '../cloud/ranges'
import type { S3Server } from './s3-client'
import { statusOf, translateError } from './s3-errors'
import { toEntry, type ObjectRef } from './s3-objects'

/** Gives nothing for an empty range, which HTTP cannot ask for. */
export async function download(
  server: S3Server,
  key: string,
  object: ObjectRef,
  { start = 0, end, ifVersion, signal }: ReadOptions,
): Promise<OpenFile | undefined> {
  if (end !== undefined && end <= start) return undefined
  const Range = rangeHeader(start, end)
  const response = await server.client
    .send(new GetObjectCommand({ ...object, Range }), { abortSignal: signal })
    .catch((thrown) => {
      if (statusOf(thrown) !== 416) throw thrown
    })
  if (!response) return undefined
  const body = (response.Body as Readable).on('error', () => {})
  try {
    const total = wholeSizeIn(response.ContentRange)
    const entry = toEntry(key, response, total)
    checkConditions(entry, { ifVersion })
    if (Range && total === undefined && (start > 0 || end! < entry.size) && entry.size > 0) {
      throw new WharfError('unsupported', 'the server cannot send a part of a file')
    }
    return { entry, stream: streamOf(translating(body, server), () => body.destroy()) }
  } catch (thrown) {
    body.destroy()
    throw thrown
  }
}

async function* translating(body: Readable, server: S3Server): AsyncGenerator<Buffer> {
  try {
    yield* body
  } catch (thrown) {
    throw translateError(thrown, server)
  }
}
