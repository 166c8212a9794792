import type { SpecFormat, SpecVersion } from '../../shared/calls/spec'
import { formatCount } from '../../shared/format'
import { call } from '../engine/client'
import { Dialog, showDialog } from '../ui/dialog'
import type { SpecDocument } from './spec-document'

const MOST_WARNINGS = 100

/** Asks first if anything would be lost. */
export async function convert(
  document: SpecDocument,
  target: { format?: SpecFormat; version?: SpecVersion },
): Promise<void> {
  const name = target.version ? `OpenAPI ${target.version}` : target.format!.toUpperCase()
  await document.load()
  const warnings = await call('spec:conversionWarnings', { sessionId: document.sessionId, ...target })
  if (warnings.length > 0 && !(await confirmLosses(name, warnings))) return
  await document.act(`Switching to ${name}…`, (subject) => call('spec:convert', { ...subject, ...target }))
}

function confirmLosses(name: string, warnings: string[]): Promise<boolean | undefined> {
  return showDialog<boolean>((close) => (
    <Dialog
      title={`Switch to ${name}?`}
      description="Not everything carries over. The present text stays among the earlier versions."
      width={600}
      onClose={close}
      action={{ label: 'Switch', run: () => close(true) }}
    >
      <ul className="spec-warnings">
        {warnings.slice(0, MOST_WARNINGS).map((warning, index) => (
          <li key={index}>{warning}</li>
        ))}
        {warnings.length > MOST_WARNINGS && <li>And {formatCount(warnings.length - MOST_WARNINGS)} more.</li>}
      </ul>
    </Dialog>
  ))
}
