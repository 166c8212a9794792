import { openDatabase, setCheckpointPages } from '../../base/database'
import { serveParent } from '../../base/workers'
import type { Batch } from './batches'
import { beginCapture, publicInfo, type NewCapture } from '../store/captures'
import { Recorder, type ProxyState } from './recorder'

/** Each checkpoint waits for the disk twice. SQLite's own 1,000 pages would mean several a second under load. */
const CHECKPOINT_PAGES = 8000

let recorder: Recorder
let queue: Promise<unknown> = Promise.resolve()

/** Calls are carried out one at a time, in the order they were made. */
function inTurn<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  const result = queue.then(work)
  queue = result.catch(() => {})
  return result
}

const methods = {
  begin: (home: string, capture: NewCapture) =>
    inTurn(async () => {
      const { settings } = capture
      const output = settings.output
        ? await (await import('./open-output')).openOutput(home, settings.output, settings)
        : undefined
      const database = openDatabase(home)
      setCheckpointPages(database, CHECKPOINT_PAGES)
      const stored = beginCapture(database, capture)
      recorder = new Recorder(database, stored, output)
      return publicInfo(stored)
    }),
  record: (batch: Batch) => inTurn(() => recorder.record(batch)),
  preview: (batch: Batch) => inTurn(() => recorder.preview(batch)),
  recent: (afterCount: number) => inTurn(() => recorder.recent(afterCount)),
  report: (state: ProxyState) => inTurn(() => recorder.report(state)),
  end: (state: ProxyState) => inTurn(() => recorder.end(state)),
}

export type RecorderWorker = typeof methods

serveParent(methods)
