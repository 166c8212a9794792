import pLimit from 'p-limit'
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react'
import { toWharfError, type WharfError } from '../../../shared/errors'
import type { ClashChoice } from '../../../shared/merge/text-types'
import type { Side } from '../../../shared/sync'
import type { ConflictContent } from '../../../shared/sync-pairs'
import { sideNames } from '../../../shared/sync-words'
import { languageOf } from '../../merge/language'
import { MergeView } from '../../merge/merge-view'
import { SidesDiff, type MergeSide } from '../../merge/sides-diff'
import { useDebounced } from '../../ui/use-debounced'
import { Banner, ErrorState, Loading } from '../../ui/feedback'
import { attempt } from '../../ui/toasts'
import { draftOf, updateDraft, type ConflictProps, type MergeDraft } from './drafts'
import { callWorker, isComplete, mergeWith, type TextConflict } from './merging'
import { titleOf } from './side-title'

const TYPING_PAUSE_MS = 400

type TextProps = ConflictProps & { content: Extract<ConflictContent, { kind: 'text' }> }

export default function TextVersions(props: TextProps): ReactNode {
  const { pair, conflict, content } = props
  const { left, right, base, form } = content
  if (left !== undefined && right !== undefined) {
    return (
      <TextMerge
        {...props}
        subject={{ pairId: pair.id, conflict, versions: { base, ours: left, theirs: right }, form }}
      />
    )
  }
  const names = sideNames(pair.settings)
  const details = base === undefined ? 'No earlier version is kept' : 'Shown as it was at the last sync'
  const sideOf = (side: Side): MergeSide => {
    const [title, text] = [titleOf(conflict, side, names), content[side]]
    return text === undefined ? { ...title, details, text: base ?? '' } : { ...title, text }
  }
  return <SidesDiff ours={sideOf('left')} theirs={sideOf('right')} language={languageOf(conflict.path)} />
}

function TextMerge({
  pair,
  conflict,
  draft: { merge },
  subject,
}: TextProps & { subject: TextConflict }): ReactNode {
  const [failure, setFailure] = useState<WharfError>()
  const [choiceQueue] = useState(() => pLimit(1))
  const problem = useProblem(merge)
  const start = useEffectEvent(
    () => merge ?? mergeWith(subject, {}).catch((thrown) => setFailure(toWharfError(thrown))),
  )
  useEffect(() => void start(), [])
  if (failure) return <ErrorState title="These versions cannot be merged" error={failure} />
  if (!merge) return <Loading label="Merging…" />
  const names = sideNames(pair.settings)
  const { base, ours, theirs } = subject.versions

  /** Editing the result selects "Use result", once every clash is resolved. */
  const keep = (changed: MergeDraft): void =>
    updateDraft(pair.id, conflict, { merge: changed, verdict: isComplete(changed) ? 'merged' : undefined })

  // Choices are queued, because each merge builds on the choices before it.
  function choose(id: string, choice: ClashChoice): void {
    attempt(() =>
      choiceQueue(async () =>
        keep(await mergeWith(subject, { ...draftOf(pair.id, conflict).merge?.choices, [id]: choice })),
      ),
    )
  }

  return (
    <>
      <MergeView
        ours={{ ...titleOf(conflict, 'left', names), text: ours }}
        theirs={{ ...titleOf(conflict, 'right', names), text: theirs }}
        base={base === undefined ? undefined : { label: 'At the last sync', text: base }}
        language={languageOf(conflict.path)}
        merged={merge.text}
        clashes={merge.clashes}
        choices={merge.choices}
        alsoOffer={merge.isByKey ? ['edited'] : ['both', 'edited']}
        onChoose={choose}
        edited={merge.edited}
        onEdit={(edited) => keep({ ...merge, edited })}
      />
      {problem && <Banner tone="warning">{problem}</Banner>}
    </>
  )
}

function useProblem(merge: MergeDraft | undefined): string | undefined {
  const typed = useDebounced(merge?.isByKey ? merge.edited : undefined, TYPING_PAUSE_MS)
  const [problem, setProblem] = useState<string>()
  useEffect(() => {
    if (typed !== undefined) attempt(async () => setProblem(await callWorker('findProblem', typed)))
  }, [typed])
  return typed === undefined ? undefined : problem
}
