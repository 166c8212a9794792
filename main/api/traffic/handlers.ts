import type { JobRef } from '../../../shared/calls/jobs'
import type { SentRequest, trafficCalls, TrafficView } from '../../../shared/calls/traffic'
import { appliedTerms, asksForLessons } from '../../../shared/traffic-filter'
import { deleteExchanges, restoreExchanges } from '../../sessions/store/deletion'
import { loadListState, saveListState } from '../../sessions/store/list-state'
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

  const changing = <Result>(sessionId: string, work: Promise<Result>): Promise<Result> =>
    work.finally(() => engine.emit('sessions:changed', { sessionId }))

  return {
    'traffic:page': async ({ offset, limit, fromEnd, ...view }) =>
      inspectorThread(engine).call('page', await complete(view), { offset, limit, fromEnd }),
    'traffic:seqs': async ({ from, to, ...view }) =>
      inspectorThread(engine).call('seqs', await complete(view), from, to),
    'traffic:locate': async ({ seq, ...view }) =>
      inspectorThread(engine).call('locate', await complete(view), seq),
    'traffic:positions': async ({ seqs, ...view }) =>
      inspectorThread(engine).call('positions', await complete(view), seqs),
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
    'traffic:clear': ({ sessionId, isCleared }) =>
      changing(sessionId, inspectorThread(engine).call('clear', sessionId, isCleared)),
    'traffic:removeAll': ({ sessionId }) => changing(sessionId, removeExchanges(database, sessionId)),
    'traffic:delete': ({ sessionId, seqs }) =>
      changing(sessionId, deleteExchanges(database, sessionId, seqs)),
    'traffic:restore': ({ sessionId, seqs }) =>
      changing(sessionId, restoreExchanges(database, sessionId, seqs)),
    'traffic:listState': ({ sessionId }) => loadListState(database, sessionId),
    'traffic:saveListState': ({ sessionId, state }) => saveListState(database, sessionId, state),
    'traffic:filters': () => listFilters(database),
    'traffic:saveFilter': (saved) => saveFilter(database, saved),
    'traffic:deleteFilter': ({ name }) => deleteFilter(database, name),
    'traffic:send'(request) {
      const job: JobRef<SentRequest> = jobs.start(
        { title: `Sending a ${request.method} request` },
        async ({ signal }) => {
          const { sendAndRecord } = await import('../../sessions/inspector/send-and-record')
          return sendAndRecord(engine, request, signal, (seq) =>
            engine.emit('traffic:sending', { sessionId: request.sessionId, jobId: job.jobId, seq }),
          )
        },
      )
      return job
    },
  }
}
