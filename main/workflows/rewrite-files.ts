// Replaces the texts of files, each in the encoding that it has.
import { toWharfError, WharfError } from '../../shared/errors'
import { codecOfName, compress } from '../storage/layers/compression'
import { withLocation } from '../storage/locations'
import { decodeMixed } from '../traffic/read/encoding'
import { readSpecText, type FileOptions } from './open-spec'

export interface Rewrite {
  location: string
  /** As `readSpecText` gave it. */
  before: string
  after: string
}

type Encoder = (text: string) => Buffer | undefined

const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le')
const utf32 = (text: string): Buffer =>
  Buffer.from(Uint32Array.from(text, (each) => each.codePointAt(0)!).buffer)
const UNICODE: Encoder[] = [
  (text) => Buffer.from(text),
  utf16,
  (text) => utf16(text).swap16(),
  utf32,
  (text) => utf32(text).swap32(),
]
const ENCODERS: Encoder[] = [
  ...UNICODE.flatMap((encode): Encoder[] => [encode, (text) => encode(`\ufeff${text}`)]),
  windows1252,
]

/**
 * All are checked before any is written, and each is then replaced in one step, so that a failure or a kill
 * leaves every file whole. It fails if a file is no longer what it was `before`.
 */
export async function rewriteFiles(
  rewrites: readonly Rewrite[],
  { home, signal }: FileOptions = {},
): Promise<void> {
  const prepared = []
  for (const rewrite of rewrites) prepared.push(await prepare(rewrite, { home, signal }))
  signal?.throwIfAborted()
  const written: string[] = []
  for (const { location, content, version } of prepared) {
    try {
      await withLocation(location, { home }, ({ storage, key }) =>
        storage.write(key, content, { ifVersion: version }),
      )
    } catch (thrown) {
      if (written.length === 0) throw thrown
      const { kind, message } = toWharfError(thrown)
      throw new WharfError(
        kind,
        `${message}\nOnly ${written.join(', ')} could be updated. Run it again for the rest.`,
      )
    }
    written.push(location)
  }
}

async function prepare(
  { location, before, after }: Rewrite,
  options: FileOptions,
): Promise<{ location: string; content: Buffer | AsyncIterable<Uint8Array>; version?: string }> {
  const { version, bytes } = await withLocation(location, options, async ({ storage, key }) => ({
    version: (await storage.stat(key, options)).version,
    bytes: await storage.readBytes(key, options),
  }))
  const content = ENCODERS.find((encode) => encode(before)?.equals(bytes))?.(after)
  if (content) return { location, content, version }
  if ((await readSpecText(location, options)) !== before)
    throw new WharfError('conflict', `${location} has changed meanwhile, so nothing was written.`)
  const codec = codecOfName(location)
  if (codec) return { location, content: compress([Buffer.from(after)], codec), version }
  throw new WharfError(
    'unsupported',
    `${location} cannot be written in its present encoding. Save it as UTF-8 first.`,
  )
}

/** Nothing if the code page lacks one of the characters. */
function windows1252(text: string): Buffer | undefined {
  const codes = new Map(Array.from({ length: 256 }, (_, code) => [decodeMixed(Buffer.of(code)), code]))
  const bytes = Array.from(text, (character) => codes.get(character))
  return bytes.includes(undefined) ? undefined : Buffer.from(bytes as number[])
}
