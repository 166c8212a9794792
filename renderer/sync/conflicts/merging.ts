import { unwrap, WharfError } from '../../../shared/errors'
import { carryEdits } from '../../../shared/merge/text'
import type { ClashChoices, TextVersions } from '../../../shared/merge/text-types'
import type { Conflict, TextForm } from '../../../shared/sync'
import { call } from '../../engine/client'
import { draftOf, updateDraft, type MergeDraft } from './drafts'
import type { MergeMethods } from './merge.worker'
import MergeWorker from './merge.worker?worker'

/** A conflict in which both sides are text. */
export interface TextConflict {
  pairId: string
  conflict: Conflict
  versions: TextVersions
  form: TextForm
}

let worker: Worker | undefined

/** Parsing a large spec takes seconds, which the window must not wait for. Answers come in order. */
export function callWorker<Name extends keyof MergeMethods>(
  name: Name,
  ...args: Parameters<MergeMethods[Name]>
): Promise<ReturnType<MergeMethods[Name]>> {
  const running = (worker ??= new MergeWorker())
  const { port1, port2 } = new MessageChannel()
  return new Promise((resolve, reject) => {
    const fail = (): void => {
      worker = undefined
      reject(new WharfError('internal', 'The merge stopped unexpectedly.'))
    }
    running.addEventListener('error', fail)
    port1.addEventListener('message', ({ data }) => {
      running.removeEventListener('error', fail)
      port1.close()
      resolve(Promise.resolve(data).then(unwrap<ReturnType<MergeMethods[Name]>>))
    })
    port1.start()
    running.postMessage({ name, args }, [port2])
  })
}

export function isComplete({ clashes, choices }: MergeDraft): boolean {
  return clashes.every(({ id }) => choices[id])
}

/** Merges with these choices, and keeps what has been typed. */
export async function mergeWith(
  { pairId, conflict, versions, form }: TextConflict,
  choices: ClashChoices,
): Promise<MergeDraft> {
  const merged = await callWorker('mergeFile', conflict.path, versions, choices)
  const before = draftOf(pairId, conflict).merge
  // "As I typed it" changes the merge underneath, and must leave the typed text as it is.
  const isAsTyped = Object.entries(choices).some(
    ([id, choice]) => choice === 'edited' && before?.choices[id] !== choice,
  )
  const edited =
    before?.edited === undefined || isAsTyped
      ? before?.edited
      : carryEdits(before.text, before.edited, merged.text)
  const merge = { ...merged, choices, edited, form }
  updateDraft(pairId, conflict, { merge })
  return merge
}

/** Decides for the merge if the file is text and nothing in it is left to choose. Returns whether it did. */
export async function mergeIfClean(pairId: string, conflict: Conflict): Promise<boolean> {
  if (conflict.kind !== 'content') return false
  let { merge } = draftOf(pairId, conflict)
  if (!merge) {
    const content = await call('sync:conflictContent', {
      pairId,
      path: conflict.path,
      fingerprint: conflict.fingerprint,
    })
    if (content.kind !== 'text') return false
    const versions = { base: content.base, ours: content.left!, theirs: content.right! }
    merge = await mergeWith({ pairId, conflict, versions, form: content.form }, {})
  }
  if (isComplete(merge)) updateDraft(pairId, conflict, { verdict: 'merged' })
  return isComplete(merge)
}
