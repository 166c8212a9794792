import { call } from '../engine/client'
import { confirmAction } from '../ui/prompts'
import type { SpecDocument } from './spec-document'

/** Decides on what traffic had added, and going back to an earlier text took out. */
export async function relearn(document: SpecDocument, isWanted: boolean): Promise<void> {
  await document.act(isWanted ? 'Learning…' : 'Storing…', ({ sessionId }) =>
    call('spec:relearn', { sessionId, what: isWanted ? 'undone' : 'nothing' }),
  )
  await document.load()
}

export async function relearnAll(document: SpecDocument): Promise<void> {
  const isConfirmed = await confirmAction({
    title: 'Learn from all traffic again?',
    description:
      'Whatever the session’s traffic shows and the spec lacks is added, even if you deleted it before, unless wharf.yaml lists it as deleted. From then on, traffic only adds to the spec, as it does to a hand-written one.',
    action: 'Learn again',
  })
  if (!isConfirmed) return
  await document.act('Learning…', ({ sessionId }) => call('spec:relearn', { sessionId, what: 'all' }))
  await document.load()
}
