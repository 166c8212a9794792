import { once } from 'node:events'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import { WharfError } from '../../shared/errors'
import { listeningUrl } from '../../shared/hosts'
import type { S3Access, ServedRequest } from '../../shared/s3-server'
import { listen, LOOPBACK } from '../base/listen'
import type { LinkOptions } from '../storage/backend'
import { MemoryBackend } from '../storage/backends/memory/memory-backend'
import { openFolder } from '../storage/locations'
import { Storage } from '../storage/storage'
import { REGION, type Keys } from './auth/signature'
import { S3Error } from './errors'
import { handleRequest, type Service } from './handle-request'
import { chooseKeys, randomKeys } from './access-keys'
import { signLink } from './links'
import { ensureBucket } from './operations/buckets'
import { ObjectStore } from './store/object-store'
import { Uploads } from './store/uploads'
import { RuntimeFolder } from './runtime-folder'

/** A connection on which nothing moves for this long is closed. */
const SILENCE_MS = 120_000

export interface S3ServerOptions extends Partial<Keys> {
  /** A folder, as a location or as an open storage, which stays yours to close. Memory when absent. */
  location?: string | Storage
  /** Any free one when absent. */
  port?: number
  /** Loopback when absent. */
  host?: string
  /** Buckets to make, if they are missing. */
  buckets?: string[]
  /** Wharf's data folder. With it, `wharf link` finds this server, and parts of uploads wait there. */
  home?: string
  onRequest?(request: ServedRequest): void
  onWarning?(message: string): void
}

export interface S3Server extends S3Access {
  port: number
  /** What is served. Its keys are `BUCKET/KEY`. */
  storage: Storage
  /** For `new S3Client(...)` of `@aws-sdk/client-s3`. */
  clientConfig: {
    endpoint: string
    region: string
    forcePathStyle: true
    credentials: { accessKeyId: string; secretAccessKey: string }
  }
  /** Makes a bucket, unless it exists. */
  createBucket(name: string): Promise<void>
  /** A URL with which anyone can get or put `BUCKET/KEY` until it expires, by default in an hour. */
  signedLink(bucketAndKey: string, options?: Partial<LinkOptions>): string
  /** Cuts off requests under way, which leaves their objects as they were, and drops unfinished uploads. */
  close(): Promise<void>
}

/** Serves a storage over the S3 protocol. Each top-level folder is a bucket. */
export async function startS3Server(options: S3ServerOptions = {}): Promise<S3Server> {
  const { location } = options
  const host = options.host || LOOPBACK
  const keys = chooseKeys(options)
  const linkKeys = randomKeys()
  const cleanUps: (() => Promise<void>)[] = []
  let closing: Promise<void> | undefined
  const cleanUp = async (): Promise<void> => {
    for (const step of cleanUps.reverse()) await step()
  }
  try {
    const storage = await openServed(options)
    if (storage !== location) cleanUps.push(() => storage.close())
    const store = new ObjectStore(storage)
    for (const name of options.buckets ?? []) await createBucket(store, name)
    // Fails now, rather than at every request, for a mistyped folder or a connection that is down.
    await storage.list({ limit: 1 })
    const workspace = new RuntimeFolder(options.home)
    cleanUps.push(() => workspace.remove())

    const secrets = new Map([keys, linkKeys].map(({ accessKey, secretKey }) => [accessKey, secretKey]))
    const service = {
      store,
      uploads: new Uploads(workspace.path),
      secrets,
      linkAccessKey: linkKeys.accessKey,
    }
    const { server, stop } = createHttpServer(service, options.onRequest)
    const port = await listen(server, options.port ?? 0, host)
    cleanUps.push(stop)

    const endpoint = listeningUrl(host, port)
    if (options.home !== undefined) workspace.announce({ endpoint, address: storage.address(), linkKeys })
    const credentials = { accessKeyId: keys.accessKey, secretAccessKey: keys.secretKey }
    return {
      ...keys,
      endpoint,
      port,
      region: REGION,
      storage,
      clientConfig: { endpoint, region: REGION, forcePathStyle: true, credentials },
      createBucket: (name) => createBucket(store, name),
      signedLink: (bucketAndKey, link = {}) => signLink(endpoint, keys, bucketAndKey, link),
      close: () => (closing ??= cleanUp()),
    }
  } catch (thrown) {
    await cleanUp()
    throw thrown
  }
}

async function openServed({ location, home, onWarning }: S3ServerOptions): Promise<Storage> {
  if (typeof location === 'string') return openFolder(location, { home, onWarning })
  return location ?? new Storage(new MemoryBackend(), { location: 'memory:' })
}

async function createBucket(store: ObjectStore, name: string): Promise<void> {
  await ensureBucket(store, name).catch((thrown) => {
    throw thrown instanceof S3Error ? new WharfError('usage', `${name}: ${thrown.message}`) : thrown
  })
}

function createHttpServer(
  service: Service,
  onRequest: S3ServerOptions['onRequest'],
): { server: Server; stop(): Promise<void> } {
  const underWay = new Set<Promise<unknown>>()
  const handle = (message: IncomingMessage, response: ServerResponse): void => {
    const handling = handleRequest(service, message, response)
    underWay.add(handling)
    void handling.finally(() => underWay.delete(handling)).then(onRequest)
  }
  // An upload may take any time, as long as it moves.
  const server = createServer({ requestTimeout: 0, headersTimeout: SILENCE_MS }, handle)
  server.on('checkContinue', handle).setTimeout(SILENCE_MS)
  server.keepAliveTimeout = SILENCE_MS
  const stop = async (): Promise<void> => {
    const closed = once(server, 'close')
    server.close()
    server.closeAllConnections()
    await Promise.all([closed, ...underWay])
  }
  return { server, stop }
}
