import { createHash } from 'node:crypto'
import { serveParent } from '../base/workers'

const hash = createHash('md5')

const methods = {
  update: (bytes: Uint8Array): void => void hash.update(bytes),
  digest: (): string => hash.digest('hex'),
}

export type Md5Worker = typeof methods

serveParent(methods)
