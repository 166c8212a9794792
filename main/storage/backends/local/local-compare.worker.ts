import { serveParent } from '../../../base/workers'
import { compareBatch } from './compare-batch'

const methods = { compareBatch, hasStarted: (): boolean => true }
export type CompareWorker = typeof methods

serveParent(methods)
