import { InvalidArgumentError } from 'commander'
import { formatBytes, formatCount } from '../../../shared/format'
import type { ReadOptions } from '../../traffic/read/read-options'
import { printNote, printWarning, showProgress } from '../terminal'

/** Of each kind of message, this many are printed. The rest are counted. */
const MAX_PRINTED = 50

/** Tells the terminal what happens while traffic is read. */
export class ReadingReport {
  skipped = 0
  warnings = 0
  #passedOver = 0

  /** To spread into the options of a reader. */
  readonly options: ReadOptions = {
    onWarning: (message) => {
      if (this.warnings++ < MAX_PRINTED) printWarning(message)
    },
    onSkip: (message) => {
      if (this.skipped++ < MAX_PRINTED) printWarning(`skipped ${message}`)
    },
    onFile: (file) =>
      file.state === 'passed-over' &&
      this.#passedOver++ < MAX_PRINTED &&
      printNote(`Passed over: ${file.reason}`),
    onProgress: showReadingProgress,
  }

  printUnlisted(): void {
    const counts = {
      'skipped entries': this.skipped,
      warnings: this.warnings,
      'files passed over': this.#passedOver,
    }
    for (const [kind, count] of Object.entries(counts))
      if (count > MAX_PRINTED)
        printWarning(`${formatCount(count - MAX_PRINTED)} more ${kind} are not listed.`)
  }
}

export function showReadingProgress(done: number, total: number | undefined): void {
  showProgress(`Read ${formatBytes(done)}${total ? ` of ${formatBytes(total)}` : ''}`)
}

/** A parser for `--var NAME=VALUE`, which may be given several times. */
export function collectVariable(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=')
  if (equals < 1) throw new InvalidArgumentError('It must be NAME=VALUE.')
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) }
}
