import { CircleAlert, FolderOpen, SearchX } from 'lucide-react'
import type { ReactNode } from 'react'
import { plural } from '../../shared/format'
import { Button } from '../ui/button'
import { EmptyState, Loading } from '../ui/feedback'
import type { Listing } from './use-listing'

interface ListingStateProps {
  listing: Listing
  filter: string
  /** What to do with an empty folder, and with one that cannot be opened. */
  emptyHint?: string
  remedy?: ReactNode
  onSearchDeeper?(): void
}

/** The loading, error or empty state of a listing. It overlays the grid, which keeps the focus. */
export function ListingState({
  listing,
  filter,
  emptyHint,
  remedy,
  onSearchDeeper,
}: ListingStateProps): ReactNode {
  const { count, total, error, isLoading, folder, refresh } = listing
  if (count > 0) return null
  const content = (): ReactNode => {
    if (error) {
      const actions = (
        <>
          <Button onClick={refresh}>Try again</Button>
          {remedy}
        </>
      )
      return (
        <EmptyState icon={CircleAlert} tone="danger" title="This folder cannot be opened" actions={actions}>
          {error.message}
        </EmptyState>
      )
    }
    if (isLoading) return <Loading />
    if (filter.trim()) {
      const deeper = onSearchDeeper && <Button onClick={onSearchDeeper}>Search subfolders</Button>
      return <EmptyState icon={SearchX} title="No matches" actions={deeper} />
    }
    return (
      <EmptyState icon={FolderOpen} title={folder?.holdsBuckets ? 'No buckets yet' : 'This folder is empty'}>
        {total > 0 ? `It has ${plural(total, 'hidden item')}.` : !folder?.holdsBuckets && emptyHint}
      </EmptyState>
    )
  }
  return <div className="listing-state">{content()}</div>
}
