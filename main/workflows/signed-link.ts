import type { LinkOptions } from '../storage/backend'
import type { Storage } from '../storage/storage'

/** A link from the storage itself, or else through a running S3 server of Wharf's that serves the file. */
export async function signedLink(
  storage: Storage,
  key: string,
  options: LinkOptions & { home: string },
): Promise<string> {
  if (storage.features.signedLinks) return storage.signedLink(key, options)
  return (await import('../s3-server/links')).linkThroughServer(storage, key, options)
}
