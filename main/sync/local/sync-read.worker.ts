import { serveParent } from '../../base/workers'
import { compareBatch } from './compare-batch'
import { readPlainFolder } from './read-folder'

const methods = { compareBatch, readPlainFolder, hasStarted: (): boolean => true }
export type ReadWorker = typeof methods

serveParent(methods)
