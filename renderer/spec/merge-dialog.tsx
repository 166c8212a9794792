import { lazy, Suspense, useState, type ReactNode } from 'react'
import type { MergeSource } from '../../shared/calls/spec'
import { call } from '../engine/client'
import { useCall } from '../engine/use-call'
import { Dialog, showDialog } from '../ui/dialog'
import { ErrorState, Loading } from '../ui/feedback'
import type { SpecDocument } from './spec-document'

const MergeView = lazy(async () => ({ default: (await import('../merge/merge-view')).MergeView }))

const WORDS = {
  traffic: { title: 'Clashes with new traffic', theirs: 'From traffic' },
  file: { title: 'Merge with the changed file', theirs: 'From the file' },
}

export async function showMerge(document: SpecDocument, source: MergeSource): Promise<void> {
  await document.load()
  await showDialog((close) => <MergeDialog document={document} source={source} close={close} />)
  await document.cancel()
}

function MergeDialog({
  document,
  source,
  close,
}: {
  document: SpecDocument
  source: MergeSource
  close(): void
}): ReactNode {
  const [choices, setChoices] = useState<Record<string, 'ours' | 'theirs'>>({})
  const { data, error, reload } = useCall(
    'spec:tryMerge',
    { sessionId: document.sessionId, source, choices },
    { keepPrevious: true },
  )
  const chosen = data?.clashes.filter(({ id }) => choices[id]).length ?? 0
  // Clashes with traffic can be left for later. Those with the file cannot: its version is dropped on merging.
  const isReady =
    data !== undefined && (chosen === data.clashes.length || (source === 'traffic' && chosen > 0))

  async function apply(): Promise<void> {
    await document.act('Merging…', (subject) => call('spec:merge', { ...subject, source, choices }))
    close()
  }

  return (
    <Dialog
      title={WORDS[source].title}
      width={1200}
      onClose={close}
      action={{ label: 'Apply', disabled: !isReady, run: apply }}
    >
      <div className="spec-dialog-pane card">
        {error && <ErrorState title="They could not be merged" error={error} onRetry={reload} />}
        {!error && !data && <Loading />}
        {data && (
          <Suspense fallback={<Loading />}>
            <MergeView
              ours={{ label: 'Your edits', text: data.ours }}
              theirs={{ label: WORDS[source].theirs, text: data.theirs }}
              language={document.model!.getLanguageId()}
              merged={data.merged}
              clashes={data.clashes}
              choices={choices}
              onChoose={(id, side) => setChoices({ ...choices, [id]: side === 'theirs' ? side : 'ours' })}
            />
          </Suspense>
        )}
      </div>
    </Dialog>
  )
}
