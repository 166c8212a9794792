import { isErrorOfKind } from '../../../shared/errors'
import type { Entry } from '../../../shared/storage'
import { otherSide, SIDES, type Side, type Sides, type SyncMode } from '../../../shared/sync'
import type { Chunks } from '../../storage/backend'
import { refuseIfEditedInPlace } from '../../storage/edited-in-place'
import { concurrentChange, errorAt } from '../../storage/errors'
import { knownMd5 } from '../plan/compare'
import type { Snapshot } from '../plan/types'
import type { Root } from '../roots'
import { keyOn, toListedFile, type ListedFile } from '../scan/listing'
import type { BaselineStore } from '../state/baseline-store'
import type { Trash } from '../trash/trash'
import { Digest } from './digest'
import { baselineEntryOf, type Journal } from './journal'
import type { RootWatch } from './root-watch'
import type { Throttle } from './throttle'

/** What the steps of one run work with. */
export interface ApplyContext {
  mode: SyncMode
  roots: Sides<Root>
  snapshot: Snapshot
  store: BaselineStore
  journal: Journal
  watch: RootWatch
  trash: Sides<Trash>
  throttle?: Throttle
  signal?: AbortSignal
}

export interface Transfer {
  /** Where the agreement is recorded. */
  path: string
  /** The side that is written. */
  side: Side
  source: ListedFile
  replaces?: ListedFile
  onBytes(bytes: number): void
}

export function listed({ roots }: ApplyContext, side: Side, entry: Entry): ListedFile {
  return toListedFile(entry, roots[side].storage.features, Date.now())
}

/** The key on `side` for what the other side calls `key`. */
export function keyFor({ roots, snapshot }: ApplyContext, side: Side, key: string): string {
  return roots[side].fileKey ?? keyOn(snapshot[side], key)
}

export function bySide<Value>(side: Side, own: Value, other: Value): Sides<Value> {
  return side === 'left' ? { left: own, right: other } : { left: other, right: own }
}

/** How tombstones name a file's content. */
export function md5ForTombstone(
  { snapshot }: ApplyContext,
  side: Side,
  path: string,
  file: ListedFile,
): string | undefined {
  return knownMd5(snapshot, path, side, file) ?? file.listedMd5
}

/** For the baseline: another machine may be deleting these files, and would then take their successor. */
export function replacedMd5sOf(
  context: ApplyContext,
  path: string,
  files: Partial<Sides<ListedFile>>,
): string[] {
  return SIDES.flatMap(
    (side) => (files[side] && md5ForTombstone(context, side, path, files[side])) ?? [],
  ).filter((md5) => md5 !== context.snapshot.baseline.get(path)?.md5)
}

/** Catches the edits that a file's version does not show. */
export function expectUnedited(
  context: ApplyContext,
  side: Side,
  path: string,
  file: ListedFile,
): Promise<void> {
  const md5 = (): string | undefined => knownMd5(context.snapshot, path, side, file)
  return refuseIfEditedInPlace(context.roots[side].storage, file, md5, { signal: context.signal })
}

/** Copies a file across, on condition that both ends are as they were listed. */
export async function transferFile(
  context: ApplyContext,
  { path, side, source, replaces, onBytes }: Transfer,
): Promise<void> {
  const { mode, roots, trash, journal, throttle, signal } = context
  const [from, to] = [roots[otherSide(side)].storage, roots[side].storage]
  const key = replaces?.key ?? keyFor(context, side, source.key)
  // Within one server, a one-way run can use a server-side copy.
  const isOneServer = to.backend.server !== undefined && to.backend.server === from.backend.server
  const digest =
    mode === 'two-way' || (mode !== 'move' && !isOneServer) ? new Digest(mode === 'two-way') : undefined
  const through = (content: Chunks): Chunks => {
    const paced = throttle?.pace(content, signal) ?? content
    return digest?.watch(paced) ?? paced
  }
  const options = {
    to,
    signal,
    ifSourceVersion: source.version,
    ifAbsent: !replaces,
    ifVersion: replaces?.version,
    through: digest || throttle ? through : undefined,
    onProgress: onBytes,
  }
  const write = (): Promise<Entry> =>
    from[mode === 'move' ? 'move' : 'copy'](source.key, key, options).catch(async (thrown) => {
      // A server-side copy reports a conflict at the destination even when it is the source that changed.
      const now = isErrorOfKind(thrown, 'conflict') && (await from.findFile(source.key, { signal }))
      throw now && now.version !== source.version
        ? errorAt(from.locationOf(source.key), concurrentChange())
        : thrown
    })
  if (replaces && mode === 'two-way') await expectUnedited(context, side, path, replaces)
  const written = listed(
    context,
    side,
    await (replaces ? trash[side].replace(replaces, { signal }, write) : write()),
  )

  if (digest) {
    const { md5, text } = digest.finish()
    const replacedMd5s = replacedMd5sOf(context, path, { [side]: replaces })
    journal.add({
      path,
      baselineEntry: baselineEntryOf(bySide(side, written, source), md5),
      text,
      replacedMd5s,
    })
  } else if (context.snapshot.baseline.has(path)) journal.add({ path })
}
