// What a file is, before the editor opens it.
import { isUtf8 } from 'node:buffer'
import { LONGEST_SPEC } from '../../../shared/calls/spec'
import { readLocation } from '../../storage/locations'
import { ByteWindow } from '../../traffic/read/byte-window'
import { asUtf8 } from '../../traffic/read/encoding'
import { unpack } from '../../traffic/read/unpack'
import type { EngineContext } from '../../base/context'
import { startOfTopField } from '../../openapi/document/top-fields'

const HEAD_BYTES = 256 * 1024
const MOST_BYTES_PER_CHARACTER = 3
/** With sorted keys, `components` comes first. */
const TELLING_FIELDS = ['openapi', 'swagger', 'paths', 'components']

/** Whether a file starts like an OpenAPI description. A capture may hold one in a body, which does not count. */
export async function recognise(engine: EngineContext, location: string): Promise<boolean> {
  const head = (await startOf(engine, location, HEAD_BYTES)).toString()
  return TELLING_FIELDS.some((name) => startOfTopField(head, name) !== undefined)
}

/** Such a file does not say which code page it is in, so its letters can only be guessed. */
export async function isInCodePage(engine: EngineContext, location: string): Promise<boolean> {
  return !isUtf8(await startOf(engine, location, MOST_BYTES_PER_CHARACTER * LONGEST_SPEC))
}

/** Unpacked, and turned into UTF-8 if it is in another form of Unicode. */
async function startOf({ home }: EngineContext, location: string, bytes: number): Promise<Buffer> {
  const { stream } = await readLocation(location, { home })
  try {
    const unpacked = await unpack(new ByteWindow(stream), location, () => {})
    return await (await asUtf8(unpacked)).ahead(bytes)
  } finally {
    stream.destroy()
  }
}
