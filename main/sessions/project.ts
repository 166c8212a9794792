// A session that is linked to a spec on this computer keeps its decisions in that spec's project file.
import { existsSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { parseLocation } from '../../shared/location'
import { mergeProofs } from '../../shared/proofs'
import type { Database } from '../base/database'
import type { ProjectChange } from '../workflows/project/edit-project'
import {
  findProjectFile,
  loadProject,
  NO_PROJECT,
  PROJECT_FILE,
  type Project,
} from '../workflows/project/project'
import { storedProofs } from './store/proofs'
import { listSecretNames } from './store/secret-names'
import { linkedLocationOf } from './store/specs'

/** The one that commands find from the spec's folder, or else a new one there. Nothing for a spec in a bucket. */
export function projectFileOfSpec(location: string | undefined): string | undefined {
  if (location === undefined || parseLocation(location).kind !== 'local') return undefined
  return findProjectFile(dirname(location)) ?? join(dirname(location), PROJECT_FILE)
}

export async function projectOfSpec(location: string | undefined): Promise<Project> {
  const file = projectFileOfSpec(location)
  return file !== undefined && existsSync(file) ? loadProject(file) : NO_PROJECT
}

/** Gives the project file, or nothing if the spec cannot have one, so that the caller stores its decision itself. */
export async function editProjectOfSpec(
  location: string | undefined,
  changes: readonly ProjectChange[],
): Promise<string | undefined> {
  const file = projectFileOfSpec(location)
  if (file === undefined || changes.length === 0) return file
  const { editProject } = await import('../workflows/project/edit-project')
  const start: ProjectChange[] = existsSync(file)
    ? []
    : [() => [{ path: ['spec'], value: basename(location!) }]]
  await editProject(file, [...start, ...changes])
  return file
}

/** That of the session's spec, unless one is `given`. The session's own secrets and proofs hold with either. */
export async function sessionProject(
  database: Database,
  sessionId: string,
  given?: Project,
): Promise<Project> {
  const project = given ?? (await projectOfSpec(linkedLocationOf(database, sessionId)))
  const own = given?.file
    ? await sessionProject(database, sessionId)
    : { secrets: listSecretNames(database, sessionId), proofs: storedProofs(database, sessionId) }
  return {
    ...project,
    secrets: [...new Set([...project.secrets, ...own.secrets])],
    ...(own.proofs && { proofs: mergeProofs(own.proofs, project.proofs) }),
  }
}

export function editSessionProject(
  database: Database,
  sessionId: string,
  changes: readonly ProjectChange[],
): Promise<string | undefined> {
  return editProjectOfSpec(linkedLocationOf(database, sessionId), changes)
}
