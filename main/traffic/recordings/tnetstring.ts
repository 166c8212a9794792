// Typed netstrings, such as `5:hello,`: a length, a colon, the content, and a character for its type.
import { WharfError } from '../../../shared/errors'

const MAX_DEPTH = 32
const MAX_VALUES = 2_000_000
/** The longest length that is written, with its colon. */
export const MAX_PREFIX_BYTES = 13

/** Where the content of the value at `start` lies. Its type stands at `end`. */
export function spanAt(bytes: Buffer, start: number): { start: number; end: number } | undefined {
  const digits = /^\d+(?=:)/.exec(bytes.toString('latin1', start, start + MAX_PREFIX_BYTES))?.[0]
  if (digits === undefined) return undefined
  const content = start + digits.length + 1
  return { start: content, end: content + Number(digits) }
}

/** Byte strings are views of `bytes`. */
export function parseTnetstring(bytes: Buffer): unknown {
  let count = 0

  function valuesIn(from: number, to: number, depth: number): unknown[] {
    const values: unknown[] = []
    for (let at = from; at < to;) {
      const span = spanAt(bytes, at)
      if (!span || span.end >= to || depth > MAX_DEPTH || ++count > MAX_VALUES) throw damaged()
      values.push(valueOf(span.start, span.end, depth))
      at = span.end + 1
    }
    return values
  }

  function valueOf(start: number, end: number, depth: number): unknown {
    switch (String.fromCharCode(bytes[end]!)) {
      case ',':
        return bytes.subarray(start, end)
      case ';':
        return bytes.toString('utf8', start, end)
      case '#':
      case '^':
        return Number(bytes.toString('latin1', start, end))
      case '!':
        return bytes.toString('latin1', start, end) === 'true'
      case '~':
        return null
      case ']':
        return valuesIn(start, end, depth + 1)
      case '}': {
        const items = valuesIn(start, end, depth + 1)
        const isKey = (key: unknown): boolean => typeof key === 'string' || Buffer.isBuffer(key)
        return Object.fromEntries(
          items.flatMap((key, at) => (at % 2 === 0 && isKey(key) ? [[String(key), items[at + 1]]] : [])),
        )
      }
      default:
        throw damaged()
    }
  }

  return valuesIn(0, bytes.length, 0)[0]
}

function damaged(): WharfError {
  return new WharfError('bad-input', 'it is damaged')
}
