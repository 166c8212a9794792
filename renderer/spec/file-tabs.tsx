import { Files, X } from 'lucide-react'
import { Tabs } from 'radix-ui'
import { useEffect, useMemo, useRef, type ReactNode } from 'react'
import { useStore } from 'zustand'
import { formatCount } from '../../shared/format'
import { Button } from '../ui/button'
import { attempt } from '../ui/toasts'
import type { CodeEditor } from './editor-actions'
import { FileMarks, pickFile } from './file-picker'
import type { SpecDocument } from './spec-document'
import { filesOf } from './spec-files'

/** With more files than this, only those that are open or unsaved have a tab. */
const MAX_FILES_ALL_SHOWN = 5
const MAX_UNSAVED_SHOWN = 12
const MAIN = 'main'

interface FileTabsProps {
  document: SpecDocument
  editor?: CodeEditor
  children: ReactNode
}

/** The editor, under a tab for each file if the description is split over several. */
export function FileTabs({ document, editor, children }: FileTabsProps): ReactNode {
  const { status, check, activeFile, openParts } = useStore(document.store)
  const files = useMemo(() => filesOf(status!, check), [status, check])
  const areAllShown = files.length <= MAX_FILES_ALL_SHOWN
  const unsaved = files.filter(({ isSaved, outside }) => !isSaved || outside).slice(0, MAX_UNSAVED_SHOWN)
  const shown = files.filter(
    (each) => areAllShown || !each.file || openParts.includes(each.file) || unsaved.includes(each),
  )
  const list = useRef<HTMLDivElement>(null)
  useEffect(() => {
    list.current?.querySelector('[aria-selected=true]')?.parentElement!.scrollIntoView({ block: 'nearest' })
  }, [activeFile])

  const isSplit = files.length > 1
  const active = activeFile ?? MAIN
  return (
    <Tabs.Root
      className="pane"
      value={active}
      onValueChange={(value) => attempt(() => document.show(value === MAIN ? undefined : value))}
    >
      {isSplit && (
        <div className="spec-files">
          <Tabs.List ref={list} aria-label="Files of the spec">
            {shown.map((each) => {
              const { file, name, path } = each
              const isAmbiguous = shown.some((other) => other !== each && other.name === name)
              const canClose = file && !areAllShown && !unsaved.includes(each)
              const close = (): void => attempt(() => canClose && document.close(file))
              return (
                <div key={file ?? MAIN} className="spec-file" role="presentation">
                  <Tabs.Trigger
                    value={file ?? MAIN}
                    title={path}
                    aria-controls={undefined}
                    // By keyboard, the focus stays among the tabs.
                    onClick={({ detail }) => detail > 0 && editor?.focus()}
                    onKeyDown={({ key }) => key === 'Delete' && close()}
                    onAuxClick={({ button }) => button === 1 && close()}
                  >
                    <span className="truncate">{isAmbiguous ? path : name}</span>
                    <FileMarks file={each} />
                  </Tabs.Trigger>
                  {canClose && (
                    <span className="spec-file-close" title="Close (Delete)" aria-hidden onClick={close}>
                      <X />
                    </span>
                  )}
                </div>
              )
            })}
          </Tabs.List>
          {!areAllShown && (
            <Button
              variant="quiet"
              size="small"
              icon={Files}
              onClick={() => attempt(() => pickFile(document, editor!))}
            >
              {formatCount(files.length)} files
            </Button>
          )}
        </div>
      )}
      {children}
    </Tabs.Root>
  )
}
