// The values in JSON text, found without parsing it, so that a change to one leaves every other byte as it was.
import { forEachToken, MAX_JSON_DEPTH } from '../../../shared/json-text'

export interface Field {
  /** Such as `items[0].id`. */
  path: string
  /** The nearest key. Outside any object, the path. */
  name: string
  value: string
}

export interface JsonField extends Field {
  depth: number
  isString: boolean
  start: number
  end: number
}

interface Container {
  path: string
  name: string | undefined
  /** Set for an array. */
  index?: number
  key?: string
}

/** Several values may follow one another, as in lines of JSON. Text before `from` is passed over. */
export function jsonFields(text: string, from: number = 0): JsonField[] {
  const fields: JsonField[] = []
  forEachField(text, (field) => fields.push(field), from)
  return fields
}

/** For a large text, whose fields together take twenty times its room. */
export function forEachField(text: string, visit: (field: JsonField) => void, from: number = 0): void {
  const open: Container[] = []
  forEachToken(text.slice(from), (first, last) => {
    const [start, end] = [from + first, from + last]
    const char = text[start]!
    const parent = open.at(-1)
    if (char === ':' || open.length > MAX_JSON_DEPTH) return
    if (char === '}' || char === ']') return void open.pop()
    if (char === ',') {
      if (parent?.index !== undefined) parent.index++
      else if (parent) parent.key = undefined
      return
    }
    const value = char === '"' ? unquoted(text.slice(start, end)) : text.slice(start, end)
    if (parent && parent.index === undefined && parent.key === undefined) return void (parent.key = value)
    const step = !parent
      ? ''
      : parent.key === undefined
        ? `[${parent.index}]`
        : `${parent.path && '.'}${parent.key}`
    const [path, name] = [(parent?.path ?? '') + step, parent?.key ?? parent?.name]
    if (char === '{' || char === '[') open.push({ path, name, index: char === '[' ? 0 : undefined })
    else visit({ path, name: name ?? path, value, depth: open.length, isString: char === '"', start, end })
  })
}

function unquoted(token: string): string {
  try {
    return token.includes('\\') ? JSON.parse(token) : token.slice(1, -1)
  } catch {
    return token
  }
}

/** `text` with other values in some of its fields. A number stays one if the value can be one. */
export function withValues(text: string, values: ReadonlyMap<JsonField, string>): string {
  let result = ''
  let copied = 0
  for (const [{ start, end, isString }, value] of [...values].sort(([a], [b]) => a.start - b.start)) {
    const isBare = !isString && /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?|true|false|null)$/.test(value)
    result += text.slice(copied, start) + (isBare ? value : JSON.stringify(value))
    copied = end
  }
  return result + text.slice(copied)
}
