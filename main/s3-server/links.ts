import { WharfError } from '../../shared/errors'
import type { LinkOptions } from '../storage/backend'
import { errorAt, notAFile } from '../storage/errors'
import { isFolderKey } from '../storage/keys'
import type { Storage } from '../storage/storage'
import { LONGEST_LINK_SECONDS, presign, type Keys } from './auth/signature'
import { runningServers } from './runtime-folder'

const DEFAULT_LINK_SECONDS = 3600

/** A link for a storage that cannot sign its own. It works while the S3 server that it names runs. */
export async function linkThroughServer(
  storage: Storage,
  key: string,
  options: Partial<LinkOptions> & { home: string },
): Promise<string> {
  if (isFolderKey(key)) throw errorAt(storage.locationOf(key), notAFile())
  const address = storage.address(key)
  // A file at the very top of a served folder is in no bucket.
  const server = runningServers(options.home).find(
    (each) => address.startsWith(each.address) && address.includes('/', each.address.length),
  )
  if (server) return signLink(server.endpoint, server.linkKeys, address.slice(server.address.length), options)
  const advice =
    'a link to it needs a running S3 server. Serve the folder above the one that holds it, ' +
    'with "Serve as S3" or wharf s3-server'
  throw errorAt(storage.locationOf(key), new WharfError('unsupported', advice))
}

export function signLink(
  endpoint: string,
  keys: Keys,
  bucketAndKey: string,
  { method = 'GET', expiresInSeconds = DEFAULT_LINK_SECONDS }: Partial<LinkOptions>,
): string {
  if (expiresInSeconds > LONGEST_LINK_SECONDS)
    throw new WharfError('limit', 'An S3 link lasts 7 days at most.')
  if (!/^[^/]+\/./s.test(bucketAndKey)) throw new WharfError('usage', 'A link is to BUCKET/KEY.')
  return presign(endpoint, keys, bucketAndKey, { method, expiresInSeconds })
}
