import { setMaxListeners } from 'node:events'
import { WharfError } from '../../shared/errors'
import type { Side, Sides } from '../../shared/sync'
import { errorAt, notFound } from '../storage/errors'
import type { CompareOptions } from './options'
import type { Baseline, Snapshot } from './plan/types'
import { areLocal, locationOf, type Root } from './roots'
import { createFilter, type Filter } from './scan/filter'
import { DetailFetcher } from './scan/detail-fetcher'
import { scanSides } from './scan/scan'

/** Local transfers wait only for flushes, which a disk handles faster in parallel. */
const LOCAL_TRANSFERS = 32
const REMOTE_TRANSFERS = 8

export interface ScanResult {
  snapshot: Snapshot
  fetcher: DetailFetcher
  filter: Filter
  transfers: number
}

interface LookOptions extends CompareOptions {
  home: string
  isTwoWay?: boolean
  tidies?: readonly Side[]
  namesOnly?: boolean
}

/** Lists both sides, and fails if the source does not exist. Every run and check starts with this. */
export async function scanRoots(
  roots: Sides<Root>,
  baseline: Baseline,
  options: LookOptions,
): Promise<ScanResult> {
  const { signal, onProgress, transfers = areLocal(roots) ? LOCAL_TRANSFERS : REMOTE_TRANSFERS } = options
  if (!(transfers >= 1)) throw new WharfError('usage', 'The number of transfers must be 1 or more.')
  // Every transfer listens to it.
  if (signal) setMaxListeners(0, signal)
  const filter = await createFilter(options.filters)
  const onCount = (files: number): void => onProgress?.({ phase: 'listing', files })
  const listings = await scanSides(roots, { ...options, filter, onCount })
  const { left, right } = listings
  // An object store lists an empty prefix without an error, though the prefix may be a typing mistake.
  const isSourceMissing =
    left.isMissing || (left.files.size === 0 && !(await roots.left.storage.exists('', { signal })))
  if (isSourceMissing && (!options.isTwoWay || (right.isMissing && baseline.size === 0))) {
    throw errorAt(locationOf(roots.left), notFound())
  }
  const fetcher = new DetailFetcher(roots, listings, { transfers, signal, onProgress })
  return { snapshot: { left, right, baseline }, fetcher, filter, transfers }
}
