import { useEffect, useState, type ReactNode } from 'react'
import { useStore } from 'zustand'
import type { SessionInfo } from '../../shared/calls/sessions'
import { useNavigation } from '../app/navigation'
import { useLinkTarget } from '../sessions/store'
import { ErrorState, Loading } from '../ui/feedback'
import { Split } from '../ui/split'
import { attempt } from '../ui/toasts'
import { goTo, type CodeEditor } from './editor-actions'
import { FileTabs } from './file-tabs'
import { Notices } from './notices'
import { SidePane, type SideTab } from './side-pane'
import { SpecEditor } from './spec-editor'
import { SpecFooter } from './spec-footer'
import { SpecToolbar } from './spec-toolbar'
import './spec.css'
import { useDocument } from './use-document'

export function SpecView({ session }: { session: SessionInfo }): ReactNode {
  const isShown = useNavigation(({ address }) => address.tab === 'spec')
  const document = useDocument(session.id, isShown)
  const isLoaded = useStore(document.store, ({ status }) => status !== undefined)
  const failure = useStore(document.store, ({ status, loadFailure }) => (status ? undefined : loadFailure))
  const [editor, setEditor] = useState<CodeEditor>()
  const [sideTab, setSideTab] = useState<SideTab>('preview')
  const focus = useLinkTarget(session.id, 'spec')

  // The keys that led here may have hidden what had the focus.
  useEffect(() => {
    const focused = window.document.activeElement
    if (isShown && (focused === window.document.body || !focused?.checkVisibility())) editor?.focus()
  }, [editor, isShown])

  useEffect(() => {
    if (!editor || !focus) return
    const { operation, specPath } = focus
    attempt(() =>
      goTo(editor, document, {
        path: specPath,
        operation: operation && { method: operation.method, path: operation.path },
      }),
    )
  }, [editor, document, focus])

  if (failure)
    return <ErrorState title="The spec could not be made" error={failure} onRetry={document.refresh} />
  if (!isLoaded) return <Loading label="Writing the spec…" />
  return (
    <>
      <SpecToolbar session={session} document={document} editor={editor} />
      <Notices document={document} />
      <Split id="spec" size="52%" min={[280, 300]}>
        <FileTabs document={document} editor={editor}>
          <SpecEditor document={document} onReady={setEditor} />
          <SpecFooter document={document} editor={editor} onShowProblems={() => setSideTab('problems')} />
        </FileTabs>
        {editor && <SidePane document={document} editor={editor} tab={sideTab} onTab={setSideTab} />}
      </Split>
    </>
  )
}
