import { serveParent } from '../../base/workers'
import { specChanges } from './spec-changes'

export type WritingWorker = typeof specChanges

serveParent(specChanges)
