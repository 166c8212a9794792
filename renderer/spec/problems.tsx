import { CircleCheck } from 'lucide-react'
import type { ReactNode } from 'react'
import type { SpecCheck } from '../../shared/calls/spec'
import { formatCount } from '../../shared/format'
import { splitLocation } from '../../shared/location'
import { EmptyState, ToneIcon } from '../ui/feedback'
import { attempt } from '../ui/toasts'
import { reveal, type CodeEditor } from './editor-actions'
import type { SpecDocument } from './spec-document'

export function Problems({
  document,
  editor,
  check,
}: {
  document: SpecDocument
  editor: CodeEditor
  check: SpecCheck
}): ReactNode {
  const { problems, errorCount, warningCount } = check
  const unlisted = errorCount + warningCount - problems.length
  if (problems.length === 0) return <EmptyState icon={CircleCheck} tone="success" title="No problems" />
  return (
    <ul className="scroll spec-problems" aria-label="Problems">
      {problems.map((problem, index) => {
        const tone = problem.severity === 'error' ? 'danger' : 'warning'
        return (
          <li key={index}>
            <button
              type="button"
              data-tone={tone}
              onClick={() => attempt(() => reveal(editor, document, problem))}
            >
              <ToneIcon tone={tone} />
              <span className="grow">{problem.message}</span>
              <span className="muted small numeric">
                {problem.file ? `${splitLocation(problem.file).name}, line` : 'Line'} {problem.line}
              </span>
            </button>
          </li>
        )
      })}
      {unlisted > 0 && <li className="muted padded">And {formatCount(unlisted)} more.</li>}
    </ul>
  )
}
