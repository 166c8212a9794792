import type { syncCalls } from '../../../shared/calls/sync'
import { writeLog } from '../../base/log'
import type { EngineContext } from '../../base/context'
import type { Handlers } from '../handler-types'
import { PairStore } from '../../sync/pairs/pair-store'
import type { Pairs } from '../../sync/pairs/pairs'

/** Automatic pairs wait for the window to be up. */
const START_DELAY_MS = 1000

export function syncHandlers(engine: EngineContext): Handlers<typeof syncCalls> {
  const store = new PairStore(engine.database)
  let loading: Promise<Pairs> | undefined
  const pairs = (): Promise<Pairs> =>
    (loading ??= import('../../sync/pairs/pairs').then(({ Pairs }) => new Pairs(engine)))
  const start = setTimeout(() => {
    if (store.list().length === 0) return
    pairs()
      .then((loaded) => loaded.updateSchedules())
      .catch((thrown) => writeLog(engine.home, `Automatic sync did not start: ${thrown}`))
  }, START_DELAY_MS).unref()
  engine.onClose(async () => {
    clearTimeout(start)
    await (await loading)?.close()
  })

  return {
    async 'sync:pairs'() {
      if (store.list().length === 0) return []
      const loaded = await pairs()
      loaded.noticeCommandRuns()
      return store.list().map((pair) => loaded.describe(pair))
    },
    'sync:savePair': async ({ pairId, settings }) => (await pairs()).save(pairId, settings),
    'sync:deletePair': async ({ pairId }) => (await pairs()).remove(pairId),
    'sync:run': async ({ pairId }) => (await pairs()).runner.run(pairId, 'hand'),
    'sync:compare': async ({ pairId, copyBack = false }) => (await pairs()).runner.compare(pairId, copyBack),
    'sync:preview': async ({ pairId, offset, limit, ...view }) =>
      (await pairs()).runner.previews.get(pairId)?.page(view, offset, limit) ?? null,
    async 'sync:switch'({ pairId, path, isOn, ...view }) {
      const { runner } = await pairs()
      runner.previews.get(pairId)?.switch(path, isOn, view)
      engine.emit('sync:previewChanged', { pairId })
    },
    'sync:applyPreview': async ({ pairId }) => (await pairs()).runner.applyPreview(pairId),
    'sync:conflicts': ({ pairId }) => store.conflicts(pairId),
    'sync:conflictContent': async ({ pairId, path }) => (await pairs()).conflictContent(pairId, path),
    'sync:resolve': async ({ pairId, decisions }) => (await pairs()).runner.resolve(pairId, decisions),
    'sync:history': ({ pairId }) => store.history(pairId),
    'sync:runDetails': ({ runId }) => store.runDetails(runId),
    'sync:kept': async ({ pairId, search }) => (await pairs()).kept(pairId, search),
    'sync:restore': async ({ pairId, files }) => (await pairs()).restore(pairId, files),
    'sync:emptyTrash': async ({ pairId }) => (await pairs()).emptyTrash(pairId),
  }
}
