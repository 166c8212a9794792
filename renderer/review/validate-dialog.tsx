import { useState, type ReactNode } from 'react'
import { plural } from '../../shared/format'
import type { ValidationReport } from '../../shared/review'
import { isError } from '../../shared/spec-problems'
import { call } from '../engine/client'
import { LocationField } from '../locations/location-field'
import { pickLocation } from '../locations/pick-location'
import { Button } from '../ui/button'
import { Dialog, showDialog } from '../ui/dialog'
import { Banner } from '../ui/feedback'
import { Choice } from '../ui/fields'
import { attempt } from '../ui/toasts'
import { NoteList } from './note-list'
import { useDialogJob } from './use-dialog-job'

export function showValidateDialog(): Promise<void> {
  return showDialog((close) => <ValidateDialog close={close} />)
}

function ValidateDialog({ close }: { close(): void }): ReactNode {
  const [location, setLocation] = useState('')
  const [isStrict, setStrict] = useState(false)
  const [report, setReport] = useState<ValidationReport>()
  const runJob = useDialogJob()

  async function run(): Promise<void> {
    setReport(undefined)
    setReport(await runJob(call('review:validate', { location: location.trim() })))
  }
  async function chooseFile(): Promise<void> {
    setLocation((await pickLocation({ what: 'file', title: 'Choose a spec' })) ?? location)
  }
  return (
    <Dialog
      title="Validate spec files"
      width={640}
      action={{ label: 'Validate', disabled: location.trim() === '', run }}
      extra={<Button onClick={() => attempt(chooseFile)}>Choose one file…</Button>}
      onClose={close}
    >
      <LocationField label="Folder or file" what="folder" value={location} onChange={setLocation} />
      <Choice label="Count warnings as errors" checked={isStrict} onChange={setStrict} />
      {report && <Outcome report={report} isStrict={isStrict} />}
    </Dialog>
  )
}

function Outcome({
  report: { files, passedOver },
  isStrict,
}: {
  report: ValidationReport
  isStrict: boolean
}): ReactNode {
  const failed = files.filter(({ problems }) =>
    problems.some((problem) => isStrict || isError(problem)),
  ).length
  const problems = files
    .flatMap((file) => file.problems)
    .sort((a, b) => Number(isError(b)) - Number(isError(a)))
  return (
    <>
      <Banner tone={failed > 0 ? 'danger' : 'success'}>
        {plural(files.length, 'spec')} checked: {failed > 0 ? `${failed} not valid` : 'no errors'}.{' '}
        {passedOver.length > 0 && `Passed over ${plural(passedOver.length, 'other file')}.`}
      </Banner>
      <NoteList
        label="Problems"
        notes={problems.map(({ severity, message, file, line, column }) => ({
          tone: severity === 'error' ? 'danger' : 'warning',
          message,
          place: `${file}:${line}:${column}`,
        }))}
      />
    </>
  )
}
