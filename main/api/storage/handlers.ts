import type { storageCalls } from '../../../shared/calls/storage'
import type { EngineContext } from '../../base/context'
import type { Handlers } from '../handler-types'
import type { ConnectionService } from './connections'
import type { FileActions } from '../../storage/browse/file-actions'
import type { Listings } from '../../storage/browse/listings'
import type { TransferQueue } from '../../storage/browse/transfer-queue'

export function storageHandlers(engine: EngineContext): Handlers<typeof storageCalls> {
  const connections = async (): Promise<ConnectionService> =>
    (await import('./connections')).connectionService(engine)
  const listings = async (): Promise<Listings> =>
    (await import('../../storage/browse/listings')).listings(engine)
  const files = async (): Promise<FileActions> =>
    (await import('../../storage/browse/file-actions')).fileActions(engine)
  const queue = async (): Promise<TransferQueue> =>
    (await import('../../storage/browse/transfer-queue')).transferQueue(engine)

  return {
    'connections:list': async () => (await connections()).list(),
    'connections:options': async () => (await connections()).options(),
    'connections:test': async (draft) => (await connections()).test(draft),
    'connections:save': async (draft) => (await connections()).save(draft),
    'connections:remove': async ({ name }) => (await connections()).remove(name),

    'storage:rows': async (request) => (await listings()).of(request).rows(request),
    'storage:locate': async (request) => (await listings()).of(request).locate(request, request.keys),
    'storage:seek': async (request) => (await listings()).of(request).seek(request, request.text),
    'storage:refresh': async ({ id }) => (await listings()).refresh(id),
    'storage:close': async ({ id }) => (await listings()).close(id),

    'storage:resolve': async ({ location }) => (await files()).resolve(location),
    'storage:exists': async (item) => (await files()).find(item),
    'storage:stat': async (item) => (await files()).stat(item),
    'storage:preview': async ({ bytes, ...item }) => (await files()).preview(item, bytes),
    'storage:mkdir': async ({ folder, name }) => (await files()).mkdir(folder, name),
    'storage:rename': async ({ name, ...item }) => (await files()).rename(item, name),
    'storage:delete': async ({ folder, keys, forGood }) => (await files()).delete(folder, keys, forGood),
    'storage:setProperties': async ({ contentType, metadata, ...item }) =>
      (await files()).setProperties(item, { contentType, metadata }),
    async 'storage:link'({ folder, key, ...options }) {
      const { openFolders } = await import('../../storage/browse/open-folders')
      const { signedLink } = await import('../../workflows/signed-link')
      return openFolders(engine).use(folder, (storage) =>
        signedLink(storage, key, { ...options, home: engine.home }),
      )
    },

    'transfers:list': async () => (await queue()).list(),
    'transfers:add': async (request) => (await queue()).add(request),
    'transfers:cancel': async ({ ids }) => (await queue()).cancel(ids),
    'transfers:retry': async ({ ids }) => (await queue()).retry(ids),
    'transfers:clear': async ({ ids }) => (await queue()).clear(ids),
  }
}
