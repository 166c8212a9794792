import { serveParent } from '../../../base/workers'
import { copyBatch } from './copy-batch'

export type CopyWorker = { copyBatch: typeof copyBatch }

serveParent({ copyBatch } satisfies CopyWorker)
