import type { SpecSource } from '../../../shared/calls/review'
import { getSession } from '../store/sessions'
import type { EngineContext } from '../../base/context'
import { sessionModels } from '../model/session-models'
import { sessionSpecs } from './session-specs'
import type { SpecInput } from '../../workflows/spec-input'

/** What a thread needs to read a description. One without a file goes by the name of its session. */
export async function inputOf(
  engine: EngineContext,
  source: SpecSource,
): Promise<SpecInput & { revision?: number }> {
  if (source.kind === 'file') return { location: source.location }
  const name = getSession(engine.database, source.sessionId).name.replace(/[\\/:]/g, '-')
  if (source.kind === 'traffic')
    return { location: name, text: await sessionModels(engine).text(source.sessionId, 'json') }
  const { text, file, revision } = await sessionSpecs(engine).current(source.sessionId)
  return { location: file?.location ?? name, text, revision }
}
