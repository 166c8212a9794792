import { unicodeEscape } from './json-text'

/**
 * Text from a spec or from traffic, as one line of a report. It cannot forge another line, steer a terminal that
 * shows the saved report, or be read as a command by a CI service that scans the log.
 */
export function inertLine(text: string): string {
  return text
    .replace(/[^\S ]+/g, ' ')
    .replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, unicodeEscape)
    .replace(/^ *:(?=:)|##(?=\w{0,10}\[)/g, '$&\\')
}
