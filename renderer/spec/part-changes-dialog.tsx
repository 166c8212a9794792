import { useState, type ReactNode } from 'react'
import type { PartChange } from '../../shared/calls/spec'
import { plural } from '../../shared/format'
import { splitLocation } from '../../shared/location'
import { formatOf } from '../../shared/merge/structured-tree'
import { call } from '../engine/client'
import { SidesDiff } from '../merge/sides-diff'
import { Button } from '../ui/button'
import { showDialog } from '../ui/dialog'
import { showToast } from '../ui/toasts'
import { CompareDialog } from './compare-dialog'
import type { SpecDocument } from './spec-document'

/** The other files of a split spec are the user's own, so changes from traffic are shown for approval first. */
export async function showPartChanges(document: SpecDocument): Promise<void> {
  await document.load()
  const changes = await call('spec:partNews', { sessionId: document.sessionId })
  if (changes.length === 0)
    showToast({ tone: 'info', message: 'The traffic has nothing that the other files lack.' })
  else await showDialog((close) => <PartChangesDialog document={document} changes={changes} close={close} />)
}

interface PartChangesProps {
  document: SpecDocument
  changes: PartChange[]
  close(): void
}

function PartChangesDialog({ document, changes, close }: PartChangesProps): ReactNode {
  const [left, setLeft] = useState(changes)
  const [shown, setShown] = useState(changes[0]!)
  const index = Math.max(0, left.indexOf(shown))
  const change = left[index]!
  const without = (done: PartChange): void =>
    setLeft((all) => (all.length > 1 ? all.filter((each) => each !== done) : all))

  async function save(): Promise<void> {
    try {
      for (const each of left) {
        await call('spec:writePart', { sessionId: document.sessionId, ...each })
        without(each)
      }
    } finally {
      document.recheck()
    }
    close()
  }

  return (
    <CompareDialog
      title="Add traffic to the other files"
      choices={left.map(({ file, was, text }) => ({
        name: splitLocation(file).name,
        detail: plural(text.split('\n').length - was.split('\n').length, 'more line'),
      }))}
      index={index}
      onChoose={(row) => setShown(left[row]!)}
      onClose={close}
      extra={
        <Button onClick={() => (left.length > 1 ? without(change) : close())}>Leave this file out</Button>
      }
      action={{ label: `Save ${plural(left.length, 'file')}`, run: save }}
    >
      <SidesDiff
        ours={{ label: change.file, text: change.was }}
        theirs={{ label: 'With traffic', text: change.text }}
        language={formatOf(change.was)}
        isHistory
      />
    </CompareDialog>
  )
}
