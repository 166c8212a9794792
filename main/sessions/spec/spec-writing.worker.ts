import { workerData } from 'node:worker_threads'
import type { Side } from '../../../shared/merge/structured'
import { withDatabase } from '../../base/with-database'
import { serveParent } from '../../base/workers'
import type { StoredSpec } from '../store/specs'
import { deletionsToRecord, learn } from './learning'
import { mergeGenerated } from './merge-generated'
import { specChanges } from './spec-changes'

const methods = {
  ...specChanges,
  deletionsToRecord,
  learn: (sessionId: string, spec: StoredSpec, choices?: Record<string, Side>, otherwise?: Side) =>
    withDatabase(workerData.home, (database) => learn(database, sessionId, spec, choices, otherwise)),
  mergeGenerated: (
    sessionId: string,
    spec: StoredSpec,
    generated: string,
    choices?: Record<string, Side>,
    otherwise?: Side,
  ) =>
    withDatabase(workerData.home, (database) =>
      mergeGenerated(database, sessionId, spec, generated, choices, otherwise),
    ),
}

export type WritingWorker = typeof methods

serveParent(methods)
