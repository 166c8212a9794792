import { ChevronDown } from 'lucide-react'
import { lazy, Suspense, useState, type ReactNode } from 'react'
import type { MergeSource, SpecClash } from '../../shared/calls/spec'
import { plural } from '../../shared/format'
import { formatOf } from '../../shared/merge/structured-tree'
import { call } from '../engine/client'
import { useCall } from '../engine/use-call'
import { Button } from '../ui/button'
import { Dialog, showDialog } from '../ui/dialog'
import { ErrorState, Loading } from '../ui/feedback'
import { Menu } from '../ui/menu'
import type { SpecDocument } from './spec-document'
import { filesOf } from './spec-files'

const MergeView = lazy(async () => ({ default: (await import('../merge/merge-view')).MergeView }))

const WORDS = {
  traffic: { title: 'Clashes with new traffic', theirs: 'From traffic' },
  file: { title: 'Merge with the changed file', theirs: 'From the file' },
}

export async function showMerge(document: SpecDocument, source: MergeSource, file?: string): Promise<void> {
  await document.load()
  await showDialog((close) => (
    <MergeDialog document={document} source={source} firstFile={file} close={close} />
  ))
  await document.cancel()
}

function MergeDialog({
  document,
  source,
  firstFile,
  close,
}: {
  document: SpecDocument
  source: MergeSource
  firstFile?: string
  close(): void
}): ReactNode {
  const [choices, setChoices] = useState<Record<string, 'ours' | 'theirs'>>({})
  const [file, setFile] = useState(firstFile)
  const { data, error, reload } = useCall(
    'spec:tryMerge',
    { sessionId: document.sessionId, source, choices, file },
    { keepPrevious: true },
  )
  const chosen = data?.clashes.filter(({ id }) => choices[id]).length ?? 0
  // Clashes with traffic can be left for later. Those with the file cannot: its version is dropped on merging.
  const isReady =
    data !== undefined && (chosen === data.clashes.length || (source === 'traffic' && chosen > 0))

  const files = filesOf(document.store.getState().status!)
  const clashesIn = (wanted?: string): SpecClash[] =>
    data?.clashes.filter((clash) => source === 'file' || clash.file === wanted) ?? []
  const shown = files.find((each) => each.file === data?.file)
  const withClashes = source === 'file' ? [] : files.filter((each) => clashesIn(each.file).length > 0)
  const fileItems = withClashes.map((each) => ({
    label: `${each.path} (${clashesIn(each.file).filter(({ id }) => !choices[id]).length} left)`,
    checked: each === shown,
    run: () => setFile(each.file),
  }))

  async function apply(): Promise<void> {
    await document.act('Merging…', (subject) => call('spec:merge', { ...subject, source, choices, file }))
    close()
  }

  return (
    <Dialog
      title={WORDS[source].title}
      description={files.length > 1 ? shown?.path : undefined}
      width={1200}
      extra={
        withClashes.length > 1 && (
          <Menu items={fileItems}>
            <Button>
              In {plural(withClashes.length, 'file')}
              <ChevronDown />
            </Button>
          </Menu>
        )
      }
      onClose={close}
      action={{ label: 'Apply', disabled: !isReady, run: apply }}
    >
      <div className="spec-dialog-pane card">
        {error && <ErrorState title="They could not be merged" error={error} onRetry={reload} />}
        {!error && !data && <Loading />}
        {data && (
          <Suspense fallback={<Loading />}>
            <MergeView
              key={data.file}
              ours={{ label: 'Your edits', text: data.ours }}
              theirs={{ label: WORDS[source].theirs, text: data.theirs }}
              language={formatOf(data.ours)}
              merged={data.merged}
              clashes={clashesIn(data.file)}
              choices={choices}
              onChoose={(id, side) => setChoices({ ...choices, [id]: side === 'theirs' ? side : 'ours' })}
            />
          </Suspense>
        )}
      </div>
    </Dialog>
  )
}
