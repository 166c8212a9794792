import type { IncomingHttpHeaders } from 'node:http'
import { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { WharfError } from '../../../../shared/errors'
import type { Entry } from '../../../../shared/storage'
import type {
  Backend,
  BackendFeatures,
  Cancellable,
  Chunks,
  CopyOptions,
  OpenFile,
  Properties,
  ReadOptions,
  RemoveOptions,
  Source,
  WriteOptions,
} from '../../backend'
import { CONTENT_HEADER_NAMES } from '../../content-headers'
import { checkConditions } from '../../errors'
import type { HttpRequest } from '../cloud/http-client'
import { ObjectBackend, type Listing } from '../cloud/object-backend'
import { rangeHeader } from '../cloud/ranges'
import { hasStatus, ignoreNotFound } from '../cloud/service-errors'
import type { Account } from './azure-account'
import { conditionHeaders, entryOfHeaders, metadataHeaders } from './azure-blobs'
import { Container } from './azure-container'
import { BlobLister } from './azure-list'
import { blobSas } from './azure-signing'
import { upload } from './azure-upload'

const COPY_POLL_MS = 500
/** Setting any one of a blob's properties clears those that are left out. */
const PROPERTIES = [...CONTENT_HEADER_NAMES, 'content-md5']

/** One container of block blobs. */
export class AzureBackend extends ObjectBackend implements Backend {
  readonly features: BackendFeatures = {
    folders: 'implied',
    conditionalWrites: true,
    conditionalRemovals: true,
    metadata: 'native',
    timePrecisionMs: 1,
    listsWrittenTimes: true,
    hashes: ['md5'],
  }
  readonly server: string
  /** Only the account's key can sign a link. */
  readonly signedLink: Backend['signedLink']
  readonly #container: Container
  readonly #lister: BlobLister

  constructor(account: Account, timeoutSeconds: number) {
    super()
    const container = new Container(account, timeoutSeconds)
    const { key } = account
    this.#container = container
    this.#lister = new BlobLister(container)
    this.server = `azure ${account.endpoint} ${key ? 'key' : 'token'}`
    if (key)
      this.signedLink = async (blob, link) =>
        `${container.url(blob)}?${blobSas({ ...account, key }, blob, link)}`
  }

  address(key: string): string {
    return `${this.#container.addressOf('')}/${key}`
  }

  async read(key: string, { start = 0, end, ifVersion, signal }: ReadOptions): Promise<OpenFile> {
    const headers = { 'x-ms-range': rangeHeader(start, end), ...conditionHeaders({ ifVersion }) }
    const download = { method: 'GET', url: this.#container.url(key), headers, signal }
    try {
      if (start < (end ?? Infinity)) {
        const response = await this.#container.http.send(download)
        return { entry: entryOfHeaders(key, response.headers), stream: response.stream() }
      }
    } catch (thrown) {
      if (!hasStatus(thrown, 416)) throw thrown
    }
    // The range is empty, which HTTP cannot ask for.
    const entry = await this.get(key, { signal })
    checkConditions(entry, { ifVersion })
    return { entry, stream: Readable.from([]) }
  }

  write(key: string, content: Chunks, options: WriteOptions): Promise<Entry> {
    return upload(this.#container, key, content, options)
  }

  async remove(key: string, { signal, ifVersion }: RemoveOptions): Promise<void> {
    await this.#request('DELETE', key, { signal, headers: conditionHeaders({ ifVersion }) }).catch(
      ignoreNotFound,
    )
  }

  /** The root's folder is the container. */
  override async mkdir(key: string, { signal }: Cancellable): Promise<void> {
    try {
      await super.mkdir(key, { signal })
    } catch (thrown) {
      if (!hasStatus(thrown, 404)) throw thrown
      await this.#request('PUT', '', { signal }, { restype: 'container' })
      await super.mkdir(key, { signal })
    }
  }

  /** A copy on the server empties its destination when it starts, so it is used only for a new name. */
  async copy(source: Source, key: string, options: CopyOptions): Promise<Entry | undefined> {
    const { signal } = options
    const origin = source.backend as AzureBackend
    // A copy shows its source's address to whoever can read it, and that address would hold the token.
    if (origin.#container.token) return undefined
    const from = await origin.get(source.key, options)
    checkConditions(from, { ifVersion: options.ifSourceVersion })
    if (options.ifVersion !== undefined || (await this.head(key, options))) return undefined
    const headers = {
      'x-ms-copy-source': origin.#container.url(source.key),
      'x-ms-source-if-match': `"${from.version}"`,
      ...metadataHeaders(from.metadata, from.modifiedAt),
      ...conditionHeaders({ ifAbsent: true }),
    }
    const begun = await this.#request('PUT', key, { headers, signal }).catch((thrown) => {
      // The source or destination has changed, or the request is not allowed. A streamed copy handles or reports
      // each case.
      if (!hasStatus(thrown, 403, 409, 412)) throw thrown
    })
    if (!begun) return undefined
    const copy = await this.#finishCopy(key, signal)
    options.onProgress?.(copy.size)
    return copy
  }

  async setProperties(
    key: string,
    { contentType, metadata }: Properties,
    { signal }: Cancellable,
  ): Promise<Entry> {
    const current = await this.#request('HEAD', key, { signal })
    const { modifiedAt } = entryOfHeaders(key, current)
    const headers = { ...metadataHeaders(metadata, modifiedAt), 'if-match': current.etag }
    const { etag } = await this.#request('PUT', key, { headers, signal }, { comp: 'metadata' })
    if (contentType !== undefined) {
      const kept = Object.fromEntries(
        PROPERTIES.map((name) => [`x-ms-blob-${name}`, current[name]?.toString()]),
      )
      const properties = { ...kept, 'x-ms-blob-content-type': contentType, 'if-match': etag }
      await this.#request('PUT', key, { headers: properties, signal }, { comp: 'properties' })
    }
    return this.get(key, { signal })
  }

  async close(): Promise<void> {
    this.#container.http.close()
  }

  protected async head(key: string, { signal }: Cancellable): Promise<Entry | undefined> {
    const headers = await this.#request('HEAD', key, { signal }).catch(ignoreNotFound)
    return headers && entryOfHeaders(key, headers)
  }

  protected pages(listing: Listing): AsyncIterable<Entry[]> {
    return this.#lister.pages(listing)
  }

  /** Waits for a copy, and removes what there is of one that fails or is cancelled. */
  async #finishCopy(key: string, signal: AbortSignal | undefined): Promise<Entry> {
    for (;;) {
      const headers = await this.#request('HEAD', key, {})
      const status = headers['x-ms-copy-status'] ?? 'success'
      if (status === 'success') return entryOfHeaders(key, headers)
      if (status !== 'pending' || signal?.aborted) {
        await this.remove(key, {})
        throw new WharfError(
          'unavailable',
          `the copy did not finish (${headers['x-ms-copy-status-description'] ?? status})`,
        )
      }
      await sleep(COPY_POLL_MS)
    }
  }

  #request(
    method: string,
    key: string,
    request: Pick<HttpRequest, 'headers' | 'signal'>,
    query?: Record<string, string>,
  ): Promise<IncomingHttpHeaders> {
    return this.#container.http.headersOf({ ...request, method, url: this.#container.url(key, query) })
  }
}
