import type { DriftReport } from '../../../shared/review'
import type { Node } from '../document/nodes'
import { acceptCauses } from '../drift/accept'
import { isAddition, type Cause } from '../drift/causes'
import { removeParts } from '../drift/deleted-parts'
import { Draft } from '../drift/draft'
import { publicCause, type Comparison, type DriftCheck } from '../drift/drift'
import type { Finding } from '../drift/findings'

/** One fix can uncover the next. Real descriptions come to rest in a handful of rounds. */
const MAX_ROUNDS = 24

export interface UpdateRules {
  /** By default, what the description lacks is accepted, and contradictions are left. */
  accepts?(cause: Cause, findings: readonly Finding[]): boolean
  /** Names of parts that new operations must come without. */
  deleted?: readonly string[]
  /** With false, new parts come without examples. */
  hasExamples?: boolean
}

export interface UpdatedDocument {
  accepted: DriftReport['causes']
  /** Of the document as it is now. */
  check: DriftCheck
  left: Comparison
}

/**
 * Changes `document` in place until `compare` finds no more to accept. That holds all the traffic against it, or
 * only the exchanges with the given numbers.
 */
export async function updateDocument(
  document: Node,
  compare: (only?: ReadonlySet<number>) => Promise<DriftCheck>,
  { accepts = isAddition, deleted = [], hasExamples }: UpdateRules = {},
): Promise<UpdatedDocument> {
  const draft = new Draft(document)
  const accepted = new Map<string, DriftReport['causes'][number]>()
  // What a fix uncovers is mostly in the exchanges that called for it. The last round is always of all.
  let only: Set<number> | undefined
  for (let round = 1; ; round++) {
    const check = await compare(only)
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
    acceptCauses(draft, chosen, comparison, hasExamples)
    if (draft.changeCount > before) {
      removeParts(draft, deleted, (path) => draft.hasAdded(path))
      only = new Set(chosen.flatMap(({ seqs }) => seqs))
    } else if (only) only = undefined
    else {
      for (const { id } of comparison.causes.keys()) accepted.delete(id)
      return { accepted: [...accepted.values()], check, left: comparison }
    }
  }
}
