import { randomUUID } from 'node:crypto'
import { networkInterfaces } from 'node:os'
import type { LoggedRequest, S3ServerInfo, ServedBuckets } from '../../../shared/calls/s3-server'
import { LOG_LENGTH, type ServedRequest } from '../../../shared/s3-server'
import { throttle } from '../../base/throttle'
import { startS3Server, type S3Server, type S3ServerOptions } from '../../s3-server/server'
import { nameOf } from '../../storage/keys'
import type { EngineContext } from '../../base/context'

const ANNOUNCE_INTERVAL_MS = 250
const BUCKETS_SHOWN = 12
const BUCKET_CHANGES = new Set<string | undefined>(['CreateBucket', 'DeleteBucket'])

type Settings = Pick<S3ServerOptions, 'port' | 'accessKey' | 'secretKey'> & {
  location: string
  isPublic: boolean
}

/** An S3 server as the window sees it, with a log of its latest requests. */
export class RunningServer {
  readonly info: S3ServerInfo
  readonly #engine: EngineContext
  readonly #server: S3Server
  #log: LoggedRequest[] = []
  #lastSeq = 0
  readonly #announceLog = throttle(ANNOUNCE_INTERVAL_MS, () =>
    this.#engine.emit('s3Server:logged', { id: this.info.id }),
  )

  static async start(engine: EngineContext, { isPublic, ...settings }: Settings): Promise<RunningServer> {
    const server = await startS3Server({
      ...settings,
      host: isPublic ? '0.0.0.0' : undefined,
      home: engine.home,
      onRequest: (request) => running.#record(request),
      onWarning: (message) => engine.emit('storage:warning', { message }),
    })
    const { endpoint, region, accessKey, secretKey } = server
    const info = {
      id: randomUUID(),
      location: settings.location,
      isPublic,
      networkEndpoint: isPublic ? networkEndpoint(server.port) : undefined,
      endpoint,
      region,
      accessKey,
      secretKey,
    }
    const running: RunningServer = new RunningServer(engine, server, info)
    return running
  }

  private constructor(engine: EngineContext, server: S3Server, info: S3ServerInfo) {
    this.#engine = engine
    this.#server = server
    this.info = info
  }

  async buckets(): Promise<ServedBuckets> {
    const { entries, next } = await this.#server.storage.list()
    const names = entries.flatMap(({ kind, key }) => (kind === 'folder' ? nameOf(key) : []))
    return {
      names: names.slice(0, BUCKETS_SHOWN),
      hasMore: names.length > BUCKETS_SHOWN || next !== undefined,
      hasLooseFiles: entries.some(({ kind, key }) => kind === 'file' && !key.startsWith('.')),
    }
  }

  async addBucket(name: string): Promise<void> {
    await this.#server.createBucket(name)
    this.#engine.emit('s3Server:bucketsChanged', { id: this.info.id })
  }

  logAfter(after: number): LoggedRequest[] {
    return this.#log.filter(({ seq }) => seq > after).slice(-LOG_LENGTH)
  }

  clearLog(): void {
    this.#log = []
  }

  async stop(): Promise<void> {
    await this.#server.close()
    this.#announceLog.cancel()
  }

  #record(request: ServedRequest): void {
    const { id } = this.info
    // Cut now and then, rather than shifted at every request.
    if (this.#log.push({ ...request, seq: ++this.#lastSeq }) > 2 * LOG_LENGTH)
      this.#log = this.#log.slice(-LOG_LENGTH)
    if (BUCKET_CHANGES.has(request.operation) && !request.error)
      this.#engine.emit('s3Server:bucketsChanged', { id })
    this.#announceLog()
  }
}

function networkEndpoint(port: number): string | undefined {
  const addresses = Object.values(networkInterfaces()).flatMap((each) => each ?? [])
  const outward = addresses.find(({ family, internal }) => family === 'IPv4' && !internal)
  return outward && `http://${outward.address}:${port}`
}
