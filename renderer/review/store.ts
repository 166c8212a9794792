import { create } from 'zustand'
import { persist } from 'zustand/middleware'
import type { SpecSource } from '../../shared/calls/review'
import type { SessionInfo } from '../../shared/calls/sessions'
import { navigate } from '../app/navigation'

interface ReviewState {
  comparison: { before?: SpecSource; after?: SpecSource; observed?: boolean }
  /** For each session, what its traffic is checked against, where that is not its own spec. */
  driftSpecs: Record<string, SpecSource>
}

/** Persisted, so that the window opens as it was left. */
export const useReview = create<ReviewState>()(
  persist((): ReviewState => ({ comparison: {}, driftSpecs: {} }), { name: 'review' }),
)

/** With a session, its spec is the newer side. */
export function openComparison(session?: SessionInfo): void {
  if (session) useReview.setState({ comparison: { after: { kind: 'spec', sessionId: session.id } } })
  navigate({ screen: 'compare' })
}

export function setComparison(change: ReviewState['comparison']): void {
  useReview.setState(({ comparison }) => ({ comparison: { ...comparison, ...change } }))
}

export function setDriftSpec(sessionId: string, spec: SpecSource): void {
  useReview.setState(({ driftSpecs }) => ({ driftSpecs: { ...driftSpecs, [sessionId]: spec } }))
}
