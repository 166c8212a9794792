import { claimFirstFree } from '../distinct-names'
import type { Operation } from '../model'
import { camelCase, capitalised } from '../words'
import type { OperationDraft } from './operation'

/** Authors' ids stand. Of the rest, the newest version and the shortest paths get the plainest. */
export function assignOperationIds(
  operations: readonly Operation[],
  drafts: readonly OperationDraft[],
): void {
  const queue = drafts.map((draft, index) => ({ ...draft, operation: operations[index]! }))
  queue.sort(
    (a, b) =>
      Number(!a.docs.operationId) - Number(!b.docs.operationId) ||
      b.names.version - a.names.version ||
      Number(a.names.isSingleton) - Number(b.names.isSingleton) ||
      a.operation.segments.length - b.operation.segments.length,
  )
  const taken = new Set<string>()
  const versions = new Map<string, number>()
  // All take their first choice before any takes its second, which may be the first of another.
  const waiting = queue.filter(({ docs, names, operation }) => {
    if (taken.has(operation.operationId)) return true
    taken.add(operation.operationId)
    if (!docs.operationId) versions.set(operation.operationId, names.version)
    return false
  })
  for (const { docs, names, operation } of waiting) {
    const isSuperseded = (versions.get(operation.operationId) ?? 0) > names.version
    const phrases = names.phrases(isSuperseded)
    operation.operationId = claimFirstFree(taken, phrases.map(camelCase), operation.id)
    const phrase = phrases.find((words) => camelCase(words) === operation.operationId)
    if (phrase && !docs.summary) operation.summary = capitalised(phrase.join(' '))
  }
}
