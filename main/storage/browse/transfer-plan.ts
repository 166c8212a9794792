import type { Clash, ClashChoice, Row } from '../../../shared/calls/storage'
import { WharfError } from '../../../shared/errors'
import type { Entry } from '../../../shared/storage'
import { isFolderKey, nameOf } from '../keys'
import { CaseCollisions } from '../case-collisions'
import { forEachParallel } from '../parallel'
import type { Storage } from '../storage'

/** Beyond this many names, listing the destination is quicker than asking for each. */
const MAX_LOOKUPS = 100
const PARALLEL_LOOKUPS = 16
const MAX_DESCRIBED_CLASHES = 50

export interface PlannedItem {
  key: string
  /** Its name in the destination. */
  name: string
  replace: boolean
}

export interface PlanRequest {
  keys: string[]
  move: boolean
  onClash?: ClashChoice
  choices?: [string, ClashChoice][]
}

export interface Plan {
  items: PlannedItem[]
  clashes: Clash[]
  clashCount: number
}

/** Decides what each item is called in the destination, or else finds the clashes to ask about. */
export async function planTransfer(source: Storage, target: Storage, wanted: PlanRequest): Promise<Plan> {
  const keys = withoutNested(wanted.keys)
  checkDestination(source, target, keys)
  const isInPlace = (key: string): boolean =>
    source.address(key).replace(/\/$/, '') === target.address(nameOf(key))
  const existing = await existingAmong(target, keys.map(nameOf))
  const clashing = keys.filter((key) => existing.has(nameOf(key)) && !isInPlace(key))
  if (clashing.length > 0 && !wanted.onClash) {
    const describe = async (key: string): Promise<Clash> => ({
      key,
      incoming: await source.stat(key),
      existing: existing.get(nameOf(key))!,
    })
    return {
      items: [],
      clashes: await Promise.all(clashing.slice(0, MAX_DESCRIBED_CLASHES).map(describe)),
      clashCount: clashing.length,
    }
  }

  const choices = new Map(wanted.choices)
  const given = new Set<string>()
  const replaced = new CaseCollisions(target)
  const items: PlannedItem[] = []
  for (const key of keys) {
    if (wanted.move && isInPlace(key)) continue
    // A copy into its own folder, or two search results with the same name, always keep both files.
    const mustDiffer = isInPlace(key) || given.has(nameOf(key))
    let choice = mustDiffer ? 'keep-both' : existing.has(nameOf(key)) && (choices.get(key) ?? wanted.onClash)
    // On a disk that ignores case, `A.txt` and `a.txt` would replace one file, and so each other.
    if (choice === 'replace' && (await replaced.replacedBy(nameOf(key), replaced.add(nameOf(key)), {})))
      choice = 'keep-both'
    // A skipped folder still gets the files that it lacks.
    if (choice === 'skip' && !(isFolderKey(key) && existing.get(nameOf(key))?.kind === 'folder')) continue
    const name = choice === 'keep-both' ? await freeName(target, key, given) : nameOf(key)
    given.add(name)
    items.push({ key, name, replace: choice === 'replace' })
  }
  return { items, clashes: [], clashCount: 0 }
}

function checkDestination(source: Storage, target: Storage, keys: string[]): void {
  if (target.holdsBuckets && !keys.every(isFolderKey)) {
    throw new WharfError('bad-input', 'Files go inside a bucket. Open one, or make a new one first.')
  }
  const around = keys.find((key) => isFolderKey(key) && target.address().startsWith(source.address(key)))
  if (around) throw new WharfError('bad-input', `The folder “${nameOf(around)}” cannot be put inside itself.`)
  if (keys.some((key) => nameOf(key) === ''))
    throw new WharfError('bad-input', 'A folder with an empty name cannot be transferred by itself.')
}

/** A search can select a folder together with what is in it. */
function withoutNested(keys: string[]): string[] {
  const folders = new Set(keys.filter(isFolderKey))
  return keys.filter(
    (key) => ![...key.slice(0, -1).matchAll(/\//g)].some(({ index }) => folders.has(key.slice(0, index + 1))),
  )
}

async function existingAmong(target: Storage, names: string[]): Promise<Map<string, Row>> {
  const found = new Map<string, Entry>()
  if (names.length > MAX_LOOKUPS) {
    const wanted = new Set(names)
    for await (const entry of target.entries())
      if (wanted.has(nameOf(entry.key))) found.set(nameOf(entry.key), entry)
  } else {
    await forEachParallel(names, PARALLEL_LOOKUPS, async (name) => {
      const entry = await target.find(name)
      if (entry) found.set(name, entry)
    })
  }
  return found
}

/** `report.tar.gz` becomes `report 2.tar.gz`. */
async function freeName(target: Storage, key: string, given: Set<string>): Promise<string> {
  const name = nameOf(key)
  const ending = isFolderKey(key) ? '' : (/(?<=.)(?:\.[a-z]\w{0,5}){1,2}$/i.exec(name)?.[0] ?? '')
  for (let number = 2; ; number++) {
    const candidate = `${name.slice(0, name.length - ending.length)} ${number}${ending}`
    if (!given.has(candidate) && !(await target.exists(candidate))) return candidate
  }
}
