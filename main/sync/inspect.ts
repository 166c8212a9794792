// Listings leave questions open. This asks the storages just those that a plan depends on.
import { otherSide, SIDES, type Sides } from '../../shared/sync'
import {
  filesAt,
  isUntouched,
  knownMd5,
  likenessOfContent,
  likenessOfCopy,
  type Likeness,
} from './plan/compare'
import { planSync } from './plan/plan'
import { possibleRenames } from './plan/renames'
import type { Plan, PlanOptions, Survey } from './plan/types'
import type { Inspector } from './scan/inspector'
import type { ListedFile } from './scan/listing'

export async function inspectAndPlan(
  survey: Survey,
  inspector: Inspector,
  options: PlanOptions,
): Promise<Plan> {
  if (options.filter.usesAge) await learnAllTimes(survey, inspector)
  if (options.mode === 'two-way') {
    await settleNewTwins(survey, inspector, options)
    await settleEdits(survey, inspector, options)
  } else if (!options.ignoreExisting) await settleCopies(survey, inspector, options)

  const draft = planSync(survey, { ...options, conflict: 'skip' })
  const { copies, deletes } = possibleRenames(draft.actions)
  const sideByPath = new Map([
    ...copies.map(({ path, side }) => [path, otherSide(side)] as const),
    ...deletes.map(({ path, side }) => [path, side] as const),
  ])
  if (sideByPath.size === 0 && draft.conflicts.length === 0) return draft

  await inspector.forEach([...sideByPath.keys()], async (path) => {
    const side = sideByPath.get(path)!
    if (!knownMd5(survey, path, side)) await inspector.learnMd5(side, survey[side].files.get(path)!)
  })
  await inspector.forEach(
    draft.conflicts.map(({ path }) => path),
    (path) => examineConflict(survey, inspector, path),
  )
  return planSync(survey, options)
}

export async function learnAllTimes(survey: Survey, inspector: Inspector): Promise<void> {
  for (const side of SIDES) {
    const { files, features } = survey[side]
    if (features.listsWrittenTimes) continue
    await inspector.forEach([...files.keys()], (path) => inspector.learnDetails(side, files.get(path)!))
  }
}

/** One way: looks closer at each file of which size and time do not say whether it has been copied. */
export async function settleCopies(
  survey: Survey,
  inspector: Inspector,
  { compare, filter, skipNewer }: Pick<PlanOptions, 'compare' | 'filter' | 'skipNewer'>,
): Promise<void> {
  const paths: string[] = []
  for (const [path, source] of survey.left.files) {
    const copy = survey.right.files.get(path)
    if (!copy || !filter.admitsFile(source)) continue
    const likeness = likenessOfCopy(survey, path, source, copy, compare)
    if (likeness === 'in-doubt' || (likeness === 'different' && skipNewer)) paths.push(path)
  }
  const equal = await inspector.compareSmallFiles(paths, { hashes: true })
  await inspector.forEach(
    paths.filter((path) => !equal.get(path)),
    async (path) => {
      const files = filesAt(survey, path) as Sides<ListedFile>
      const likeness = (): Likeness => likenessOfCopy(survey, path, files.left, files.right, compare)
      for (const side of SIDES) {
        if (compare !== 'checksum') files[side].md5 = knownMd5(survey, path, side)
        // Hashing a local file costs less than a request, and a listed hash then settles the matter.
        if (!files[side].listedMd5) await inspector.learnDetails(side, files[side])
      }
      if (likeness() === 'in-doubt') await inspector.learnBothMd5s(files)
      if (skipNewer && likeness() !== 'same') {
        for (const side of SIDES) await inspector.learnDetails(side, files[side])
      }
    },
  )
}

/** Two way: a first run of two copies would otherwise plan a conflict for every file, only to drop it. */
async function settleNewTwins(
  { left, right, baseline }: Survey,
  inspector: Inspector,
  { compare }: PlanOptions,
): Promise<void> {
  if (compare === 'size') return
  const paths: string[] = []
  for (const [path, { size }] of left.files)
    if (!baseline.has(path) && right.files.get(path)?.size === size) paths.push(path)
  await inspector.compareSmallFiles(paths, { hashes: true })
}

/** Two way: a file that was touched but has its old size may still have its old content. */
async function settleEdits(survey: Survey, inspector: Inspector, { compare }: PlanOptions): Promise<void> {
  for (const side of SIDES) {
    const { files } = survey[side]
    const paths: string[] = []
    for (const [path, file] of files) {
      const agreement = survey.baseline.get(path)
      if (agreement?.size !== file.size) continue
      if (compare === 'checksum' || (agreement.md5 && !isUntouched(file, agreement, side))) paths.push(path)
    }
    await inspector.forEach(paths, (path) =>
      inspector.learnMd5(side, files.get(path)!, survey.baseline.get(path)!.md5),
    )
  }
}

/** Equal content is no conflict. For a real one, strategies and people need the true times. */
async function examineConflict(survey: Survey, inspector: Inspector, path: string): Promise<void> {
  const files = filesAt(survey, path)
  const { left, right } = files
  if (left && right && likenessOfContent(left, right) === 'in-doubt')
    await inspector.learnBothMd5s({ left, right })
  if (left && right && likenessOfContent(left, right) === 'same') return
  for (const side of SIDES) if (files[side]) await inspector.learnDetails(side, files[side])
}
