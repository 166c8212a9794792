import { SearchX } from 'lucide-react'
import { useState, type KeyboardEvent, type ReactNode } from 'react'
import { plural } from '../../shared/format'
import { DataGrid, type Column } from '../ui/data-grid'
import { Dialog, showDialog } from '../ui/dialog'
import { EmptyState } from '../ui/feedback'
import { SearchField } from '../ui/fields'
import { wordFilter } from '../ui/word-filter'
import type { CodeEditor } from './editor-actions'
import type { SpecDocument } from './spec-document'
import { filesOf, type SpecFile } from './spec-files'

const COLUMNS: Column<SpecFile>[] = [
  {
    id: 'path',
    title: 'File',
    width: 'minmax(0, 1fr)',
    cell: ({ name, path }) => (
      <span title={path}>
        {name} <span className="muted small">{path.slice(0, -name.length - 1)}</span>
      </span>
    ),
  },
  { id: 'marks', title: 'State', width: 'auto', cell: (file) => <FileMarks file={file} /> },
]

export function FileMarks({ file }: { file: SpecFile }): ReactNode {
  const { errorCount, warningCount, isSaved, outside } = file
  const problems = errorCount > 0 ? plural(errorCount, 'error') : plural(warningCount, 'warning')
  const state = { changed: 'changed outside', missing: 'missing', none: 'unsaved' }[outside ?? 'none']
  return (
    <span className="spec-file-marks">
      {errorCount + warningCount > 0 && (
        <span
          role="img"
          aria-label={problems}
          title={problems}
          data-tone={errorCount > 0 ? 'danger' : 'warning'}
        >
          {errorCount || warningCount}
        </span>
      )}
      {(!isSaved || outside) && (
        <i role="img" aria-label={state} title={state} data-tone={outside && 'warning'} />
      )}
    </span>
  )
}

/** Opens the file that the user chooses. Those that need attention are listed first. */
export async function pickFile(document: SpecDocument, editor: CodeEditor): Promise<void> {
  const { status, check } = document.store.getState()
  const rank = ({ outside, errorCount, isSaved }: SpecFile): number =>
    [outside, errorCount, !isSaved, true].findIndex(Boolean)
  const files = filesOf(status!, check).sort((a, b) => rank(a) - rank(b))
  const chosen = await showDialog<SpecFile>((close) => <FilePicker files={files} close={close} />)
  if (!chosen) return
  await document.show(chosen.file)
  editor.focus()
}

function FilePicker({ files, close }: { files: SpecFile[]; close(file?: SpecFile): void }): ReactNode {
  const [{ filter, index }, setChoice] = useState({ filter: '', index: 0 })
  const hasWords = wordFilter(filter)
  const shown = files.filter(({ path }) => hasWords(path))

  function step(event: KeyboardEvent): void {
    const next = index + ({ ArrowDown: 1, ArrowUp: -1 }[event.key] ?? NaN)
    if (!shown[next]) return
    event.preventDefault()
    setChoice({ filter, index: next })
  }

  return (
    <Dialog
      title="Files of the spec"
      width={620}
      onClose={() => close()}
      action={{ label: 'Open', disabled: shown.length === 0, run: () => close(shown[index]) }}
    >
      <div className="spec-filter" onKeyDown={step}>
        <SearchField
          label="Filter the files"
          autoFocus
          value={filter}
          onChange={(text) => setChoice({ filter: text, index: 0 })}
        />
      </div>
      <div className="spec-file-list card">
        {shown.length === 0 ? (
          <EmptyState icon={SearchX} title="Nothing matches" />
        ) : (
          <DataGrid
            label="Files"
            hideHeader
            columns={COLUMNS}
            count={shown.length}
            rowAt={(row) => shown[row]}
            activeIndex={index}
            onActivate={(row) => setChoice({ filter, index: row })}
            onOpen={close}
          />
        )}
      </div>
    </Dialog>
  )
}
