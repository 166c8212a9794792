import { X } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { SpecSource } from '../../shared/calls/review'
import type { SessionInfo } from '../../shared/calls/sessions'
import { plural } from '../../shared/format'
import type { MergeResult } from '../../shared/review'
import { call } from '../engine/client'
import { useSessions } from '../sessions/store'
import { openSpec } from '../spec/open-spec'
import { LocationField } from '../locations/location-field'
import { Button, IconButton } from '../ui/button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { NoteList } from './note-list'
import { sourceName, SourcePicker } from './source-picker'
import { useDialogJob } from './use-dialog-job'

export function showMergeDialog(session?: SessionInfo): Promise<void> {
  return showDialog((close) => <MergeDialog first={session} close={close} />)
}

function MergeDialog({ first, close }: { first?: SessionInfo; close(): void }): ReactNode {
  const sessions = useSessions((state) => state.sessions) ?? []
  const [sources, setSources] = useState<SpecSource[]>(first ? [{ kind: 'spec', sessionId: first.id }] : [])
  const [output, setOutput] = useState('')
  const [result, setResult] = useState<MergeResult>()
  const runJob = useDialogJob()
  if (result) return <MergeOutcome result={result} output={output.trim()} close={close} />

  const run = async (): Promise<void> =>
    setResult(await runJob(call('review:merge', { sources, output: output.trim() })))
  return (
    <Dialog
      title="Merge specs"
      description="Where two disagree, the earlier leads, both are kept, and the clash is listed."
      width={560}
      action={{ label: 'Merge', disabled: sources.length < 2 || output.trim() === '', run }}
      onClose={close}
    >
      {sources.length > 0 && (
        <ol className="card plain-list note-list" aria-label="Specs to merge">
          {sources.map((source, index) => (
            <li key={index} className="row">
              <span className="muted">{index + 1}</span>
              <span className="grow truncate">
                {source.kind === 'file' ? source.location : sourceName(source, sessions)}
              </span>
              <IconButton
                icon={X}
                size="small"
                label={`Remove ${sourceName(source, sessions)}`}
                onClick={() => setSources(sources.toSpliced(index, 1))}
              />
            </li>
          ))}
        </ol>
      )}
      <div>
        <SourcePicker
          label="Specs to merge"
          placeholder="Add a spec"
          onChange={(source) => setSources((earlier) => [...earlier, source])}
        />
      </div>
      <LocationField
        label="Save as"
        what="save"
        name="merged.yaml"
        hint="YAML, or JSON if the name ends in .json. A file of that name is replaced."
        value={output}
        onChange={setOutput}
      />
    </Dialog>
  )
}

function MergeOutcome({
  result,
  output,
  close,
}: {
  result: MergeResult
  output: string
  close(): void
}): ReactNode {
  const { operations, clashes, warnings } = result
  const open = (): Promise<void> => openSpec(output, true).then(close)
  return (
    <Dialog
      key="outcome"
      title="Merged"
      description={output}
      width={640}
      extra={<Button onClick={() => attempt(open)}>Open the result</Button>}
      onClose={close}
    >
      <Banner tone={clashes.length > 0 ? 'warning' : 'success'}>
        {plural(operations, 'operation')},{' '}
        {clashes.length > 0 ? plural(clashes.length, 'clash', 'clashes') : 'no clashes'}.
      </Banner>
      <NoteList
        label="Clashes and warnings"
        notes={[
          ...warnings.map((message) => ({ message, tone: 'warning' as const })),
          ...clashes.map(({ source, path, message }) => ({
            message,
            place: `${source} › ${path.join(' › ')}`,
            tone: 'info' as const,
          })),
        ]}
      />
    </Dialog>
  )
}
