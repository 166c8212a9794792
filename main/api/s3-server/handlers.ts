import type { s3ServerCalls } from '../../../shared/calls/s3-server'
import { WharfError } from '../../../shared/errors'
import type { EngineContext } from '../../base/context'
import type { Handlers } from '../handler-types'
import type { RunningServer } from './running-server'

export function s3ServerHandlers(engine: EngineContext): Handlers<typeof s3ServerCalls> {
  const servers = new Map<string, RunningServer>()
  const all = (): RunningServer[] => [...servers.values()]
  const find = (id: string): RunningServer => {
    const server = servers.get(id)
    if (!server) throw new WharfError('not-found', 'That S3 server is no longer running.')
    return server
  }
  engine.warnBeforeQuit(() =>
    servers.size > 0
      ? `Serving ${all()
          .map(({ info }) => info.location)
          .join(', ')} as S3`
      : undefined,
  )
  engine.onClose(async () => void (await Promise.allSettled(all().map((server) => server.stop()))))

  return {
    's3Server:list': () => all().map(({ info }) => info),
    async 's3Server:start'(settings) {
      const { RunningServer } = await import('./running-server')
      const server = await RunningServer.start(engine, settings)
      servers.set(server.info.id, server)
      engine.emit('s3Server:changed', null)
      return server.info
    },
    async 's3Server:stop'({ id }) {
      const server = find(id)
      servers.delete(id)
      await server.stop().finally(() => engine.emit('s3Server:changed', null))
    },
    's3Server:buckets': ({ id }) => find(id).buckets(),
    's3Server:addBucket': ({ id, name }) => find(id).addBucket(name),
    's3Server:log': ({ id, after }) => find(id).logAfter(after),
    's3Server:clearLog': ({ id }) => find(id).clearLog(),
  }
}
