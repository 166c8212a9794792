import { toWharfError, WharfError } from '../../../shared/errors'
import type { EngineContext } from '../../base/context'
import { addTo, removeFrom } from '../../workflows/project/edit-project'
import { editSessionProject, projectFileOfSpec, sessionProject } from '../project'
import { isEdited } from '../store/specs'
import { sessionSpecs } from './session-specs'
import { writingThread } from './threads'
import { isHandWritten } from './written-lineage'

/** After a save, lists in the project file what the user has deleted, so that `wharf update` leaves it out too. */
export async function recordDeletions(engine: EngineContext, sessionId: string): Promise<void> {
  const specs = sessionSpecs(engine)
  const spec = specs.latest(sessionId)
  if (!isEdited(spec) || projectFileOfSpec(spec.fileLocation ?? undefined) === undefined) return
  // What going back took out is no deletion until the user says so.
  if (spec.wentBackTo !== null) return
  try {
    const { deleted } = await sessionProject(engine.database, sessionId)
    // Broken text may be saved. Its deletions wait for the next save.
    const found = await writingThread(engine)
      .call('deletionsToRecord', spec, deleted)
      .catch(() => undefined)
    if (!found) return
    const { added, restored, lineage } = found
    if (added.length + restored.length > 0)
      await editSessionProject(engine.database, sessionId, [
        removeFrom(['deleted'], (name) => restored.includes(name as string)),
        addTo(['deleted'], added),
      ])
    const latest = specs.latest(sessionId)
    if (isHandWritten(spec) && latest.revision === spec.revision)
      specs.commit(sessionId, latest, { generated: '{}', lineage })
  } catch (thrown) {
    const { kind, message } = toWharfError(thrown)
    throw new WharfError(
      kind,
      `The description is saved, but the project file could not list its deletions.\n${message}`,
    )
  }
}
