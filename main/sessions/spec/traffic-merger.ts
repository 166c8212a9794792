import type { Side } from '../../../shared/merge/structured'
import type { EngineContext } from '../../base/context'
import { hashOf } from '../store/spec-versions'
import { versionIn, type StoredSpec } from '../store/specs'
import type { Learnt } from './learning'
import { sessionSpecs } from './session-specs'
import { writingThread } from './threads'
import { trafficState } from './traffic-state'
import { isHandWritten } from './written-lineage'

/** Brings traffic into a description, in whichever way suits it. `key` changes whenever the traffic does. */
export async function trafficMerger(
  engine: EngineContext,
  sessionId: string,
  spec: StoredSpec,
): Promise<{
  key: string
  run(choices: Record<string, Side>, otherwise?: Side, signal?: AbortSignal): Promise<Learnt>
}> {
  if (isHandWritten(spec))
    return {
      key: JSON.stringify(await trafficState(engine.database, sessionId)),
      run: (choices, otherwise, signal) =>
        writingThread(engine, signal).call('learn', sessionId, spec, choices, otherwise),
    }
  const generated = await sessionSpecs(engine).generate(sessionId, 'json', versionIn(spec.text))
  return {
    key: hashOf(generated),
    run: (choices, otherwise, signal) =>
      writingThread(engine, signal).call('mergeTraffic', spec, generated, choices, otherwise),
  }
}
