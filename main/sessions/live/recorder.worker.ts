import pLimit from 'p-limit'
import { openDatabase, setCheckpointPages } from '../../base/database'
import { serveParent } from '../../base/workers'
import { NO_PROJECT } from '../../workflows/project/project'
import { sessionProject } from '../project'
import type { Batch } from './batches'
import { beginCapture, publicInfo, type NewCapture } from '../store/captures'
import { Recorder, type ProxyState } from './recorder'

/** Each checkpoint waits for the disk twice. SQLite's own 1,000 pages would mean several a second under load. */
const CHECKPOINT_PAGES = 8000

let recorder: Recorder
/** Calls are carried out one at a time, in the order they were made. */
const queue = pLimit(1)

const methods = {
  begin: (home: string, capture: NewCapture, secrets: readonly string[]) =>
    queue(async () => {
      const { settings } = capture
      const output = settings.output
        ? await (await import('./open-output')).openOutput(home, settings.output, settings)
        : undefined
      const database = openDatabase(home)
      setCheckpointPages(database, CHECKPOINT_PAGES)
      // Before the capture begins, so that a faulty project file starts none.
      const project =
        'sessionId' in capture.into ? await sessionProject(database, capture.into.sessionId) : NO_PROJECT
      const stored = beginCapture(database, capture)
      recorder = new Recorder(database, stored, output, [...secrets, ...project.secrets])
      return publicInfo(stored)
    }),
  record: (batch: Batch) => queue(() => recorder.record(batch)),
  preview: (batch: Batch) => queue(() => recorder.preview(batch)),
  recent: (afterCount: number) => queue(() => recorder.recent(afterCount)),
  report: (state: ProxyState) => queue(() => recorder.report(state)),
  end: (state: ProxyState) => queue(() => recorder.end(state)),
}

export type RecorderWorker = typeof methods

serveParent(methods)
