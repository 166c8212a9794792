import { X } from 'lucide-react'
import type { ReactNode } from 'react'
import { useStore } from 'zustand'
import type { SpecCheck, SpecStatus } from '../../shared/calls/spec'
import { plural } from '../../shared/format'
import { splitLocation } from '../../shared/location'
import { Spinner, ToneIcon } from '../ui/feedback'
import type { CodeEditor } from './editor-actions'
import type { SpecDocument } from './spec-document'

export function SpecFooter({
  document,
  editor,
  onShowProblems,
}: {
  document: SpecDocument
  editor?: CodeEditor
  onShowProblems(): void
}): ReactNode {
  const { status, check, activity } = useStore(document.store)
  const learntLines = document.active.marks.lineCount
  const tone = check?.errorCount ? 'danger' : check?.warningCount ? 'warning' : 'success'
  return (
    <footer className="pane-footer spec-footer">
      {check && (
        <button type="button" data-tone={tone} onClick={onShowProblems}>
          <ToneIcon tone={tone} />
          {describeCheck(check)}
        </button>
      )}
      {learntLines > 0 && (
        <>
          <button
            type="button"
            className="spec-learnt"
            title="Go to the next"
            onClick={() => goToNextMark(document, editor!)}
          >
            {plural(learntLines, 'line')} from traffic
          </button>
          <button
            type="button"
            aria-label="Clear the marks"
            title="Clear the marks"
            onClick={() => document.clearMarks()}
          >
            <X />
          </button>
        </>
      )}
      <span className="grow" />
      {activity && <Spinner />}
      <span className="truncate" role="status" title={status!.file?.location}>
        {activity ?? describeStatus(status!)}
      </span>
    </footer>
  )
}

function goToNextMark(document: SpecDocument, editor: CodeEditor): void {
  const { ranges } = document.active.marks
  const next = ranges.find((range) => range.startLineNumber > editor.getPosition()!.lineNumber) ?? ranges[0]
  if (!next) return
  editor.setPosition(next.getStartPosition())
  editor.revealLineNearTop(next.startLineNumber)
  editor.focus()
}

function describeCheck({ errorCount, warningCount }: SpecCheck): string {
  const counts = [
    errorCount > 0 && plural(errorCount, 'error'),
    warningCount > 0 && plural(warningCount, 'warning'),
  ]
  return counts.filter(Boolean).join(', ') || 'Valid'
}

function describeStatus({ file, parts, isEdited }: SpecStatus): string {
  const unsaved = [file, ...parts].filter((each) => !each?.isSaved).length
  if (file && parts.length > 0)
    return unsaved > 0 ? `${plural(unsaved, 'file')} not saved` : 'All files saved'
  if (file)
    return `${splitLocation(file.location).name} · ${file.isSaved ? 'saved' : 'changes not saved to it'}`
  return isEdited ? 'Your edits are kept as traffic arrives' : 'Generated from traffic'
}
