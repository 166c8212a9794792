import { WharfError } from '../../shared/errors'
import { joinLocation } from '../../shared/location'
import { asNode } from '../openapi/document/nodes'
import { parseSpec } from '../openapi/read/parse'
import { isPipeOrDevice, withLocation } from '../storage/locations'
import { readSpecText, type FileOptions } from './open-spec'

const DATA_FILE = /\.(?:ya?ml|json)(?:\.gz|\.zst)?$/i
const UNWANTED_FOLDER = /(?:^|\/)(?:node_modules|\.git)\//
/** Looked for in the text, since a description that does not parse must still be found. */
const VERSION_FIELD = /(?:^|[{,]\s*)["']?(?:openapi|swagger)["']?\s*:\s*["']?\d/m
const NAMED_AS_SPEC = /(?:^|[/.])(?:openapi|swagger)\.[^/]*$/i

/** The descriptions in a folder, and its other YAML and JSON files. Gives `undefined` for what is no folder. */
export async function specsIn(
  location: string,
  options: FileOptions,
): Promise<{ specs: string[]; others: string[] } | undefined> {
  const keys = await dataFilesIn(location, options)
  if (!keys) return undefined
  const found = { specs: [] as string[], others: [] as string[] }
  for (const key of keys) {
    const file = joinLocation(location, key)
    // One that cannot be had counts, so that its failure is reported.
    const isSpec =
      NAMED_AS_SPEC.test(key) || (await readSpecText(file, options).then(looksLikeSpec, () => true))
    found[isSpec ? 'specs' : 'others'].push(file)
  }
  if (found.specs.length === 0)
    throw new WharfError('not-found', `There is no OpenAPI description in ${location}.`)
  return found
}

function looksLikeSpec(text: string): boolean {
  if (!VERSION_FIELD.test(text)) return false
  const { document } = parseSpec(text)
  return document === undefined || (asNode(document).openapi ?? asNode(document).swagger) !== undefined
}

async function dataFilesIn(location: string, { home, signal }: FileOptions): Promise<string[] | undefined> {
  if (location === '-' || isPipeOrDevice(location)) return undefined
  return withLocation(location, { home }, async ({ storage, key }) => {
    if (key !== '' && (await storage.find(key, { signal }))?.kind !== 'folder') return undefined
    const keys: string[] = []
    for await (const entry of storage.sub(key).entries({ recursive: true, signal }))
      if (DATA_FILE.test(entry.key) && !UNWANTED_FOLDER.test(entry.key)) keys.push(entry.key)
    return keys
  })
}
