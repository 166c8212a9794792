import { ListBucketsCommand, ListObjectsV2Command, type ListObjectsV2Output } from '@aws-sdk/client-s3'
import { isErrorOfKind, WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import type { ListOptions } from '../../backend'
import { compareKeys, folderEntry, isFolderKey } from '../../keys'
import type { S3Server } from './s3-client'
import { s3CodeOf } from './s3-errors'
import { hashesOf, versionOf } from './s3-objects'

const PAGE_SIZE = 1000

type Request = ListOptions & { prefix: string }

/** Lists a whole server, on which keys start with their bucket's name. */
export async function* listServer(server: S3Server, request: Request): AsyncGenerator<Entry[]> {
  const { prefix, recursive, after = '' } = request
  if (prefix.includes('/'))
    return yield* listBucket(server, prefix.slice(0, prefix.indexOf('/') + 1), request)
  const buckets = (await listBuckets(server, request)).filter(({ key }) => key.startsWith(prefix))
  if (!recursive) return yield buckets
  for (const bucket of buckets) {
    if (compareKeys(bucket.key, after) < 0 && !after.startsWith(bucket.key)) continue
    yield [bucket]
    yield* listBucket(server, bucket.key, { ...request, prefix: bucket.key })
  }
}

async function* listBucket(server: S3Server, bucketKey: string, request: Request): AsyncGenerator<Entry[]> {
  const { prefix, recursive, after, limit = PAGE_SIZE, signal } = request
  let token: string | undefined
  do {
    const command = new ListObjectsV2Command({
      Bucket: bucketKey.slice(0, -1),
      Prefix: prefix.slice(bucketKey.length),
      Delimiter: recursive ? undefined : '/',
      StartAfter: (!token && after?.startsWith(bucketKey) && after.slice(bucketKey.length)) || undefined,
      ContinuationToken: token,
      MaxKeys: Math.min(limit, PAGE_SIZE),
      // XML cannot carry every character that a key can.
      EncodingType: 'url',
    })
    const page = await server.client.send(command, { abortSignal: signal })
    const isStuck = page.IsTruncated && (!page.NextContinuationToken || page.NextContinuationToken === token)
    if (isStuck)
      throw new WharfError('unsupported', 'the server gave a part of the listing, and no way to the rest')
    token = page.IsTruncated ? page.NextContinuationToken : undefined
    yield entriesOf(page, bucketKey).filter(({ key }) => key !== prefix || !isFolderKey(key))
  } while (token)
}

export function entriesOf(page: ListObjectsV2Output, bucketKey: string): Entry[] {
  const keyOf = (text: string = ''): string =>
    bucketKey + (page.EncodingType === 'url' ? decodeURIComponent(text.replaceAll('+', ' ')) : text)
  const objects = (page.Contents ?? []).map(({ Key, Size = 0, LastModified, ETag }): Entry => {
    const key = keyOf(Key)
    const modifiedAt = LastModified?.getTime() ?? 0
    if (isFolderKey(key)) return { ...folderEntry(key, modifiedAt), size: Size }
    return { key, kind: 'file', size: Size, modifiedAt, version: versionOf(ETag), hashes: hashesOf(ETag) }
  })
  const folders = (page.CommonPrefixes ?? []).map(({ Prefix }) => folderEntry(keyOf(Prefix)))
  return [...objects, ...folders].sort((a, b) => compareKeys(a.key, b.key))
}

async function listBuckets(server: S3Server, { signal }: Request): Promise<Entry[]> {
  const buckets: Entry[] = []
  let token: string | undefined
  do {
    const page = await server.client
      .send(new ListBucketsCommand({ ContinuationToken: token }), { abortSignal: signal })
      .catch((thrown) => {
        if (!isErrorOfKind(thrown, 'denied') || s3CodeOf(thrown) !== 'AccessDenied') throw thrown
        throw new WharfError('denied', 'these keys may not list buckets; name a bucket', { cause: thrown })
      })
    for (const { Name, CreationDate } of page.Buckets ?? [])
      buckets.push(folderEntry(`${Name}/`, CreationDate?.getTime()))
    token = page.ContinuationToken
  } while (token)
  return buckets.sort((a, b) => compareKeys(a.key, b.key))
}
