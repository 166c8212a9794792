import type { ReactNode } from 'react'
import { plural } from '../../../../shared/format'
import { ToneIcon } from '../../../ui/feedback'
import { toneOfDepartures } from '../context'
import type { Outline } from './outline'
import type { Code } from './use-code'

/** More than fits on a row. */
const PREVIEW_CHARACTERS = 200

/** Stands for the inside of a folded block, and tells if a departure from the spec is hidden there. */
export function FoldSummary({ code, line }: { code: Code; line: number }): ReactNode {
  const { outline } = code
  const last = outline.lasts[line]!
  const hidden = [...code.departures].flatMap(([at, list]) => (at > line && at <= last ? list : []))
  const isList = outline.text[outline.endOf(line) - 1] === '['
  return (
    <span className="code-folded" onClick={() => code.setFolded(line, false)}>
      {hidden.length > 0 && (
        <span className="toned" data-tone={toneOfDepartures(hidden)}>
          <ToneIcon tone={toneOfDepartures(hidden)} />
        </span>
      )}
      <span className="code-preview">
        {isList ? plural(outline.childrenOf(line).length, 'item') : previewOf(outline, line)}
      </span>
      {outline.ownerOf(last) === line && outline.textOf(last)}
    </span>
  )
}

/** Its first members, which tell the items of a list apart. */
function previewOf(outline: Outline, line: number): string {
  if (outline.language === 'xml') return '…'
  let preview = ''
  for (const child of outline.childrenOf(line)) {
    const last = outline.lasts[child]!
    const member = outline
      .textOf(child)
      .slice(0, PREVIEW_CHARACTERS)
      .replace(/^"([^"\\]*)":/, '$1:')
    preview += `${member}${last ? `…${outline.textOf(last).slice(0, 2)}` : ''} `
    if (preview.length > PREVIEW_CHARACTERS) return `${preview}…`
  }
  return preview.trimEnd()
}
