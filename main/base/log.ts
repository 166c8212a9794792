import { appendFileSync, mkdirSync, renameSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { MASK, maskText } from '../../shared/secrets'

const ROTATE_AT_BYTES = 2_000_000
const LONGEST_ENTRY = 20_000

export function logFile(home: string): string {
  return join(home, 'logs', 'wharf.log')
}

/** For starts, stops and faults. Never pass it a call's arguments: they may hold secrets. */
export function writeLog(home: string, message: string): void {
  const file = logFile(home)
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 })
    if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) > ROTATE_AT_BYTES)
      renameSync(file, `${file}.1`)
    appendFileSync(file, `${new Date().toISOString()} ${withoutSecrets(message.trimEnd())}\n`, {
      mode: 0o600,
    })
  } catch {
    // A log that cannot be written must not fail the work that it describes.
  }
}

/** With the stack of what first went wrong, which the user's message leaves out. */
export function logFault(home: string, what: string, thrown: unknown): void {
  const origin = Object(thrown).cause ?? thrown
  writeLog(home, `${what} failed: ${Object(origin).stack ?? origin}`)
}

/** People attach logs to bug reports, and a library's error may quote a signed address or a token. */
function withoutSecrets(message: string): string {
  return maskText(message.slice(0, LONGEST_ENTRY))
    .replace(/(:\/\/)[^\s/]*@/g, `$1${MASK}@`)
    .replace(/(:\/\/[^\s?]*\?)\S+/g, `$1${MASK}`)
}
