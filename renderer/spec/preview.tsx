import { FileWarning } from 'lucide-react'
import { memo, useEffect, useState, type ReactNode } from 'react'
import SwaggerUI from 'swagger-ui-react'
import type { SpecCheck } from '../../shared/calls/spec'
import { call } from '../engine/client'
import { EmptyState, Loading } from '../ui/feedback'
import type { CodeEditor } from './editor-actions'
import { previewPlugin } from './preview-plugin'
import './preview.css'
import type { SpecDocument } from './spec-document'
import { sendThroughEngine } from './try-it-out'
import { useCursorItem } from './use-cursor-item'

/** With more in its outline than this, drawing a whole description would hold up typing. */
const MOST_ITEMS_SHOWN_WHOLE = 150
/** Longer than a pause between words, because rendering the preview blocks typing. */
const PAUSE_MS = 700

interface PreviewProps {
  document: SpecDocument
  editor: CodeEditor
  check: SpecCheck
  isShown: boolean
}

export function Preview({ document, editor, check, isShown }: PreviewProps): ReactNode {
  const { sessionId } = document
  const isExcerpt = check.outline.length > MOST_ITEMS_SHOWN_WHOLE
  const item = useCursorItem(editor, check.outline)
  const part = isExcerpt ? JSON.stringify(item?.path ?? []) : undefined
  const [json, setJson] = useState<string | null>()
  const isFirst = json === undefined

  useEffect(() => {
    // Another check is on its way if this one is not current.
    if (!isShown || (!isFirst && !document.isCurrent(check))) return undefined
    let isWanted = true
    const load = async (): Promise<void> => {
      const answer = await call('spec:preview', { sessionId, path: part && JSON.parse(part) }).catch(
        () => undefined,
      )
      if (isWanted && answer !== undefined && (isFirst || document.isCurrent(check))) setJson(answer)
    }
    const timer = setTimeout(load, isFirst ? 0 : PAUSE_MS)
    return () => {
      isWanted = false
      clearTimeout(timer)
    }
  }, [document, sessionId, check, part, isShown, isFirst])

  if (json === undefined) return <Loading />
  if (json === null)
    return (
      <EmptyState icon={FileWarning} title="Nothing to preview yet">
        {check.problems[0]?.message}
      </EmptyState>
    )
  return (
    <>
      <div
        className="scroll spec-preview"
        role="region"
        aria-label="Preview"
        data-excerpt={isExcerpt ? (item?.path[0] ?? '') : undefined}
      >
        <Swagger key={String(isExcerpt)} sessionId={sessionId} json={json} isExcerpt={isExcerpt} />
      </div>
      <div className="pane-footer">
        <span className="truncate">{footnote(check, isExcerpt)}</span>
      </div>
    </>
  )
}

function footnote({ isReadable, problems }: SpecCheck, isExcerpt: boolean): string {
  if (!isReadable) return `Paused until line ${problems[0]?.line} can be read`
  return isExcerpt
    ? 'A large spec is previewed where the cursor is'
    : 'Requests that you try out are recorded'
}

const Swagger = memo(function Swagger({
  sessionId,
  json,
  isExcerpt,
}: {
  sessionId: string
  json: string
  isExcerpt: boolean
}): ReactNode {
  return (
    <SwaggerUI
      spec={json}
      plugins={[previewPlugin]}
      docExpansion={isExcerpt ? 'full' : 'list'}
      requestInterceptor={(request) =>
        Object.assign(request, { userFetch: sendThroughEngine.bind(null, sessionId) })
      }
      displayRequestDuration
    />
  )
})
