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
  const atCursor = useCursorItem(document, editor, check.outline)
  const item = atCursor?.group === 'General' ? undefined : atCursor
  const part = isExcerpt ? JSON.stringify(item?.path ?? []) : undefined
  const [shown, setShown] = useState<{ json: string | null; part?: string }>()
  const isFirst = shown === undefined

  useEffect(() => {
    // Another check is on its way if this one is not current.
    if (!isShown || (!isFirst && !document.isCurrent(check))) return undefined
    let isWanted = true
    const load = async (): Promise<void> => {
      const answer = await call('spec:preview', { sessionId, path: part && JSON.parse(part) }).catch(
        () => undefined,
      )
      if (isWanted && answer !== undefined && (isFirst || document.isCurrent(check)))
        setShown({ json: answer, part })
    }
    const timer = setTimeout(load, isFirst ? 0 : PAUSE_MS)
    return () => {
      isWanted = false
      clearTimeout(timer)
    }
  }, [document, sessionId, check, part, isShown, isFirst])

  if (!shown) return <Loading />
  const { json } = shown
  const [section = 'overview'] = JSON.parse(shown.part ?? '["whole"]') as string[]
  if (json === null)
    return (
      <EmptyState icon={FileWarning} title="Nothing to preview yet">
        {check.problems[0]?.message}
      </EmptyState>
    )
  return (
    <>
      <div className="scroll spec-preview" role="region" aria-label="Preview" data-shows={section}>
        <Swagger
          key={section}
          sessionId={sessionId}
          json={json}
          isExpanded={!['whole', 'overview'].includes(section)}
        />
      </div>
      <div className="pane-footer">
        <span className="truncate">{footnote(check, section)}</span>
      </div>
    </>
  )
}

function footnote({ isReadable, problems }: SpecCheck, section: string): string {
  if (!isReadable) return `Paused until line ${problems[0]?.line} can be read`
  if (section === 'whole') return 'Requests that you try out are recorded'
  return section === 'overview'
    ? 'The first paths. Move the cursor or use the outline for others.'
    : 'A large spec is previewed where the cursor is'
}

const Swagger = memo(function Swagger({
  sessionId,
  json,
  isExpanded,
}: {
  sessionId: string
  json: string
  isExpanded: boolean
}): ReactNode {
  return (
    <SwaggerUI
      spec={json}
      plugins={[previewPlugin]}
      docExpansion={isExpanded ? 'full' : 'list'}
      requestInterceptor={(request) =>
        Object.assign(request, { userFetch: sendThroughEngine.bind(null, sessionId) })
      }
      displayRequestDuration
    />
  )
})
