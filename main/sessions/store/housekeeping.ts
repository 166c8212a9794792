import pLimit from 'p-limit'
import { purgeDeleted, purgeDiscarded } from './removal'
import { abandonedImports, undoImport } from './running-imports'
import { perEngine } from '../../base/context'

/** What is left after this long waits for the next start. */
const PURGE_AT_CLOSE_MS = 2000

/** Gives a function that, in the background, undoes imports cut short by a crash and frees the space of what was deleted. */
export const housekeeping = perEngine((engine): (() => void) => {
  const closing = new AbortController()
  const queue = pLimit(1)
  engine.onClose(() => {
    closing.abort()
    // Waits for the run that is under way.
    return queue(() =>
      purgeDeleted(engine.database, { isEnding: true, signal: AbortSignal.timeout(PURGE_AT_CLOSE_MS) }),
    )
  })

  async function tidy(): Promise<void> {
    if (closing.signal.aborted) return
    for (const abandoned of abandonedImports(engine.database)) {
      await undoImport(engine.database, abandoned)
      engine.emit('sessions:changed', { sessionId: abandoned.sessionId })
    }
    await purgeDiscarded(engine.database, closing.signal)
    await purgeDeleted(engine.database, { isEnding: false, signal: closing.signal })
  }

  return () => {
    // What a busy or full disk prevents now stays on record, and is tried again next time.
    queue(tidy).catch(() => {})
  }
})
