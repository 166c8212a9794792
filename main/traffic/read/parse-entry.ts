// From the text of one entry to its fields, within the limits and with messages that quote nothing.
import { WharfError } from '../../../shared/errors'
import { isObject } from '../../../shared/exact-json'
import { formatCount } from '../../../shared/format'
import { forEachToken, nestsTooDeep, tooDeep } from '../../../shared/json-text'
import { withoutByteOrderMark } from '../bodies'
import { MAX_ENTRY_CONTAINERS } from '../limits'
import { fieldsOf, type Fields } from '../lenient-fields'

/** Below this length, even text made of nothing but brackets is parsed in little memory. */
const CHECK_SHAPE_FROM = 1_000_000

export function parseEntry(text: string): Fields {
  if (text.length > CHECK_SHAPE_FROM) checkShape(text)
  let value: unknown
  try {
    // Files that were joined end to end may each have brought a byte order mark.
    value = JSON.parse(withoutByteOrderMark(text))
  } catch (thrown) {
    throw new WharfError('bad-input', describeSyntaxError(thrown, text))
  }
  if (!isObject(value)) throw new WharfError('bad-input', 'it is not a JSON object')
  return value
}

export function checkShape(text: string): void {
  if (nestsTooDeep(text)) throw tooDeep()
  let containers = 0
  forEachToken(text, (start) => (containers += Number(text[start] === '{' || text[start] === '[')))
  if (containers > MAX_ENTRY_CONTAINERS)
    throw new WharfError(
      'limit',
      `it holds more than ${formatCount(MAX_ENTRY_CONTAINERS)} arrays and objects`,
    )
}

function describeSyntaxError(thrown: unknown, text: string): string {
  const position = faultPosition(thrown, text)
  if (position === text.length) return 'it is cut off'
  return `it is not valid JSON${position === undefined ? '' : ` at its character ${position + 1}`}`
}

/** Where `JSON.parse` gave up, if it says. Its own message is never shown: it may quote a secret. */
export function faultPosition(thrown: unknown, text: string): number | undefined {
  const { message } = thrown as SyntaxError
  const position = Number(/at position (\d+)/.exec(message)?.[1])
  if (message.includes('end of JSON') || position >= text.trimEnd().length) return text.length
  return position >= 0 ? position : undefined
}

/** HAR gives a request a `url`, and IR a `path`. Logs made by hand mix them, and then the bodies decide. */
export function isIrRecord(entry: Fields): boolean {
  const request = fieldsOf(entry.request)
  if ('startedDateTime' in entry || Array.isArray(request.headers)) return false
  if (!('url' in request)) return true
  const response = fieldsOf(entry.response)
  if ('content' in response) return false
  return (
    typeof request.path === 'string' ||
    (!('postData' in request) && ('body' in request || 'body' in response))
  )
}
