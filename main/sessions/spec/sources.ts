import type { SpecSource } from '../../../shared/calls/review'
import { getSession } from '../store/sessions'
import { editorText } from '../store/specs'
import type { EngineContext } from '../../base/context'
import { sessionModels } from '../model/session-models'
import { locationOfSpec } from './catch-up'
import { sessionSpecs } from './session-specs'
import type { SpecInput } from '../../workflows/open-spec'

/** What a thread needs to read a description. One without a file goes by the name of its session. */
export async function inputOf(
  engine: EngineContext,
  source: SpecSource,
): Promise<SpecInput & { revision?: number }> {
  if (source.kind === 'file') return { location: source.location }
  const { name } = getSession(engine.database, source.sessionId)
  if (source.kind === 'traffic')
    return {
      location: locationOfSpec(name),
      text: await sessionModels(engine).text(source.sessionId, 'json'),
    }
  await sessionSpecs(engine).current(source.sessionId)
  const { location, ...texts } = editorText(await sessionSpecs(engine).stored(source.sessionId))
  return { location: locationOfSpec(name, location), ...texts }
}
