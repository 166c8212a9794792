import { isErrorOfKind } from '../../../shared/errors'
import { nameOf } from '../../storage/keys'
import { REGION } from '../auth/signature'
import { S3Error } from '../errors'
import type { ObjectStore } from '../store/object-store'
import { isoTime, NO_CONTENT, OWNER, xmlReply, type Call, type Reply } from './operation'

const BUCKET_NAME = /^(?!.*\.\.)(?!(?:\d+\.){3}\d+$)[a-z\d][a-z\d.-]{1,61}[a-z\d]$/
const MAX_BUCKETS_A_PAGE = 10_000

export async function listBuckets({ request, store, signal }: Call): Promise<Reply> {
  const prefix = request.parameter('prefix')
  const limit = request.count('max-buckets') || MAX_BUCKETS_A_PAGE
  const token = request.parameter('continuation-token')
  const buckets: { Name: string; CreationDate: string }[] = []
  let ContinuationToken: string | undefined
  for await (const { key, kind, modifiedAt } of store.storage.entries({
    after: token && `${token}/`,
    signal,
  })) {
    if (kind !== 'folder' || !store.canHold(key) || !key.startsWith(prefix ?? '')) continue
    if (buckets.length === limit) {
      ContinuationToken = buckets.at(-1)!.Name
      break
    }
    buckets.push({ Name: nameOf(key), CreationDate: isoTime(modifiedAt) })
  }
  const content = { Owner: OWNER, Buckets: { Bucket: buckets }, Prefix: prefix, ContinuationToken }
  return xmlReply('ListAllMyBucketsResult', content)
}

/** As in S3's first region, making a bucket that exists succeeds and changes nothing. */
export async function createBucket({ request: { bucket }, store }: Call): Promise<Reply> {
  await ensureBucket(store, bucket)
  return { headers: { location: `/${encodeURIComponent(bucket)}` } }
}

/** A folder is served whatever its name, but a new bucket's name must be one that S3 allows. */
export async function ensureBucket(store: ObjectStore, bucket: string): Promise<void> {
  if (!bucket.includes('/') && (await store.hasBucket(bucket))) return
  if (!BUCKET_NAME.test(bucket)) throw new S3Error('InvalidBucketName')
  await store.storage.mkdir(bucket).catch((thrown) => {
    const isTaken = isErrorOfKind(thrown, 'conflict') || isErrorOfKind(thrown, 'already-exists')
    throw isTaken ? new S3Error('BucketAlreadyExists') : thrown
  })
  await store.storage.flush()
}

export async function headBucket({ request, store }: Call): Promise<Reply> {
  await store.requireBucket(request.bucket)
  return { headers: { 'x-amz-bucket-region': REGION } }
}

export async function deleteBucket({ request: { bucket }, store, uploads }: Call): Promise<Reply> {
  await store.requireBucket(bucket)
  if (!(await store.folders.removeIfEmpty(`${bucket}/`))) throw new S3Error('BucketNotEmpty')
  await Promise.allSettled(uploads.inBucket(bucket).map((upload) => uploads.abort(upload)))
  await store.storage.flush()
  return NO_CONTENT
}

/** Empty, which is how S3 names its first region. */
export async function getBucketLocation({ request, store }: Call): Promise<Reply> {
  await store.requireBucket(request.bucket)
  return xmlReply('LocationConstraint', '')
}

/** Never versioned. rclone asks before it empties a bucket. */
export async function getBucketVersioning({ request, store }: Call): Promise<Reply> {
  await store.requireBucket(request.bucket)
  return xmlReply('VersioningConfiguration', '')
}
