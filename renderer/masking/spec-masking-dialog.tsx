import { call } from '../engine/client'
import { Dialog, showDialog } from '../ui/dialog'
import { MASKING_DIALOG_WIDTH, MaskingPanel } from './masking-panel'

const DESCRIPTION = 'Secrets in the traffic are kept out of the spec. Text that you wrote is never changed.'

export function showSpecMasking(sessionId: string): Promise<void> {
  return showDialog((close) => (
    <Dialog
      title="Examples and secrets"
      description={DESCRIPTION}
      width={MASKING_DIALOG_WIDTH}
      onClose={close}
    >
      <MaskingPanel sessionId={sessionId} />
    </Dialog>
  ))
}

/** Before a spec goes to a new place. Says whether to go on. A spec that no traffic has touched needs no review. */
export async function reviewBeforeSaving(sessionId: string): Promise<boolean> {
  // A fault, say in the project file, must not stop a save. The dialog's report names it.
  const list = await call('endpoints:list', { sessionId }).catch(() => undefined)
  if (list?.endpoints.length === 0) return true
  const isConfirmed = await showDialog<boolean>((close) => (
    <Dialog
      title="Save the spec"
      description={DESCRIPTION}
      width={MASKING_DIALOG_WIDTH}
      action={{ label: 'Save…', run: () => close(true) }}
      onClose={() => close()}
    >
      <MaskingPanel sessionId={sessionId} />
    </Dialog>
  ))
  return isConfirmed ?? false
}
