import { workerData } from 'node:worker_threads'
import { LRUCache } from 'lru-cache'
import { serveParent } from '../../base/workers'
import { SpecReader } from './spec-reader'

const SESSIONS_IN_MEMORY = 3

const readers = new LRUCache<string, SpecReader>({
  max: SESSIONS_IN_MEMORY,
  memoMethod: () => new SpecReader(workerData.home),
})

/** Makes a method of `SpecReader` callable with the session first. */
function forSession<Name extends keyof SpecReader>(
  name: Name,
): (sessionId: string, ...args: Parameters<SpecReader[Name]>) => ReturnType<SpecReader[Name]> {
  return (sessionId, ...args) => {
    const reader = readers.memo(sessionId)
    return Reflect.apply(reader[name], reader, args)
  }
}

const methods = {
  check: forSession('check'),
  preview: forSession('preview'),
  suggest: forSession('suggest'),
  explain: forSession('explain'),
  locate: forSession('locate'),
  otherFiles: forSession('otherFiles'),
  newProblemIfSplit: forSession('newProblemIfSplit'),
  bundled: forSession('bundled'),
}

export type ReadingWorker = typeof methods

serveParent(methods)
