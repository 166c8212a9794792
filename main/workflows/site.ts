import { isErrorOfKind, WharfError } from '../../shared/errors'
import type { MaskingReport } from '../../shared/secrets'
import type { ApiModel, Operation } from '../inference/model'
import { templateKey } from '../openapi/document/operations'
import { describedOperations } from '../openapi/site/described-operations'
import { GENERATOR_MARK } from '../openapi/site/parts'
import { ASSETS, buildSite, type Site, type SiteOptions } from '../openapi/site/site'
import { openFolder } from '../storage/locations'
import type { Storage } from '../storage/storage'
import { modelOf } from './generate'
import { withMasker, type MaskingOptions } from './masking'
import type { FileOptions } from './open-spec'
import { batchesOf, type Selection, type Traffic } from './traffic'

const WRITERS = 8
const INDEX = 'index.html'

export interface WriteSiteOptions extends FileOptions, Selection, Pick<SiteOptions, 'title' | 'maxRequests'> {
  /** For a session: also publishes the operations that its edited spec lacks. */
  withoutEdits?: boolean
  masking?: MaskingOptions
  /** Hears what was masked, before anything is written. */
  onMasked?(report: MaskingReport): void
  /** Counts the pages written. */
  onProgress?(done: number, total: number): void
}

/** Writes a static reference into a folder, and removes the pages that an earlier one had for endpoints that are gone. */
export async function writeSite(
  traffic: Traffic,
  location: string,
  options: WriteSiteOptions = {},
): Promise<ApiModel> {
  const { title, maxRequests, hosts, paths } = options
  const spec = options.withoutEdits ? undefined : await traffic.editedSpec?.(options)
  let described: Set<string> | undefined
  const site = await withMasker([traffic], options.masking ?? {}, async (masker) => {
    const built = await buildSite(() => batchesOf(traffic), {
      masker,
      title,
      maxRequests,
      corrections: traffic.corrections,
      resolve(summary, resolving) {
        const model = modelOf(summary, { ...resolving, hosts, paths, proofs: traffic.project.proofs })
        if (!spec) return model
        const whole = paths?.length ? modelOf(summary, { ...resolving, hosts }) : model
        described = new Set(describedOperations(whole, spec).map((operation) => keyOf(operation, whole)))
        return model
      },
      publishes: (operation, model) => described?.has(keyOf(operation, model)) ?? true,
    })
    options.onMasked?.(masker.report())
    return built
  })
  if (spec && site.model.operations.length === 0)
    throw new WharfError(
      'bad-input',
      `The session's spec has none of these endpoints, so there is nothing to publish.`,
    )
  await writeFiles(site, location, options)
  return site.model
}

function keyOf({ method, path }: Operation, { basePath }: ApiModel): string {
  return `${method} ${templateKey(basePath + path)}`
}

async function writeFiles(
  { model, files, paths = [] }: Site,
  location: string,
  { home, signal, onProgress }: WriteSiteOptions,
): Promise<void> {
  if (model.operations.length === 0) throw new WharfError('bad-input', model.warnings.join(' '))
  const storage = await openFolder(location, { home })
  const written = new Set<string>()
  try {
    const existing = await filesInTheWay(storage, signal)
    const foreign = paths.find((path) => existing.get(path) === false)
    if (foreign !== undefined) {
      const problem = `${storage.locationOf(foreign)} was not written by Wharf, and would be overwritten.`
      throw new WharfError('conflict', `${problem} Remove it, or choose another folder.`)
    }
    const queue = files[Symbol.iterator]()
    const write = async (): Promise<void> => {
      for (let next = queue.next(); !next.done; next = queue.next()) {
        const [key, content] = next.value
        await storage.write(key, content, { signal })
        onProgress?.(Math.min(written.add(key).size, model.operations.length), model.operations.length)
      }
    }
    const outcomes = await Promise.allSettled(Array.from({ length: WRITERS }, write))
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason
    for (const [key, isOurs] of existing)
      if (isOurs && !written.has(key)) await storage.remove(key, { signal })
  } finally {
    await storage.close()
  }
}

/** Gives the files that are where a site's may be, and says whether each is a site's own. */
async function filesInTheWay(storage: Storage, signal?: AbortSignal): Promise<Map<string, boolean>> {
  const isMarked = async (key: string): Promise<boolean> =>
    (await storage.readBytes(key, { signal })).includes(GENERATOR_MARK)
  const found = new Map<string, boolean>()
  if (await storage.findFile(INDEX, { signal })) found.set(INDEX, await isMarked(INDEX))
  for (const key of ASSETS)
    if (await storage.findFile(key, { signal })) found.set(key, found.get(INDEX) || (await isMarked(key)))
  try {
    for await (const { key, kind } of storage.entries({ prefix: 'endpoints/', signal }))
      if (kind === 'file' && key.endsWith('.html')) found.set(key, await isMarked(key))
  } catch (thrown) {
    if (!isErrorOfKind(thrown, 'not-found')) throw thrown
  }
  return found
}
