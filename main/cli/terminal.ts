import { closeSync } from 'node:fs'
import { isatty } from 'node:tty'
import { WharfError } from '../../shared/errors'
import { unicodeEscape } from '../../shared/json-text'

const PROGRESS_INTERVAL_MS = 100
const CLEAR_LINE = '\r\x1b[K'

let progressShownAt = 0

/** Names and bodies come from outside, and must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /(?![\n\t])\p{Cc}/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  )
}

/** JSON itself leaves the upper control characters raw, and some terminals obey them. */
export function printableJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, null, indent).replace(/[\x7f-\x9f]/g, unicodeEscape)
}

/** A line of results, on standard output. */
export function print(line: string): void {
  clearProgress()
  process.stdout.write(`${printable(line)}\n`)
}

export function printJson(value: unknown): void {
  clearProgress()
  process.stdout.write(`${printableJson(value, 2)}\n`)
}

/** A line about the work, on standard error. */
export function printNote(line: string): void {
  clearProgress()
  process.stderr.write(`${printable(line)}\n`)
}

export function printWarning(message: string): void {
  printNote(`warning: ${message}`)
}

export function printError(message: string): void {
  printNote(`wharf: ${message}`)
}

/** One line that rewrites itself, shown only on a terminal. */
export function showProgress(line: string): void {
  if (!process.stderr.isTTY || Date.now() - progressShownAt < PROGRESS_INTERVAL_MS) return
  progressShownAt = Date.now()
  process.stderr.write(CLEAR_LINE + printable(line).slice(0, (process.stderr.columns || 80) - 1))
}

export function clearProgress(): void {
  if (progressShownAt) process.stderr.write(CLEAR_LINE)
  progressShownAt = 0
}

/**
 * Aborts on Ctrl+C, SIGTERM or the closing of the terminal, so that work can end cleanly.
 * A second Ctrl+C or SIGTERM ends the process.
 */
export function interruptSignal(): AbortSignal {
  const controller = new AbortController()
  const cancel = (): void => controller.abort(new WharfError('cancelled', 'Cancelled.'))
  const interrupt = (): void => (controller.signal.aborted ? process.exit(130) : cancel())
  if (process.listenerCount('SIGHUP') === 0) letGoOfTerminalsAfterHangUp()
  // A hang-up often arrives twice: from the terminal, and from the shell.
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt).on('SIGHUP', cancel)
  return controller.signal
}

/** On exit Node resets each terminal that it still holds, and aborts if that has gone. */
function letGoOfTerminalsAfterHangUp(): void {
  const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor))
  process.once('SIGHUP', () => process.once('exit', () => terminals.forEach((each) => closeSync(each))))
}

/** For commands that serve until they are stopped. */
export function untilInterrupted(): Promise<void> {
  return new Promise((resolve) => interruptSignal().addEventListener('abort', () => resolve()))
}
