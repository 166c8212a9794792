import { createHash } from 'node:crypto'
import * as sdk from '@aws-sdk/client-s3'
import { isErrorOfKind } from '../../../../shared/errors'
import type { Cancellable, Chunks, Conditions, CopyOptions, RemoveOptions, WriteOptions } from '../../backend'
import { guessContentType } from '../../content-types'
import { alreadyExists, concurrentChange, checkConditions } from '../../errors'
import { forEachParallel } from '../../parallel'
import { DEFAULT_RETRY, withRetry } from '../../retry'
import { partBytes, partsOf, type Part } from '../cloud/parts'
import type { S3Server } from './s3-client'
import { s3CodeOf, statusOf } from './s3-errors'
import { toEntry, toHeaderFields, toHeaders, versionOf, type ObjectRef } from './s3-objects'

const PARALLEL_PARTS = 4
const MAX_SINGLE_COPY = 5 * 1024 ** 3
const COPY_PART_BYTES = 512 * 1024 ** 2
const ABORT_TIMEOUT_MS = 5000

type NewObject = ObjectRef & Omit<sdk.CreateMultipartUploadRequest, keyof ObjectRef>
type ConditionHeaders = { IfMatch?: string; IfNoneMatch?: string }

export async function headObject(
  { client }: S3Server,
  object: ObjectRef,
  { signal }: Cancellable,
): Promise<sdk.HeadObjectOutput | undefined> {
  try {
    return await client.send(new sdk.HeadObjectCommand(object), { abortSignal: signal })
  } catch (thrown) {
    if (isErrorOfKind(thrown, 'not-found')) return undefined
    throw thrown
  }
}

/** Gives the new object as `HeadObject` would, without asking where the answer is known. */
export async function upload(
  server: S3Server,
  object: ObjectRef,
  content: Chunks,
  options: WriteOptions,
): Promise<sdk.HeadObjectOutput> {
  const { signal, contentType = guessContentType(object.Key) } = options
  const target = {
    ...object,
    ...toHeaderFields(options.headers),
    ContentType: contentType,
    Metadata: toHeaders(options),
  }
  const parts = partsOf(content, options.size)
  try {
    const first = (await parts.next()).value as Part
    if (first.isLast) return await putWhole(server, target, first.bytes, options)
    let ContentLength = 0
    const ETag = await inParts(server, target, options, async (UploadId, done) => {
      await forEachParallel(
        startingWith(first, parts),
        PARALLEL_PARTS,
        async ({ number, bytes, release }) => {
          const part = { ...object, UploadId, PartNumber: number, Body: bytes, ContentMD5: md5Of(bytes) }
          const send = (): Promise<sdk.UploadPartOutput> =>
            server.client.send(new sdk.UploadPartCommand(part), { abortSignal: signal })
          done(number, (await withRetry(DEFAULT_RETRY, signal, send)).ETag)
          ContentLength += bytes.length
          release()
        },
      )
    })
    // Ceph gives no ETag for a completed upload.
    const known = { ...target, ContentLength, ETag, LastModified: new Date() }
    return ETag ? known : ((await headObject(server, object, {})) ?? known)
  } finally {
    await parts.return(undefined)
  }
}

/** Copies on the server. `target` holds all of the new object's headers. */
export async function copyObject(
  server: S3Server,
  source: ObjectRef & sdk.HeadObjectOutput,
  target: NewObject,
  options: CopyOptions,
): Promise<void> {
  const { signal, onProgress } = options
  const { Bucket, Key } = target
  const size = source.ContentLength ?? 0
  const from = {
    CopySource: `${source.Bucket}/${source.Key.split('/').map(encodeURIComponent).join('/')}`,
    CopySourceIfMatch: source.ETag,
  }
  if (size <= MAX_SINGLE_COPY) {
    await checkNow(server, target, options)
    const command = new sdk.CopyObjectCommand({ ...target, ...from, MetadataDirective: 'REPLACE' })
    await server.patientClient.send(command, { abortSignal: signal })
    return onProgress?.(size)
  }
  const length = Math.max(COPY_PART_BYTES, partBytes(1, size))
  const numbers = Array.from({ length: Math.ceil(size / length) }, (_, index) => index + 1)
  let copied = 0
  await inParts(server, target, options, (UploadId, done) =>
    forEachParallel(numbers, PARALLEL_PARTS, async (PartNumber) => {
      const [start, end] = [(PartNumber - 1) * length, Math.min(PartNumber * length, size)]
      const part = {
        Bucket,
        Key,
        ...from,
        UploadId,
        PartNumber,
        CopySourceRange: `bytes=${start}-${end - 1}`,
      }
      const result = await server.patientClient.send(new sdk.UploadPartCopyCommand(part), {
        abortSignal: signal,
      })
      done(PartNumber, result.CopyPartResult?.ETag)
      copied += end - start
      onProgress?.(copied)
    }),
  )
}

export async function deleteObject(
  server: S3Server,
  object: ObjectRef,
  options: RemoveOptions,
): Promise<void> {
  const { ifVersion, signal } = options
  const send = (IfMatch?: string): Promise<unknown> =>
    server.client.send(new sdk.DeleteObjectCommand({ ...object, IfMatch }), { abortSignal: signal })
  try {
    await send(ifVersion).catch(async (thrown) => {
      if (!ifVersion || !(await refusesConditions(server, object, thrown, options))) throw thrown
      await send()
    })
  } catch (thrown) {
    if (s3CodeOf(thrown) !== 'NoSuchKey') throw thrown
  }
}

async function putWhole(
  server: S3Server,
  target: NewObject,
  bytes: Buffer,
  options: WriteOptions,
): Promise<sdk.HeadObjectOutput> {
  const request = { ...target, Body: bytes, ContentMD5: md5Of(bytes) }
  const put = (conditions: ConditionHeaders): Promise<sdk.PutObjectOutput> =>
    server.client.send(new sdk.PutObjectCommand({ ...request, ...conditions }), {
      abortSignal: options.signal,
    })
  const { ETag, ServerSideEncryption } = await conditionally(server, target, options, put)
  return { ...target, ContentLength: bytes.length, ETag, ServerSideEncryption, LastModified: new Date() }
}

/** Runs a multipart upload, and aborts it after any failure so that its parts cost nothing. */
async function inParts(
  server: S3Server,
  target: NewObject,
  options: Conditions & Cancellable,
  sendParts: (uploadId: string, done: (number: number, etag?: string) => void) => Promise<void>,
): Promise<string | undefined> {
  const { signal } = options
  await checkNow(server, target, options)
  const { UploadId } = await withRetry(DEFAULT_RETRY, signal, () =>
    server.client.send(new sdk.CreateMultipartUploadCommand(target), { abortSignal: signal }),
  )
  const started = { Bucket: target.Bucket, Key: target.Key, UploadId }
  try {
    const Parts: sdk.CompletedPart[] = []
    await sendParts(UploadId!, (PartNumber, ETag) => (Parts[PartNumber - 1] = { PartNumber, ETag }))
    const complete = (conditions: ConditionHeaders): Promise<sdk.CompleteMultipartUploadOutput> => {
      const request = { ...started, ...conditions, MultipartUpload: { Parts } }
      return server.patientClient.send(new sdk.CompleteMultipartUploadCommand(request), {
        abortSignal: signal,
      })
    }
    return (await conditionally(server, target, options, complete)).ETag?.replaceAll('"', '')
  } catch (thrown) {
    const abortSignal = AbortSignal.timeout(ABORT_TIMEOUT_MS)
    // The first failure is the one to report.
    await server.client.send(new sdk.AbortMultipartUploadCommand(started), { abortSignal }).catch(() => {})
    throw thrown
  }
}

/** Sends the request that makes an object appear. */
function conditionally<Result>(
  server: S3Server,
  object: ObjectRef,
  options: Conditions & Cancellable,
  send: (conditions: ConditionHeaders) => Promise<Result>,
): Promise<Result> {
  const { ifAbsent, ifVersion, signal } = options
  return withRetry(DEFAULT_RETRY, signal, async () => {
    // Some S3-compatible servers ignore conditional headers, or reject them.
    if (!server.isAmazon) await checkNow(server, object, options)
    try {
      // Ceph refuses an ETag in quotes.
      return await send({ IfMatch: ifVersion, IfNoneMatch: ifAbsent ? '*' : undefined })
    } catch (thrown) {
      if ((ifAbsent || ifVersion) && (await refusesConditions(server, object, thrown, options)))
        return send({})
      if (statusOf(thrown) === 412 && ifAbsent) throw alreadyExists()
      throw ifVersion && s3CodeOf(thrown) === 'NoSuchKey' ? concurrentChange() : thrown
    }
  })
}

/**
 * Whether a request failed only because it had a condition. Some servers have none. In a versioned bucket, Ceph
 * answers 412 to a correct `If-Match`; whatever is then replaced by mistake stays as an earlier version.
 */
async function refusesConditions(
  server: S3Server,
  { Bucket, Key }: ObjectRef,
  thrown: unknown,
  options: Conditions & Cancellable,
): Promise<boolean> {
  if (statusOf(thrown) === 501) return true
  if (statusOf(thrown) !== 412 || server.isAmazon || !options.ifVersion) return false
  const head = await headObject(server, { Bucket, Key }, options)
  return versionOf(head?.ETag) === options.ifVersion
}

async function checkNow(
  server: S3Server,
  { Bucket, Key }: ObjectRef,
  options: Conditions & Cancellable,
): Promise<void> {
  if (!options.ifAbsent && options.ifVersion === undefined) return
  const head = await headObject(server, { Bucket, Key }, options)
  checkConditions(head && toEntry(Key, head), options)
}

async function* startingWith(first: Part, rest: AsyncIterable<Part>): AsyncGenerator<Part> {
  yield first
  yield* rest
}

function md5Of(bytes: Buffer): string {
  return createHash('md5').update(bytes).digest('base64')
}
