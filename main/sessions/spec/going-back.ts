// Going back to an earlier text takes out what traffic has added since, and the next merge would take that for a
// deletion. Each earlier version therefore has the state of learning from its time, which can be put back too.
import type { SpecState } from '../../../shared/calls/spec'
import type { EngineContext } from '../../base/context'
import { learningOfVersion } from '../store/spec-versions'
import type { Learning, StoredSpec } from '../store/specs'
import { trafficMerger } from './catch-up'
import { engineSteps } from './engine-steps'
import { sessionSpecs } from './session-specs'
import { rewrittenFiles } from './stored-files'
import { isHandWritten } from './written-lineage'

/** Stands for a version that is not kept. Learning then starts over. */
export const NO_VERSION = 0
/** As in a description that has just been opened: all that it lacks is news. */
const NOTHING_LEARNT = { generated: '{}', lineage: '{}' }
/** The same for a generated description, whose next merge is still three-way. */
const NOTHING_GENERATED = { generated: '{"paths":{}}', lineage: '{}' }

/** To be called once the text of `versionId` is back. It notes whether any traffic went with the later text. */
export async function noteGoingBack(
  engine: EngineContext,
  sessionId: string,
  versionId: number,
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const spec = specs.latest(sessionId)
  // An earlier going back that is still open took out more.
  const wentBackTo = Math.min(versionId, spec.wentBackTo ?? Infinity)
  const then = { ...spec, ...learningOf(engine, sessionId, spec, wentBackTo) }
  // A text that cannot be merged now may be mended, so the offer stands.
  const hasLost = await wouldLearn(engine, sessionId, then).catch(() => true)
  return specs.commit(sessionId, specs.latest(sessionId), { wentBackTo: hasLost ? wentBackTo : null })
}

async function wouldLearn(engine: EngineContext, sessionId: string, spec: StoredSpec): Promise<boolean> {
  const { change } = await (await trafficMerger(spec, engineSteps(engine, sessionId))).run({})
  return rewrittenFiles(spec, change).length > 0
}

/** The traffic itself comes with the next merge. */
export async function relearn(
  engine: EngineContext,
  { sessionId, what }: { sessionId: string; what: 'undone' | 'all' | 'nothing' },
): Promise<SpecState> {
  const specs = sessionSpecs(engine)
  const spec = await specs.stored(sessionId)
  const versionId = { undone: spec.wentBackTo, all: NO_VERSION, nothing: null }[what]
  const learning =
    versionId === null ? {} : { ...learningOf(engine, sessionId, spec, versionId), mergeKey: null }
  return specs.commit(sessionId, spec, { ...learning, wentBackTo: null })
}

function learningOf(
  { database }: EngineContext,
  sessionId: string,
  spec: StoredSpec,
  versionId: number,
): Learning {
  return (
    learningOfVersion(database, sessionId, versionId) ??
    (isHandWritten(spec) ? NOTHING_LEARNT : NOTHING_GENERATED)
  )
}
