// The outermost fields of a description, found without parsing, since it may be half written or cut off.
import { endOfString } from '../../../shared/json-text'
import { formatOf } from '../../../shared/merge/structured-tree'

const START_LENGTH = 100

/** How the value of a field starts, without its quote. `name` is a plain word. */
export function startOfTopField(text: string, name: string): string | undefined {
  const start = formatOf(text) === 'json' ? afterJsonKey(text, name) : afterYamlKey(text, name)
  return start === undefined ? undefined : text.slice(start, start + START_LENGTH).replace(/^\s*["']?/, '')
}

function afterYamlKey(yaml: string, name: string): number | undefined {
  const found = new RegExp(`^["']?${name}["']?[ \\t]*:`, 'm').exec(yaml)
  return found ? found.index + found[0].length : undefined
}

function afterJsonKey(json: string, name: string): number | undefined {
  const key = `"${name}"`
  const last = json.lastIndexOf(key)
  let depth = 0
  for (let at = 0; at <= last; at++) {
    const character = json[at]
    if (character === '{' || character === '[') depth++
    else if (character === '}' || character === ']') depth--
    else if (character === '"') {
      const end = endOfString(json, at)
      const colon = depth === 1 && json.startsWith(key, at) && /^\s*:/.exec(json.slice(end, end + 20))
      if (colon) return end + colon[0].length
      at = end - 1
    }
  }
  return undefined
}
