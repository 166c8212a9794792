import type { Proofs } from '../../../shared/proofs'

/** Adds proofs to a project file, which is made if it is missing. They replace earlier proofs of the same claims. */
export async function saveProofs(file: string, proofs: Proofs): Promise<void> {
  const { addProofs, editProject } = await import('../project/edit-project')
  await editProject(file, [addProofs(proofs)])
}
