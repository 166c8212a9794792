import type { DriftReport } from '../../../shared/review'
import type { Node } from '../document/nodes'
import { acceptCauses } from '../drift/accept'
import { isAddition, type Cause } from '../drift/causes'
import { removeParts } from '../drift/deleted-parts'
import { Draft } from '../drift/draft'
import { publicCause, type Comparison, type DriftCheck } from '../drift/drift'
import type { Finding } from '../drift/findings'

/** One fix can uncover the next. Real descriptions come to rest in two to five rounds. */
const MAX_ROUNDS = 16

export interface UpdateRules {
  /** By default, what the description lacks is accepted, and contradictions are left. */
  accepts?(cause: Cause, findings: readonly Finding[]): boolean
  /** Names of parts that new operations must come without. */
  deleted?: readonly string[]
}

export interface UpdatedDocument {
  accepted: DriftReport['causes']
  /** Of the document as it is now. */
  check: DriftCheck
  left: Comparison
}

/** Changes `document` in place until `compare`, which holds all the traffic against it, finds no more to accept. */
export async function updateDocument(
  document: Node,
  compare: (document: Node) => Promise<DriftCheck>,
  { accepts = isAddition, deleted = [] }: UpdateRules = {},
): Promise<UpdatedDocument> {
  const draft = new Draft(document)
  const accepted = new Map<string, DriftReport['causes'][number]>()
  for (let round = 1; ; round++) {
    const check = await compare(document)
    const comparison = check.comparison()
    const chosen: Cause[] = []
    for (const [cause, findings] of round < MAX_ROUNDS ? comparison.causes : []) {
      // A new part is inferred from some of its exchanges, and then has to fit them all.
      const isInNewPart = draft.hasAdded(cause.observation.specPath)
      if (!isInNewPart && !accepts(cause, findings)) continue
      chosen.push(cause)
      if (!isInNewPart && !accepted.has(cause.id)) accepted.set(cause.id, publicCause(cause, findings))
    }
    const before = draft.changeCount
    acceptCauses(draft, chosen, comparison)
    if (draft.changeCount > before) removeParts(draft, deleted, (path) => draft.hasAdded(path))
    else {
      for (const { id } of comparison.causes.keys()) accepted.delete(id)
      return { accepted: [...accepted.values()], check, left: comparison }
    }
  }
}
