import { History } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { EarlierVersion } from '../../shared/calls/spec'
import { splitLocation } from '../../shared/location'
import { formatOf } from '../../shared/merge/structured-tree'
import { call } from '../engine/client'
import { useCall } from '../engine/use-call'
import { SidesDiff } from '../merge/sides-diff'
import { Dialog, showDialog } from '../ui/dialog'
import { EmptyState, ErrorState, Loading } from '../ui/feedback'
import { CompareDialog } from './compare-dialog'
import { documentOf } from './open-documents'
import type { SpecDocument } from './spec-document'

const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' })
const timeOf = ({ savedAt }: EarlierVersion): string => TIME.format(new Date(savedAt))

export async function showVersions(sessionId: string): Promise<void> {
  const document = documentOf(sessionId)
  await document.load()
  const versions = await call('spec:versions', { sessionId, file: document.active.file })
  await showDialog((close) => <VersionsDialog document={document} versions={versions} close={close} />)
}

function VersionsDialog({
  document,
  versions,
  close,
}: {
  document: SpecDocument
  versions: EarlierVersion[]
  close(): void
}): ReactNode {
  const { sessionId } = document
  const [index, setIndex] = useState(0)
  const [now] = useState(() => document.active.buffer.text)
  const { file } = document.active
  const title = file ? `Earlier versions of ${splitLocation(file).name}` : 'Earlier versions'
  const version = versions[index]
  const earlier = useCall('spec:versionText', version ? { sessionId, id: version.id } : null, {
    keepPrevious: true,
  })

  if (!version) {
    return (
      <Dialog title={title} onClose={close}>
        <EmptyState icon={History} title="None yet">
          A version is kept when you start editing, when you save, and before new traffic changes the spec.
        </EmptyState>
      </Dialog>
    )
  }
  const restore = async (): Promise<void> => {
    await document.act('Restoring…', () => call('spec:restore', { sessionId, id: version.id }))
    close()
  }
  return (
    <CompareDialog
      title={title}
      choices={versions.map((each) => ({ name: each.label, detail: timeOf(each) }))}
      index={index}
      onChoose={setIndex}
      onClose={close}
      action={{ label: 'Restore this version', run: restore }}
    >
      {earlier.error && <ErrorState title="That version could not be read" error={earlier.error} />}
      {!earlier.error && earlier.data === undefined && <Loading />}
      {earlier.data !== undefined && (
        <SidesDiff
          ours={{ label: timeOf(version), text: earlier.data }}
          theirs={{ label: 'Now', text: now }}
          language={formatOf(now)}
          isHistory
        />
      )}
    </CompareDialog>
  )
}
