// Holds the exchange that is being read against its session's spec, on a thread of its own so that the list never waits.
import type { Conformance, FieldSchema, ValuePlace } from '../../../shared/conformance'
import type { EngineContext } from '../../base/context'
import { engineThread } from '../../base/engine-thread'
import { inspectorThread } from '../inspector/inspector-thread'
import { sessionModels } from '../model/session-models'
import type { ConformanceWorker } from './conformance.worker'

const conformanceThread = engineThread<ConformanceWorker>('conformance', (thread) => thread.call('close'))

export async function conformanceOf(
  engine: EngineContext,
  sessionId: string,
  seq: number,
): Promise<Conformance | null> {
  const thread = conformanceThread(engine)
  const exchange = await inspectorThread(engine).call('exchange', sessionId, seq)
  const answer = await thread.call('check', sessionId, seq, exchange)
  if ('conformance' in answer) return answer.conformance
  const generated = { stamp: answer.stamp, text: await sessionModels(engine).text(sessionId, 'json') }
  return thread.call('checkWithGenerated', sessionId, seq, exchange, generated)
}

export async function fieldSchemaOf(
  engine: EngineContext,
  sessionId: string,
  seq: number,
  place: ValuePlace,
): Promise<FieldSchema | null> {
  const ask = (): Promise<FieldSchema | null | undefined> =>
    conformanceThread(engine).call('schemaAt', sessionId, seq, place)
  const known = await ask()
  if (known !== undefined) return known
  await conformanceOf(engine, sessionId, seq)
  return (await ask()) ?? null
}
