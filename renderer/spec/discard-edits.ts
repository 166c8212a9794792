import { splitLocation } from '../../shared/location'
import { call } from '../engine/client'
import { confirmAction } from '../ui/prompts'
import type { SpecDocument } from './spec-document'

export async function discardEdits(document: SpecDocument): Promise<void> {
  const { file } = document.store.getState().status!
  // Saving would otherwise put whatever little traffic there is in the place of a hand-written file.
  const unlinking = file ? `, and is no longer saved to ${splitLocation(file.location).name}` : ''
  const isConfirmed = await confirmAction({
    title: 'Discard your edits?',
    description: `The spec is written again from traffic alone${unlinking}. The present text stays among the earlier versions.`,
    action: 'Discard',
  })
  if (isConfirmed)
    await document.act('Writing the spec…', ({ sessionId }) =>
      call('spec:discardEdits', { sessionId, unlink: true }),
    )
}
