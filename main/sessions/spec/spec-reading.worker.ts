import { workerData } from 'node:worker_threads'
import { serveParent } from '../../base/workers'
import { recentlyUsed } from '../../base/recently-used'
import { SpecReader } from './spec-reader'

const SESSIONS_IN_MEMORY = 3

const readerOf = recentlyUsed(SESSIONS_IN_MEMORY, () => new SpecReader(workerData.home))

/** Makes a method of `SpecReader` callable with the session first. */
function forSession<Name extends keyof SpecReader>(
  name: Name,
): (sessionId: string, ...args: Parameters<SpecReader[Name]>) => ReturnType<SpecReader[Name]> {
  return (sessionId, ...args) => {
    const reader = readerOf(sessionId)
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
  partNews: forSession('partNews'),
  bundled: forSession('bundled'),
}

export type ReadingWorker = typeof methods

serveParent(methods)
