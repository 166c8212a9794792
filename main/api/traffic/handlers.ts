import type { trafficCalls, TrafficView } from '../../../shared/calls/traffic'
import { appliedTerms, asksForLessons } from '../../../shared/traffic-filter'
import { removeExchanges } from '../../sessions/store/removal'
import type { EngineContext } from '../../base/context'
import type { Handlers } from '../handler-types'
import { inferenceThread } from '../../sessions/model/session-models'
import { conformanceOf, fieldSchemaOf } from '../../sessions/conformance/conformance'
import { inspectorThread } from '../../sessions/inspector/inspector-thread'
import { deleteFilter, listFilters, saveFilter } from '../../sessions/store/saved-filters'
import type { View } from '../../sessions/inspector/session-traffic'

export function trafficHandlers(engine: EngineContext): Handlers<typeof trafficCalls> {
  const { database, jobs } = engine

  /** Only a filter on what rows taught has to wait for inference. */
  async function complete(view: TrafficView): Promise<View> {
    if (!asksForLessons(appliedTerms(view.filter))) return view
    return { ...view, endpoints: await inferenceThread(engine).call('list', view.sessionId) }
  }

  return {
    'traffic:page': async ({ offset, limit, fromEnd, ...view }) =>
      inspectorThread(engine).call('page', await complete(view), { offset, limit, fromEnd }),
    'traffic:seqs': async ({ from, to, ...view }) =>
      inspectorThread(engine).call('seqs', await complete(view), from, to),
    'traffic:locate': async ({ seq, ...view }) =>
      inspectorThread(engine).call('locate', await complete(view), seq),
    'traffic:exchange': ({ sessionId, seq }) => inspectorThread(engine).call('exchange', sessionId, seq),
    'traffic:conformance': ({ sessionId, seq }) => conformanceOf(engine, sessionId, seq),
    'traffic:fieldSchema': ({ sessionId, seq, place }) => fieldSchemaOf(engine, sessionId, seq, place),
    'traffic:lessons': async ({ sessionId, seqs }) =>
      inspectorThread(engine).call(
        'lessons',
        sessionId,
        seqs,
        await inferenceThread(engine).call('list', sessionId),
      ),
    'traffic:values': ({ sessionId }) => inspectorThread(engine).call('values', sessionId),
    async 'traffic:clear'({ sessionId, isCleared }) {
      await inspectorThread(engine).call('clear', sessionId, isCleared)
      engine.emit('sessions:changed', { sessionId })
    },
    async 'traffic:removeAll'({ sessionId }) {
      await removeExchanges(database, sessionId)
      engine.emit('sessions:changed', { sessionId })
    },
    'traffic:filters': () => listFilters(database),
    'traffic:saveFilter': (saved) => saveFilter(database, saved),
    'traffic:deleteFilter': ({ name }) => deleteFilter(database, name),
    'traffic:send': (request) =>
      jobs.start({ title: `Sending a ${request.method} request` }, async ({ signal }) =>
        (await import('../../sessions/inspector/send-and-record')).sendAndRecord(engine, request, signal),
      ),
  }
}
