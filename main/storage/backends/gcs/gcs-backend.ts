import { WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import { encodeStrictly } from '../../../base/uri'
import type {
  Backend,
  BackendFeatures,
  Cancellable,
  Chunks,
  Conditions,
  CopyOptions,
  OpenFile,
  Properties,
  ReadOptions,
  RemoveOptions,
  Source,
  WriteOptions,
} from '../../backend'
import { guessContentType } from '../../content-types'
import { alreadyExists, concurrentChange, checkConditions } from '../../errors'
import { folderEntry } from '../../keys'
import { ObjectBackend, withTime, type Listing } from '../cloud/object-backend'
import { openRange } from '../cloud/ranges'
import { hasStatus, ignoreNotFound } from '../cloud/service-errors'
import { replacing, type GoogleApi } from '../google/google-api'
import { upload } from '../google/upload'
import { signLink } from './gcs-links'
import { toEntry, toHeaderFields, type GcsObject, type ObjectPage, type Rewrite } from './gcs-objects'

const MAX_PAGE_SIZE = 1000
/** Keeps each step of a copy between locations well within the time that a request may take. */
const REWRITE_STEP_BYTES = 256 * 1024 ** 2

/** One bucket, through the JSON API. A file's version is its generation. */
export class GcsBackend extends ObjectBackend implements Backend {
  readonly features: BackendFeatures = {
    folders: 'implied',
    conditionalWrites: true,
    conditionalRemovals: true,
    metadata: 'native',
    timePrecisionMs: 1,
    listsWrittenTimes: true,
    hashes: ['crc32c', 'md5'],
  }
  readonly server: string
  /** Only a service account has a key to sign a link with. */
  readonly signedLink: Backend['signedLink']
  readonly #api: GoogleApi
  readonly #bucket: string

  constructor(api: GoogleApi, bucket: string) {
    super()
    const { origin, identity, serviceAccount } = api
    this.#api = api
    this.#bucket = bucket
    this.server = `gcs ${origin} ${identity}`
    if (serviceAccount)
      this.signedLink = async (key, link) => signLink(origin, serviceAccount, `${bucket}/${key}`, link)
  }

  address(key: string): string {
    return `${this.#api.origin}/${this.#bucket}/${key}`
  }

  async read(key: string, options: ReadOptions): Promise<OpenFile> {
    const { signal } = options
    const entry = await this.get(key, options)
    const download = { method: 'GET', path: `/download/storage/v1${this.#pathOf(key)}`, signal }
    const query = { alt: 'media', generation: entry.version }
    // Otherwise an object that is stored with gzip comes unpacked, and matches neither its size nor its hash.
    return openRange(entry, options, (range) =>
      this.#api
        .send({ ...download, query, headers: { range, 'accept-encoding': 'gzip' } })
        .catch((thrown) => {
          throw hasStatus(thrown, 404) ? concurrentChange() : thrown
        }),
    )
  }

  async write(key: string, content: Chunks, options: WriteOptions): Promise<Entry> {
    const { signal, size, contentType = guessContentType(key) } = options
    const resource = {
      name: checkedName(key),
      contentType,
      ...toHeaderFields(options.headers),
      metadata: withTime(options.metadata, options.modifiedAt),
    }
    const object = await upload<GcsObject>(this.#api, content, {
      method: 'POST',
      path: `/upload/storage/v1/b/${this.#bucket}/o`,
      query: { ifGenerationMatch: generationOf(options) },
      resource,
      contentType,
      size,
      signal,
      isRepeatable: true,
      // The service then refuses damaged content, before it replaces anything.
      beforeCommit: (md5) => ({ 'x-goog-hash': `md5=${md5.toString('base64')}` }),
    }).catch(failedWrite(options))
    return toEntry(object)
  }

  async remove(key: string, { signal, ifVersion }: RemoveOptions): Promise<void> {
    const query = { ifGenerationMatch: ifVersion }
    const call = { method: 'DELETE', path: `/storage/v1${this.#pathOf(key)}`, query, signal }
    await (await this.#api.send(call).catch(ignoreNotFound))?.bytes()
  }

  async copy(source: Source, key: string, options: CopyOptions): Promise<Entry> {
    const origin = source.backend as GcsBackend
    const from = await origin.#object(source.key, options)
    const entry = toEntry(from)
    checkConditions(entry, { ifVersion: options.ifSourceVersion })
    const metadata = withTime(entry.metadata, entry.modifiedAt)
    const call = {
      method: 'POST',
      path: `/storage/v1${origin.#pathOf(source.key)}/rewriteTo${this.#pathOf(checkedName(key))}`,
      resource: { contentType: entry.contentType, ...toHeaderFields(entry.headers), metadata },
      signal: options.signal,
    }
    const query = {
      ifSourceGenerationMatch: from.generation,
      ifGenerationMatch: generationOf(options),
      maxBytesRewrittenPerCall: REWRITE_STEP_BYTES,
    }
    for (let rewriteToken: string | undefined; ;) {
      const step = await this.#api
        .call<Rewrite>({ ...call, query: { ...query, rewriteToken } })
        .catch(failedWrite(options))
      options.onProgress?.(Number(step.totalBytesRewritten))
      if (step.done) return toEntry(step.resource!)
      rewriteToken = step.rewriteToken
    }
  }

  async setProperties(
    key: string,
    { contentType, metadata }: Properties,
    { signal }: Cancellable,
  ): Promise<Entry> {
    const current = await this.#object(key, { signal })
    const resource = {
      contentType,
      metadata: replacing(current.metadata, withTime(metadata, toEntry(current).modifiedAt)),
    }
    const query = { ifGenerationMatch: current.generation, ifMetagenerationMatch: current.metageneration }
    const path = `/storage/v1${this.#pathOf(key)}`
    return toEntry(await this.#api.call({ method: 'PATCH', path, query, resource, signal }))
  }

  async close(): Promise<void> {
    this.#api.close()
  }

  protected head(key: string, options: Cancellable): Promise<Entry | undefined> {
    return this.#object(key, options).then(toEntry, ignoreNotFound)
  }

  protected async *pages({
    prefix,
    recursive,
    after,
    limit = MAX_PAGE_SIZE,
    signal,
  }: Listing): AsyncGenerator<Entry[]> {
    const call = { method: 'GET', path: `/storage/v1/b/${this.#bucket}/o`, signal }
    const delimiter = recursive ? undefined : '/'
    const query = { prefix, delimiter, startOffset: after, maxResults: Math.min(limit, MAX_PAGE_SIZE) }
    let pageToken: string | undefined
    do {
      const response = await this.#api.send({ ...call, query: { ...query, pageToken } }).catch(missingBucket)
      const { kind, items = [], prefixes = [], nextPageToken } = await response.json<ObjectPage>()
      if (kind !== 'storage#objects') throw response.unexpected()
      pageToken = nextPageToken
      yield [...items.map(toEntry), ...prefixes.map((folder) => folderEntry(folder))]
    } while (pageToken)
  }

  #object(key: string, { signal }: Cancellable): Promise<GcsObject> {
    return this.#api.call({ method: 'GET', path: `/storage/v1${this.#pathOf(key)}`, signal })
  }

  #pathOf(key: string): string {
    return `/b/${this.#bucket}/o/${encodeStrictly(key)}`
  }
}

function checkedName(key: string): string {
  if (/[\r\n]/.test(key))
    throw new WharfError('bad-input', 'Cloud Storage does not allow a line break in a name')
  return key
}

/** Generation 0 means that there is no such object. */
function generationOf({ ifAbsent, ifVersion }: Conditions): string | undefined {
  return ifAbsent ? '0' : ifVersion
}

function failedWrite({ ifAbsent }: Conditions): (thrown: unknown) => never {
  return (thrown) => {
    if (ifAbsent && hasStatus(thrown, 412)) throw alreadyExists()
    return missingBucket(thrown)
  }
}

function missingBucket(thrown: unknown): never {
  throw hasStatus(thrown, 404) ? new WharfError('not-found', 'the bucket does not exist') : thrown
}
