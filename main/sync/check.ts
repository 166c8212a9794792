import type { Notice } from '../../shared/sync'
import { wharfHome } from '../base/paths'
import type { CompareFiles } from '../storage/bulk'
import { sortKeys } from '../storage/keys'
import { fetchAllTimes, resolveUncertainCopies } from './inspect-and-plan'
import { scanRoots, type ScanResult } from './scan-roots'
import type { CompareOptions } from './options'
import { Subtrees } from './paths'
import { compareContent, compareCopy } from './plan/compare'
import type { Baseline } from './plan/types'
import { withRoots, type Endpoint } from './roots'
import { noticeOf } from './scan/listing'

export interface CheckReport {
  /** Whether every file is on both sides, could be compared, and matches. */
  ok: boolean
  match: string[]
  differ: string[]
  sourceOnly: string[]
  destinationOnly: string[]
  /** How many of the matches rest on size and time, or size alone, with no hash behind them. */
  unverified: number
  /** What could not be read or matched by name, and so is neither equal nor different. */
  failures: Notice[]
  warnings: Notice[]
}

/** A check compares the present files only, so it uses an empty baseline. */
const NO_BASELINE: Baseline = new Map()

/** Compares two locations and changes nothing. */
export async function check(
  source: Endpoint,
  destination: Endpoint,
  options: CompareOptions = {},
): Promise<CheckReport> {
  const { home = wharfHome(), retry, compare, signal } = options
  const warnings: Notice[] = []
  const onWarning = (message: string): void => void warnings.push({ path: '', message })
  return withRoots(
    { left: source, right: destination },
    { home, retry, onWarning, allowsFile: true },
    async (roots) => {
      const [left, right] = [roots.left.storage.bulk, roots.right.storage.bulk]
      const compareFiles = compare === 'checksum' && right ? left?.comparerWith(right, signal) : undefined
      const readsBytes = compareFiles !== undefined
      const { minSize, maxSize, minAgeMs, maxAgeMs } = options.filters ?? {}
      const namesOnly = readsBytes && (minSize ?? maxSize ?? minAgeMs ?? maxAgeMs) === undefined
      const look = await scanRoots(roots, NO_BASELINE, { ...options, home, namesOnly })
      const { snapshot, fetcher, filter } = look
      if (filter.usesAge) await fetchAllTimes(snapshot, fetcher)
      const equalBytes = readsBytes ? await findEqualBytes(look, compareFiles) : undefined
      if (!readsBytes) await resolveUncertainCopies(snapshot, fetcher, { compare, filter })
      return reportOf(look, options, equalBytes, warnings)
    },
  )
}

async function findEqualBytes(
  { snapshot, fetcher, filter }: ScanResult,
  compareFiles: CompareFiles,
): Promise<Map<string, boolean>> {
  const { left, right } = snapshot
  const paths: string[] = []
  for (const [path, file] of left.files) {
    if (right.files.has(path) && filter.admitsFile(file)) paths.push(path)
  }
  const equal = await fetcher.compareSmallFiles(paths, { hashes: false })
  const compareOne = async (path: string): Promise<void> => {
    equal.set(path, await compareFiles(left.files.get(path)!.key, right.files.get(path)!.key))
  }
  await fetcher.forEach(
    paths.filter((path) => !equal.has(path)),
    compareOne,
    1,
  )
  return equal
}

function reportOf(
  { snapshot, filter }: ScanResult,
  { compare }: CompareOptions,
  equalBytes: Map<string, boolean> | undefined,
  opening: Notice[],
): CheckReport {
  const { left, right } = snapshot
  const failures = [...left.unreadable, ...right.unreadable]
  const warnings = [...opening]
  for (const skipped of [...left.skipped, ...right.skipped])
    (skipped.holdsContent ? failures : warnings).push(noticeOf(skipped))
  const unread = new Subtrees(failures.map(({ path }) => path))
  const report: CheckReport = {
    ok: false,
    match: [],
    differ: [],
    sourceOnly: [],
    destinationOnly: [],
    unverified: 0,
    failures,
    warnings,
  }
  for (const [path, file] of left.files) {
    if (unread.covers(path) || !filter.admitsFile(file)) continue
    const copy = right.files.get(path)
    if (!copy) report.sourceOnly.push(path)
    else if (
      equalBytes ? equalBytes.get(path) : compareCopy(snapshot, path, file, copy, compare) === 'same'
    ) {
      report.match.push(path)
      if (!equalBytes && compareContent(file, copy) !== 'same') report.unverified++
    } else report.differ.push(path)
  }
  for (const [path, file] of right.files) {
    if (!left.files.has(path) && !unread.covers(path) && filter.admitsFile(file))
      report.destinationOnly.push(path)
  }
  const findings = [report.differ, report.sourceOnly, report.destinationOnly]
  for (const paths of [report.match, ...findings]) sortKeys(paths)
  report.ok = failures.length === 0 && findings.every((paths) => paths.length === 0)
  return report
}
