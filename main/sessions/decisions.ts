// Corrections, proofs, names of secrets and dismissed findings, wherever they are kept: in the project file if there
// can be one, else in the database.
import { createHash } from 'node:crypto'
import type { EndpointList } from '../../shared/calls/endpoints'
import type { SpecSource } from '../../shared/calls/review'
import type { Correction } from '../../shared/endpoints'
import { toWharfError, WharfError } from '../../shared/errors'
import type { Proofs } from '../../shared/proofs'
import { inTransaction, type Database } from '../base/database'
import type { Project } from '../workflows/project/project'
import {
  editProjectOfSpec,
  editSessionProject,
  projectFileOfSpec,
  projectOfSpec,
  sessionProject,
} from './project'
import { addCorrection, listCorrections, removeCorrection } from './store/corrections'
import { dismissedFindings, setDismissed } from './store/dismissals'
import { removeProofs, storedProofs, storeProofs } from './store/proofs'
import { listSecretNames, setSecretNames } from './store/secret-names'
import { linkedLocationOf } from './store/specs'

/** Loaded on first use, since opening the engine must not load the storage layer. */
const projectEdits = (): Promise<typeof import('../workflows/project/edit-project')> =>
  import('../workflows/project/edit-project')

/** Oldest first. */
export async function sessionCorrections(
  database: Database,
  sessionId: string,
): Promise<EndpointList['corrections']> {
  const { corrections } = await sessionProject(database, sessionId)
  return [
    ...listCorrections(database, sessionId),
    ...corrections.map((correction) => ({ id: idOf(correction), correction })),
  ]
}

/** A line of the project file has no id, so it gets one from its content. Those of the database are positive. */
function idOf(correction: Correction): number {
  const fields = JSON.stringify(correction, Object.keys(correction).sort())
  return -1 - createHash('sha256').update(fields).digest().readUIntBE(0, 6)
}

export async function correct(
  database: Database,
  sessionId: string,
  correction: Correction,
): Promise<{ id: number; file?: string }> {
  if (!projectFileOfSpec(linkedLocationOf(database, sessionId)))
    return { id: addCorrection(database, sessionId, correction) }
  await moveToProject(database, sessionId)
  const file = await editSessionProject(database, sessionId, [
    (await projectEdits()).addCorrection(correction),
  ])
  return { id: idOf(correction), file }
}

export async function undoCorrection(database: Database, sessionId: string, id: number): Promise<void> {
  if (id >= 0) return removeCorrection(database, sessionId, id)
  const correction = (await sessionProject(database, sessionId)).corrections.find((each) => idOf(each) === id)
  if (correction)
    await editSessionProject(database, sessionId, [(await projectEdits()).removeCorrection(correction)])
}

/** Gives the project file, if they went there. */
export async function keepProofs(
  database: Database,
  sessionId: string,
  proofs: Proofs,
): Promise<string | undefined> {
  const file = await editSessionProject(database, sessionId, [(await projectEdits()).addProofs(proofs)])
  if (!file) storeProofs(database, sessionId, proofs)
  return file
}

export async function addSecretName(database: Database, sessionId: string, name: string): Promise<void> {
  const file = await editSessionProject(database, sessionId, [
    (await projectEdits()).addTo(['secrets'], [name]),
  ])
  if (!file) setSecretNames(database, sessionId, [name], true)
}

export async function removeSecretName(database: Database, sessionId: string, name: string): Promise<void> {
  setSecretNames(database, sessionId, [name], false)
  if (!(await sessionProject(database, sessionId)).secrets.includes(name)) return
  await editSessionProject(database, sessionId, [
    (await projectEdits()).removeFrom(['secrets'], (each) => each === name),
  ])
}

export async function dismissed(database: Database, spec: SpecSource): Promise<string[]> {
  const { ignore } = await projectOfSource(database, spec)
  return [...new Set([...dismissedFindings(database, spec), ...ignore.findings])]
}

/** `notes` say what each finding is, for those who read the project file. */
export async function dismiss(
  database: Database,
  spec: SpecSource,
  ids: readonly string[],
  notes: Record<string, string> = {},
): Promise<void> {
  const { file, ignore } = await projectOfSource(database, spec)
  // A file that was only checked, and never opened, gets no project file made beside it.
  if (spec.kind === 'file' && !file) return setDismissed(database, spec, ids, true)
  const known = new Set(ignore.findings)
  const lines = ids.filter((id) => !known.has(id)).map((id) => `${id}  ${notes[id] ?? ''}`.trim())
  const changes = lines.length > 0 ? [(await projectEdits()).addTo(['ignore', 'findings'], lines)] : []
  if (!(await editProjectOfSpec(locationOf(database, spec), changes))) setDismissed(database, spec, ids, true)
}

export async function restoreDismissed(
  database: Database,
  spec: SpecSource,
  ids: readonly string[],
): Promise<void> {
  setDismissed(database, spec, ids, false)
  const location = locationOf(database, spec)
  if (!(await projectOfSpec(location)).file) return
  const { findingIdIn } = await import('../workflows/project/read-project')
  const isRestored = (line: unknown): boolean => ids.includes(findingIdIn(String(line)))
  await editProjectOfSpec(location, [(await projectEdits()).removeFrom(['ignore', 'findings'], isRestored)])
}

export function projectOfSource(database: Database, spec: SpecSource): Promise<Project> {
  return projectOfSpec(locationOf(database, spec))
}

function locationOf(database: Database, spec: SpecSource): string | undefined {
  return spec.kind === 'file' ? spec.location : linkedLocationOf(database, spec.sessionId)
}

/** Runs something that may link the session to another file, or to none. Its decisions go with it. */
export async function keepingDecisions<Result>(
  database: Database,
  sessionId: string,
  relink: () => Promise<Result>,
): Promise<Result> {
  const before = linkedLocationOf(database, sessionId)
  const result = await relink()
  if (projectFileOfSpec(before) !== projectFileOfSpec(linkedLocationOf(database, sessionId))) {
    const { corrections, secrets, ignore, proofs } = await projectOfSpec(before).catch((thrown) => {
      const { kind, message } = toWharfError(thrown)
      throw new WharfError(
        kind,
        `That is done, but the earlier project file could not be read, so its corrections and names of secrets no longer apply.\n${message}`,
      )
    })
    inTransaction(database, () => {
      for (const correction of corrections) addCorrection(database, sessionId, correction)
      setSecretNames(database, sessionId, secrets, true)
      if (proofs) storeProofs(database, sessionId, proofs)
      setDismissed(database, { kind: 'spec', sessionId }, ignore.findings, true)
    })
  }
  // The spec is saved, and the decisions still hold from the database. A fault of the file shows wherever it is read.
  await moveToProject(database, sessionId).catch(() => {})
  return result
}

async function moveToProject(database: Database, sessionId: string): Promise<void> {
  const spec: SpecSource = { kind: 'spec', sessionId }
  const [stored, ids] = [listCorrections(database, sessionId), dismissedFindings(database, spec)]
  const secrets = listSecretNames(database, sessionId)
  const proofs = storedProofs(database, sessionId)
  if (
    (stored.length + ids.length + secrets.length === 0 && !proofs) ||
    !projectFileOfSpec(linkedLocationOf(database, sessionId))
  )
    return
  const edits = await projectEdits()
  await editSessionProject(database, sessionId, [
    ...stored.map(({ correction }) => edits.addCorrection(correction)),
    ...secrets.map((name) => edits.addTo(['secrets'], [name])),
    ...(proofs ? [edits.addProofs(proofs)] : []),
  ])
  await dismiss(database, spec, ids)
  inTransaction(database, () => {
    for (const { id } of stored) removeCorrection(database, sessionId, id)
    setSecretNames(database, sessionId, secrets, false)
    removeProofs(database, sessionId)
    setDismissed(database, spec, ids, false)
  })
}
