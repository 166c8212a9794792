import { isUtf8 } from 'node:buffer'
import { realpath, stat } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { toWharfError, WharfError } from '../../shared/errors'
import { formatBytes } from '../../shared/format'
import type { Node } from '../openapi/document/nodes'
import { refusalToRead } from '../openapi/read/addresses'
import { MAX_SPEC_BYTES } from '../openapi/read/limits'
import { loadSpec, type LoadedSpec, type LoadOptions } from '../openapi/read/load'
import { usableSpec } from '../openapi/read/usable'
import { readLocation } from '../storage/locations'
import { ByteWindow } from '../traffic/read/byte-window'
import { asUtf8, decodeMixed } from '../traffic/read/encoding'
import { unpack } from '../traffic/read/unpack'

export interface FileOptions {
  /** The data folder that holds saved connections. */
  home?: string
  signal?: AbortSignal
  onWarning?(message: string): void
}

export interface OpenSpecOptions extends FileOptions, Pick<LoadOptions, 'text' | 'exactNumbers'> {
  /** Follows references to web addresses. Only for a user who has asked. */
  fetchRemote?: boolean
  /** Texts that stand in for the files that it refers to, by location. */
  parts?: Record<string, string>
}

/** A description to work on: the file at `location`, or a text that stands in for it. */
export interface SpecInput {
  location: string
  text?: string
  /** Texts that stand in for the files that it refers to, by location. */
  parts?: Record<string, string>
}

export type InputOptions = Omit<OpenSpecOptions, 'text'>

const FETCH_TIMEOUT_MS = 30_000

/** Reads the description at a location, or at `-` for standard input, with the files that it refers to. */
export function openSpec(location: string, options: OpenSpecOptions = {}): Promise<LoadedSpec> {
  const parts = new Map(Object.entries(options.parts ?? {}))
  return loadSpec(location, {
    ...options,
    read: async (file) =>
      parts.get(file) ??
      (file === location ? readSpecText(file, options) : readSpecPart(file, options, location)),
    readRemote: options.fetchRemote ? (url) => fetchSpecText(url, options) : undefined,
  })
}

/**
 * Like `openSpec`, for work that needs the whole description: throws, naming each place, if parts cannot be had.
 * Swagger 2.0 comes as OpenAPI 3.0, with `convertedFrom` set.
 */
export async function openWholeSpec(
  { location, text, parts }: SpecInput,
  options: InputOptions = {},
): Promise<LoadedSpec & { document: Node }> {
  const spec = await openSpec(location, { ...options, text, parts })
  return usableSpec(spec, options.onWarning)
}

/** The text of a file in any common encoding, compressed or not. */
export async function readSpecText(location: string, options: FileOptions = {}): Promise<string> {
  const { home, signal } = options
  const stream = location === '-' ? process.stdin : (await readLocation(location, { home, signal })).stream
  return textOf(stream, location, options)
}

/**
 * A description must not be able to make Wharf wait on a pipe or read a device. Nor may a link lead the one at
 * `root` to a file that it could not name itself.
 */
export async function readSpecPart(location: string, options: FileOptions, root?: string): Promise<string> {
  const stats = await stat(location).catch(() => undefined)
  if (location === '-' || (stats && !stats.isFile()))
    throw new WharfError('bad-input', `${location} is not a file`)
  if (stats && root !== undefined) {
    const [folder, target] = await Promise.all([realpath(dirname(root)), realpath(location)])
    const refusal = refusalToRead(join(folder, basename(root)), target)
    if (refusal) throw new WharfError('bad-input', `it is a link to ${target}, and ${refusal}`)
  }
  return readSpecText(location, options)
}

export async function fetchSpecText(url: string, options: FileOptions): Promise<string> {
  options.signal?.throwIfAborted()
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(FETCH_TIMEOUT_MS) })
    if (!response.ok || !response.body)
      throw new WharfError('unavailable', `${url} answered ${response.status}`)
    return await textOf(response.body, url, options)
  } catch (thrown) {
    throw thrown instanceof WharfError ? thrown : toWharfError((thrown as Error).cause ?? thrown, url)
  }
}

async function textOf(
  stream: AsyncIterable<Uint8Array>,
  name: string,
  { onWarning }: FileOptions,
): Promise<string> {
  const refuse = (message: string): never => {
    throw new WharfError('corrupt', message)
  }
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of (await asUtf8(await unpack(new ByteWindow(stream), name, refuse))).rest()) {
    size += chunk.length
    if (size > MAX_SPEC_BYTES)
      throw new WharfError(
        'limit',
        `${name} is larger than ${formatBytes(MAX_SPEC_BYTES)}, the limit for a spec.`,
      )
    chunks.push(chunk)
  }
  const bytes = Buffer.concat(chunks)
  if (isUtf8(bytes)) return bytes.toString()
  onWarning?.(`${name} is not UTF-8, and was read as Windows-1252. If letters look wrong, save it as UTF-8.`)
  return decodeMixed(bytes)
}
