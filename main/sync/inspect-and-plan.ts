// Fetches the times and hashes that the listings lack, only for files on which the plan depends, and then plans.
import { otherSide, SIDES, type Sides } from '../../shared/sync'
import { filesAt, isUntouched, knownMd5, compareContent, compareCopy, type Equality } from './plan/compare'
import { planSync } from './plan/plan'
import { possibleRenames } from './plan/renames'
import type { Plan, PlanOptions, Snapshot } from './plan/types'
import type { DetailFetcher } from './scan/detail-fetcher'
import type { ListedFile } from './scan/listing'

export async function inspectAndPlan(
  snapshot: Snapshot,
  fetcher: DetailFetcher,
  options: PlanOptions,
): Promise<Plan> {
  if (options.filter.usesAge) await fetchAllTimes(snapshot, fetcher)
  if (options.mode === 'two-way') {
    await compareNewOnBothSides(snapshot, fetcher, options)
    await resolveUncertainEdits(snapshot, fetcher, options)
  } else if (!options.ignoreExisting) await resolveUncertainCopies(snapshot, fetcher, options)

  const draft = planSync(snapshot, { ...options, conflict: 'skip' })
  const { copies, deletes } = possibleRenames(draft.actions)
  const sideByPath = new Map([
    ...copies.map(({ path, side }) => [path, otherSide(side)] as const),
    ...deletes.map(({ path, side }) => [path, side] as const),
  ])
  if (sideByPath.size === 0 && draft.conflicts.length === 0 && draft.revisit.length === 0) return draft

  await fetcher.forEach([...sideByPath.keys()], async (path) => {
    const side = sideByPath.get(path)!
    if (!knownMd5(snapshot, path, side)) await fetcher.fetchMd5(side, snapshot[side].files.get(path)!)
  })
  await fetcher.forEach(
    draft.conflicts.map(({ path }) => path),
    (path) => examineConflict(snapshot, fetcher, path),
  )
  return planSync(snapshot, options)
}

export async function fetchAllTimes(snapshot: Snapshot, fetcher: DetailFetcher): Promise<void> {
  for (const side of SIDES) {
    const { files, features } = snapshot[side]
    if (features.listsWrittenTimes) continue
    await fetcher.forEach([...files.keys()], (path) => fetcher.fetchDetails(side, files.get(path)!))
  }
}

/** One-way runs: fetches details of each file whose size and time do not show whether it has been copied. */
export async function resolveUncertainCopies(
  snapshot: Snapshot,
  fetcher: DetailFetcher,
  { compare, filter, skipNewer }: Pick<PlanOptions, 'compare' | 'filter' | 'skipNewer'>,
): Promise<void> {
  const paths: string[] = []
  for (const [path, source] of snapshot.left.files) {
    const copy = snapshot.right.files.get(path)
    if (!copy || !filter.admitsFile(source)) continue
    const likeness = compareCopy(snapshot, path, source, copy, compare)
    if (likeness === 'in-doubt' || (likeness === 'different' && skipNewer)) paths.push(path)
  }
  const equal = await fetcher.compareSmallFiles(paths, { hashes: true })
  await fetcher.forEach(
    paths.filter((path) => !equal.get(path)),
    async (path) => {
      const files = filesAt(snapshot, path) as Sides<ListedFile>
      const likeness = (): Equality => compareCopy(snapshot, path, files.left, files.right, compare)
      for (const side of SIDES) {
        if (compare !== 'checksum') files[side].md5 = knownMd5(snapshot, path, side)
        // Hashing a local file costs less than a request, and a listed hash then settles the matter.
        if (!files[side].listedMd5) await fetcher.fetchDetails(side, files[side])
      }
      if (likeness() === 'in-doubt') await fetcher.fetchBothMd5s(files)
      if (skipNewer && likeness() !== 'same') {
        for (const side of SIDES) await fetcher.fetchDetails(side, files[side])
      }
    },
  )
}

/** Two-way runs: compares files that are new on both sides, so that identical copies are not planned as conflicts. */
async function compareNewOnBothSides(
  { left, right, baseline }: Snapshot,
  fetcher: DetailFetcher,
  { compare }: PlanOptions,
): Promise<void> {
  if (compare === 'size') return
  const paths: string[] = []
  for (const [path, { size }] of left.files)
    if (!baseline.has(path) && right.files.get(path)?.size === size) paths.push(path)
  await fetcher.compareSmallFiles(paths, { hashes: true })
}

/** Two way: a file that was touched but has its old size may still have its old content. */
async function resolveUncertainEdits(
  snapshot: Snapshot,
  fetcher: DetailFetcher,
  { compare }: PlanOptions,
): Promise<void> {
  for (const side of SIDES) {
    const { files } = snapshot[side]
    const paths: string[] = []
    for (const [path, file] of files) {
      const baselineEntry = snapshot.baseline.get(path)
      if (baselineEntry?.size !== file.size) continue
      if (compare === 'checksum' || (baselineEntry.md5 && !isUntouched(file, baselineEntry, side)))
        paths.push(path)
    }
    await fetcher.forEach(paths, (path) =>
      fetcher.fetchMd5(side, files.get(path)!, snapshot.baseline.get(path)!.md5),
    )
  }
}

/**
 * Equal content is not a conflict. For a real conflict, fetches the modification times that strategies and
 * users need.
 */
async function examineConflict(snapshot: Snapshot, fetcher: DetailFetcher, path: string): Promise<void> {
  const files = filesAt(snapshot, path)
  const { left, right } = files
  if (left && right && compareContent(left, right) === 'in-doubt')
    await fetcher.fetchBothMd5s({ left, right })
  if (left && right && compareContent(left, right) === 'same') return
  for (const side of SIDES) if (files[side]) await fetcher.fetchDetails(side, files[side])
}
