import { Readable } from 'node:stream'
import * as sdk from '@aws-sdk/client-s3'
import { isErrorOfKind, WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import type {
  Backend,
  BackendFeatures,
  Cancellable,
  Chunks,
  CopyOptions,
  LinkOptions,
  ListOptions,
  OpenFile,
  Properties,
  ReadOptions,
  RemoveOptions,
  Source,
  WriteOptions,
} from '../../backend'
import { checkConditions, notEmpty, notFound } from '../../errors'
import { asFolderKey, folderEntry, isFolderKey, isUnsafeKey } from '../../keys'
import { forEachParallel } from '../../parallel'
import type { S3Server } from './s3-client'
import { s3CodeOf } from './s3-errors'
import { entriesOf, listServer } from './s3-list'
import { toEntry, toHeaderFields, toHeaders, type ObjectRef } from './s3-objects'
import { download } from './s3-download'
import { copyObject, deleteObject, headObject, upload } from './s3-upload'

const LONGEST_LINK_SECONDS = 7 * 24 * 3600
const PARALLEL_REMOVALS = 16
/** XML loses these, so such keys are removed one by one. */
const UNSAFE_IN_XML = /\p{Cc}|^\s|\s$/u

/** One bucket, or else a whole server, whose top-level folders are its buckets. */
export class S3Backend implements Backend {
  readonly features: BackendFeatures = {
    folders: 'implied',
    conditionalWrites: true,
    metadata: 'native',
    timePrecisionMs: 1,
    listsWrittenTimes: false,
    hashes: ['md5'],
  }
  readonly server: string
  readonly rootHoldsBuckets: boolean
  readonly #s3: S3Server
  /** The bucket, with any prefix in it, as a folder of the server. */
  readonly #base: string

  constructor(s3: S3Server, bucket: string = '') {
    this.#s3 = s3
    this.#base = asFolderKey(bucket.replace(/^(?:s3:)?\/+/, ''))
    this.server = s3.identity
    // Other servers may take the condition and ignore it, as Ceph does.
    this.features.conditionalRemovals = s3.isAmazon
    this.rootHoldsBuckets = this.#base === ''
  }

  address(key: string): string {
    return `s3://${this.#s3.host}/${this.#base}${key}`
  }

  async stat(key: string, options: Cancellable): Promise<Entry | undefined> {
    const object = this.#locate(key)
    if (object.Bucket === '') return folderEntry(key)
    if (!isFolderKey(key)) {
      const head = object.Key === '' ? undefined : await headObject(this.#s3, object, options)
      return head && toEntry(key, head)
    }
    try {
      const request = { Bucket: object.Bucket, Prefix: object.Key, MaxKeys: 1, EncodingType: 'url' as const }
      const page = await this.#s3.client.send(new sdk.ListObjectsV2Command(request), {
        abortSignal: options.signal,
      })
      const [first] = entriesOf(page, `${object.Bucket}/`)
      if (first?.key === this.#base + key) return { ...folderEntry(key), size: first.size }
      return key === '' || object.Key === '' || first || page.IsTruncated ? folderEntry(key) : undefined
    } catch (thrown) {
      if (s3CodeOf(thrown) === 'NoSuchBucket' && this.#base === '') return undefined
      throw thrown
    }
  }

  async *list(options: ListOptions & { prefix: string }): AsyncGenerator<Entry[]> {
    const base = this.#base
    checkHasBucket(base + options.prefix)
    const request = {
      ...options,
      prefix: base + options.prefix,
      after: options.after && base + options.after,
    }
    for await (const batch of listServer(this.#s3, request)) {
      yield batch.map((entry) => ({ ...entry, key: entry.key.slice(base.length) }))
    }
  }

  async read(key: string, options: ReadOptions): Promise<OpenFile> {
    const opened = await download(this.#s3, key, this.#locateFile(key), options)
    if (opened) return opened
    const { entry } = await this.#head(key, options.ifVersion, options)
    return { entry, stream: Readable.from([]) }
  }

  async write(key: string, content: Chunks, options: WriteOptions): Promise<Entry> {
    return toEntry(key, await upload(this.#s3, this.#locateFile(key), content, options))
  }

  remove(key: string, options: RemoveOptions): Promise<void> {
    return deleteObject(this.#s3, this.#locateFile(key), options)
  }

  async removeMany(keys: string[], options: Cancellable): Promise<void> {
    const Bucket = this.#locate(keys[0] ?? '').Bucket
    const Objects = keys
      .map((key) => this.#locate(key))
      .flatMap((object) =>
        object.Bucket === Bucket && !UNSAFE_IN_XML.test(object.Key) ? { Key: object.Key } : [],
      )
    const command = new sdk.DeleteObjectsCommand({ Bucket, Delete: { Objects } })
    // Whatever the batch leaves, for any reason, is tried singly, and so fails with its own cause.
    const result =
      Objects.length > 1 || Objects.some(({ Key }) => isUnsafeKey(Key))
        ? await this.#s3.client.send(command, { abortSignal: options.signal }).catch(() => undefined)
        : undefined
    const removed = new Set(result?.Deleted?.map(({ Key }) => `${Bucket}/${Key}`))
    // In the path of a request, a proxy could take `a/../b` for `b`.
    const left = keys.filter((key) => !removed.has(this.#base + key) && !isUnsafeKey(key))
    await forEachParallel(left, PARALLEL_REMOVALS, (key) => this.remove(key, options))
  }

  async mkdir(key: string, options: Cancellable): Promise<void> {
    const object = this.#locate(key)
    if (object.Bucket === '') return
    if (object.Key === '') return this.#makeBucket(object.Bucket, options)
    const marker = { ...options, contentType: 'application/x-directory' }
    await upload(this.#s3, object, Buffer.alloc(0), marker).catch(async (thrown) => {
      if (s3CodeOf(thrown) !== 'NoSuchBucket') throw thrown
      await this.#makeBucket(object.Bucket, options)
      await upload(this.#s3, object, Buffer.alloc(0), marker)
    })
  }

  async rmdir(key: string, options: Cancellable): Promise<void> {
    const { Bucket, Key } = this.#locate(key)
    try {
      for await (const batch of this.list({ ...options, prefix: key, limit: 2 })) {
        if (batch.length > 0) throw notEmpty()
      }
      if (Key !== '') return await this.remove(key, options)
      if (key !== '')
        await this.#s3.client.send(new sdk.DeleteBucketCommand({ Bucket }), { abortSignal: options.signal })
    } catch (thrown) {
      if (!isErrorOfKind(thrown, 'not-found')) throw thrown
    }
  }

  async copy(source: Source, key: string, options: CopyOptions): Promise<Entry | undefined> {
    const from = await (source.backend as S3Backend).#head(source.key, options.ifSourceVersion, options)
    try {
      return await this.#copyFrom(from, key, {}, options)
    } catch (thrown) {
      // Some servers cannot copy at all, or cannot find a source with an unusual name.
      if (isErrorOfKind(thrown, 'unsupported') || s3CodeOf(thrown) === 'NoSuchKey') return undefined
      throw thrown
    }
  }

  async setProperties(
    key: string,
    { contentType, metadata = {} }: Properties,
    options: Cancellable,
  ): Promise<Entry> {
    return this.#copyFrom(await this.#head(key, undefined, options), key, { contentType, metadata }, options)
  }

  async signedLink(key: string, { method, expiresInSeconds }: LinkOptions): Promise<string> {
    if (expiresInSeconds > LONGEST_LINK_SECONDS)
      throw new WharfError('limit', 'an S3 link lasts 7 days at most')
    const { getSignedUrl } = await import('@aws-sdk/s3-request-presigner')
    const object = this.#locateFile(key)
    const options = { expiresIn: expiresInSeconds }
    if (method === 'PUT') return getSignedUrl(this.#s3.client, new sdk.PutObjectCommand(object), options)
    return getSignedUrl(this.#s3.client, new sdk.GetObjectCommand(object), options)
  }

  async close(): Promise<void> {
    this.#s3.client.destroy()
    this.#s3.patientClient.destroy()
  }

  async #copyFrom(
    { head, entry }: Found,
    key: string,
    changes: Properties,
    options: CopyOptions,
  ): Promise<Entry> {
    const target = {
      ...this.#locateFile(key),
      ...toHeaderFields(entry.headers),
      StorageClass: head.StorageClass,
      ...(head.SSEKMSKeyId && {
        ServerSideEncryption: head.ServerSideEncryption,
        SSEKMSKeyId: head.SSEKMSKeyId,
      }),
      ContentType: changes.contentType ?? entry.contentType,
      Metadata: toHeaders({ ...entry, metadata: changes.metadata ?? entry.metadata, md5: entry.hashes?.md5 }),
    }
    await copyObject(this.#s3, head, target, options)
    return (await this.#head(key, undefined, {})).entry
  }

  async #head(key: string, ifVersion: string | undefined, options: Cancellable): Promise<Found> {
    const object = this.#locateFile(key)
    const head = await headObject(this.#s3, object, options)
    if (!head) throw notFound()
    const entry = toEntry(key, head)
    checkConditions(entry, { ifVersion })
    return { head: { ...head, ...object }, entry }
  }

  async #makeBucket(Bucket: string, { signal }: Cancellable): Promise<void> {
    const { client, region, isAmazon } = this.#s3
    try {
      await client.send(new sdk.HeadBucketCommand({ Bucket }), { abortSignal: signal })
    } catch {
      const LocationConstraint = region as sdk.BucketLocationConstraint
      const CreateBucketConfiguration =
        isAmazon && region !== 'us-east-1' ? { LocationConstraint } : undefined
      await client.send(new sdk.CreateBucketCommand({ Bucket, CreateBucketConfiguration }), {
        abortSignal: signal,
      })
    }
  }

  #locate(key: string): ObjectRef {
    checkHasBucket(this.#base + key)
    const [Bucket = '', ...names] = (this.#base + key).split('/')
    return { Bucket, Key: names.join('/') }
  }

  #locateFile(key: string): ObjectRef {
    const object = this.#locate(key)
    if (object.Key === '')
      throw new WharfError('bad-input', 'this names a bucket, and a file must be inside one')
    return object
  }
}

/** As in `s3://$BUCKET/key` when the variable is not set. */
function checkHasBucket(path: string): void {
  if (path.startsWith('/')) throw new WharfError('bad-input', "the bucket's name is empty")
}

interface Found {
  head: ObjectRef & sdk.HeadObjectOutput
  entry: Entry
}
