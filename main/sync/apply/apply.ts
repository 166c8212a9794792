import { toWharfError } from '../../../shared/errors'
import { plural } from '../../../shared/format'
import { isRemoval, SIDES, type Side, type SyncProgress } from '../../../shared/sync'
import { forEachParallel } from '../../storage/parallel'
import type { RunOptions } from '../options'
import { Subtrees } from '../paths'
import { carriesContent, changeOfAction } from '../plan/changes'
import type { Action, Plan } from '../plan/types'
import type { Reporter } from '../reporter'
import { copyInBulk } from './copy-in-bulk'
import { applyAction } from './steps'
import type { ApplyContext } from './apply-context'

/** A server that is down or a disk that is full would otherwise fail every file in turn, slowly. */
const MAX_OUTAGES_IN_A_ROW = 20

type ApplyOptions = Pick<RunOptions, 'maxErrors' | 'onProgress'> & { transfers: number; allowsBulk: boolean }

/** Applies a plan. One file's failure is reported and the rest go on; only a failed flush or baseline write throws. */
export class Applier {
  readonly #context: ApplyContext
  readonly #reporter: Reporter
  readonly #options: ApplyOptions
  readonly #progress = {
    phase: 'transferring',
    files: 0,
    totalFiles: 0,
    bytes: 0,
    totalBytes: 0,
  } satisfies SyncProgress
  /** Paths whose old file or folder could not be removed, so that nothing can be written there. */
  readonly #blocked = new Subtrees()
  /** Sides that lack a file which they should have by now. */
  readonly #incomplete = new Set<Side>()
  #outagesInARow = 0

  constructor(context: ApplyContext, reporter: Reporter, options: ApplyOptions) {
    this.#context = context
    this.#reporter = reporter
    this.#options = options
  }

  async apply({ actions, failures }: Plan, declined: readonly Action[]): Promise<void> {
    if (failures.length > 0 && this.#context.mode !== 'two-way') this.#incomplete.add('right')
    for (const { clears } of declined) if (clears) this.#blocked.add(clears)
    for (const change of actions.map(changeOfAction)) {
      this.#progress.totalFiles++
      if (carriesContent(change)) this.#progress.totalBytes += change.size
    }
    await this.#runInOrder(actions.filter(({ clears }) => clears))
    await this.#runInOrder(
      await this.#copyInBulk(actions.filter((action) => !action.clears && !isRemoval(action))),
    )
    await this.#context.journal.commit()
    await this.#runInOrder(
      this.#withoutRiskyDeletions(actions.filter((action) => !action.clears && isRemoval(action))),
    )
    this.#noteLostSide()
  }

  async #copyInBulk(actions: Action[]): Promise<Action[]> {
    if (!this.#options.allowsBulk || actions.length === 0 || this.#hasEnded()) return actions
    return copyInBulk(this.#context, actions, (action) => {
      this.#reporter.count(changeOfAction(action))
      this.#progress.files++
      this.#progress.bytes += action.source.size
      this.#options.onProgress?.({ ...this.#progress, path: action.path })
    })
  }

  /**
   * Withholds deletions after errors: a file that looks deleted may have moved to a path that was unreadable
   * or not copied.
   */
  #withoutRiskyDeletions(removals: Action[]): Action[] {
    const { snapshot } = this.#context
    const isOnBothSides = (path: string): boolean => SIDES.every((side) => snapshot[side].files.has(path))
    const isUnsure = SIDES.some((side) => snapshot[side].unreadable.some(({ path }) => !isOnBothSides(path)))
    const isRisky = (action: Action): boolean =>
      action.kind === 'delete' &&
      !action.duplicate &&
      !action.isDecided &&
      (isUnsure || this.#incomplete.has(action.side))
    const count = removals.filter(isRisky).length
    if (count > 0 && !this.#hasEnded()) {
      const cause = isUnsure ? 'a folder or a new file could not be read' : 'a new file could not be copied'
      this.#reporter.warn({ path: '', message: `Holding back ${plural(count, 'deletion')}, since ${cause}.` })
    }
    return removals.filter((action) => !isRisky(action))
  }

  /** Files in parallel, and then folders from the deepest up. */
  async #runInOrder(actions: Action[]): Promise<void> {
    const files = actions.filter(({ kind }) => kind !== 'remove-folder')
    await forEachParallel(this.#untilEnded(files), this.#options.transfers, (action) => this.#run(action))
    const folders = actions.filter(({ kind }) => kind === 'remove-folder').reverse()
    for (const action of this.#untilEnded(folders)) await this.#run(action)
  }

  *#untilEnded(actions: Action[]): Generator<Action> {
    for (const action of actions) {
      if (this.#hasEnded()) return
      yield action
    }
  }

  #hasEnded(): boolean {
    const { report } = this.#reporter
    this.#noteLostSide()
    const hasTooManyErrors =
      report.failures.length >= Math.max(1, this.#options.maxErrors ?? Infinity) ||
      this.#outagesInARow >= MAX_OUTAGES_IN_A_ROW
    if (this.#context.signal?.aborted) report.interruption = 'cancelled'
    else if (hasTooManyErrors) report.interruption ??= 'too-many-errors'
    return report.interruption !== undefined
  }

  #noteLostSide(): void {
    const side = this.#context.watch.lostSide()
    const { report } = this.#reporter
    if (!side || report.interruption) return
    const { location } = this.#context.roots[side].storage
    const advice = 'Files copied just now may be at its path and not in it. Put it back, and run again.'
    this.#reporter.fail({ path: '', message: `${location} was moved or disconnected in mid-run. ${advice}` })
    report.interruption = 'too-many-errors'
  }

  async #run(action: Action): Promise<void> {
    const change = changeOfAction(action)
    const size = carriesContent(change) ? change.size : 0
    let counted = 0
    const onBytes = (bytes: number): void => {
      this.#progress.bytes += bytes - counted
      counted = bytes
      this.#options.onProgress?.({ ...this.#progress, path: action.path })
    }
    try {
      if (!action.clears && this.#blocked.covers(action.path)) {
        this.#reporter.warn({
          path: action.path,
          message: `${action.path}: left out, since its name is still taken`,
        })
        this.#incomplete.add(action.side)
      } else if (await applyAction(this.#context, action, onBytes)) this.#reporter.count(change)
      this.#outagesInARow = 0
    } catch (thrown) {
      this.#noteFailure(action, thrown)
    }
    this.#progress.files++
    onBytes(size)
    if (this.#context.journal.isDue) await this.#context.journal.commit()
  }

  #noteFailure(action: Action, thrown: unknown): void {
    if (this.#context.signal?.aborted) {
      this.#reporter.report.interruption = 'cancelled'
      return
    }
    const { kind, message } = toWharfError(thrown)
    this.#reporter.fail({ path: action.path, message })
    this.#outagesInARow = kind === 'unavailable' || kind === 'no-space' ? this.#outagesInARow + 1 : 0
    if (action.clears) this.#blocked.add(action.clears)
    if (action.kind === 'copy' && !action.replaces) this.#incomplete.add(action.side)
  }
}
