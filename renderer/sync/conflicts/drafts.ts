import { create } from 'zustand'
import type { ConflictDecision } from '../../../shared/calls/sync'
import type { FileMerge } from '../../../shared/merge/file'
import type { ClashChoices } from '../../../shared/merge/text-types'
import type { Conflict, Outcome, TextForm } from '../../../shared/sync'
import type { PairInfo } from '../../../shared/sync-pairs'
import { beforeClosing } from '../../app/closing'
import { showToast } from '../../ui/toasts'

export type Verdict = Outcome | 'skip'

export interface MergeDraft extends FileMerge {
  choices: ClashChoices
  edited?: string
  form: TextForm
}

/** The user's pending resolution of one conflict. Nothing is written until it is applied. */
export interface Draft {
  fingerprint: string
  verdict?: Verdict
  merge?: MergeDraft
  /** What was left of an earlier draft when the file changed again. */
  outdated?: { typed?: string }
}

/** A conflict with its pair and its draft: the props of the components that show one. */
export interface ConflictProps {
  pair: PairInfo
  conflict: Conflict
  draft: Draft
}

const STORAGE_KEY = 'sync-drafts-1'
const SAVE_AFTER_MS = 1000

/** By pair and path. */
export const useDrafts = create<Record<string, Draft>>(() =>
  JSON.parse(localStorage.getItem(STORAGE_KEY) ?? '{}'),
)

let saveTimer: number | undefined
let hasWarned = false

/** A merge that was typed by hand must outlive the window, also one that crashes. */
function saveDrafts(): void {
  const begun = Object.entries(useDrafts.getState()).filter(([, draft]) => hasUserInput(draft))
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(Object.fromEntries(begun)))
  } catch {
    const message = 'These merges are too large to keep once the window closes. Apply them first.'
    if (!hasWarned) showToast({ tone: 'warning', message })
    hasWarned = true
  }
}
beforeClosing(saveDrafts)
window.addEventListener('pagehide', saveDrafts)
useDrafts.subscribe(() => {
  clearTimeout(saveTimer)
  saveTimer = window.setTimeout(saveDrafts, SAVE_AFTER_MS)
})

function typedIn({ merge, outdated }: Draft): string | undefined {
  return merge?.edited ?? outdated?.typed
}

function hasUserInput(draft: Draft): boolean {
  const hasChoices = Object.keys(draft.merge?.choices ?? {}).length > 0
  return draft.verdict !== undefined || typedIn(draft) !== undefined || hasChoices
}

/** A conflict's draft. If either side has changed since, only its typed text is returned, as `outdated`. */
export function draftOf(
  pairId: string,
  { path, fingerprint }: Conflict,
  drafts: Record<string, Draft> = useDrafts.getState(),
): Draft {
  const draft = drafts[`${pairId}/${path}`]
  if (draft?.fingerprint === fingerprint) return draft
  return draft && hasUserInput(draft) ? { fingerprint, outdated: { typed: typedIn(draft) } } : { fingerprint }
}

export function updateDraft(pairId: string, conflict: Conflict, change: Partial<Draft>): void {
  updateDrafts(pairId, [conflict], () => change)
}

export function updateDrafts(
  pairId: string,
  conflicts: Conflict[],
  changeOf: (conflict: Conflict) => Partial<Draft>,
): void {
  const entries = conflicts.map((each) => [
    `${pairId}/${each.path}`,
    { ...draftOf(pairId, each), ...changeOf(each) },
  ])
  useDrafts.setState(Object.fromEntries(entries))
}

/** Drops the drafts of conflicts that are no longer open. Typed text stays: its file may only be out of reach. */
export function keepDraftsOf(pairId: string, conflicts: Conflict[]): void {
  const open = new Set(conflicts.map(({ path }) => path))
  dropDrafts(pairId, (path, draft) => !open.has(path) && typedIn(draft) === undefined)
}

export function dropDrafts(pairId: string, isDropped: (path: string, draft: Draft) => boolean): void {
  const prefix = `${pairId}/`
  const kept = Object.entries(useDrafts.getState()).filter(
    ([key, draft]) => !key.startsWith(prefix) || !isDropped(key.slice(prefix.length), draft),
  )
  useDrafts.setState(Object.fromEntries(kept), true)
}

export function decisionOf(
  { path }: Conflict,
  { fingerprint, verdict, merge }: Draft,
): ConflictDecision | undefined {
  if (verdict === undefined || verdict === 'skip') return undefined
  if (verdict !== 'merged') return { path, fingerprint, outcome: verdict }
  return merge && { path, fingerprint, outcome: verdict, text: merge.edited ?? merge.text, form: merge.form }
}
