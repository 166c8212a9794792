import { endOfString } from '../../../shared/json-text'
import { formatOf } from '../../../shared/merge/structured-tree'
import { readLocation } from '../../storage/locations'
import { ByteWindow } from '../../traffic/read/byte-window'
import { asUtf8 } from '../../traffic/read/encoding'
import { unpack } from '../../traffic/read/unpack'
import type { EngineContext } from '../context'

const HEAD_BYTES = 256 * 1024

/** Whether a file starts like an OpenAPI description. With sorted keys, `components` comes first. */
export async function recognise({ home }: EngineContext, location: string): Promise<boolean> {
  const { stream } = await readLocation(location, { home })
  try {
    const head = (
      await (await asUtf8(await unpack(new ByteWindow(stream), location, () => {}))).ahead(HEAD_BYTES)
    ).toString()
    if (formatOf(head) === 'yaml') return /^["']?(?:openapi|swagger|paths|components)["']?[ \t]*:/m.test(head)
    // A capture may hold a description in a body, so only the outermost keys count.
    const keys = topKeysOf(head)
    return ['openapi', 'swagger', 'paths', 'components'].some((key) => keys.includes(key))
  } finally {
    stream.destroy()
  }
}

/** Of JSON that may be cut off. */
function topKeysOf(json: string): string[] {
  const keys: string[] = []
  let depth = 0
  for (let at = 0; at < json.length; at++) {
    const character = json[at]!
    if ('{['.includes(character)) depth++
    else if ('}]'.includes(character)) depth--
    else if (character === '"') {
      const end = endOfString(json, at)
      if (depth === 1 && /^\s*:/.test(json.slice(end, end + 20))) keys.push(json.slice(at + 1, end - 1))
      at = end - 1
    }
  }
  return keys
}
