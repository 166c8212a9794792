import type { Correction } from '../../../shared/endpoints'
import type { Exchange } from '../../../shared/exchange'
import { plural } from '../../../shared/format'
import { Masker } from '../../../shared/secrets'
import { PersonalMasker } from '../../../shared/secrets/personal/personal-masker'
import { claimName, compareText, entryOf, sortedEntries, sum } from '../../inference/collections'
import type { ApiModel, Operation } from '../../inference/model'
import { resolve, type ResolveOptions } from '../../inference/resolve'
import { splitBatch } from '../../inference/summary/batches'
import { fold } from '../../inference/summary/fold'
import { createSummary, keepLiterals, type Summary } from '../../inference/summary/summary'
import { markup, type Html } from '../../base/html'
import siteStyle from './assets/site.css?raw'
import siteScript from './assets/site.js?raw'
import { SiteContent } from './collect'
import { endpointContent, type Endpoint } from './endpoint-page'
import { fieldRows } from './fields'
import { code, GENERATOR_MARK, methodBadge, page, statusBadge } from './parts'

export interface SiteOptions {
  title?: string
  /** Different requests shown for each status of an endpoint. 20 by default. */
  maxRequests?: number
  corrections?: readonly Correction[]
  /** One that knows the traffic's secrets already, which saves a reading. */
  masker?: Masker
  /** Decides on the model in place of `resolve`, say to describe only a part of the API. */
  resolve?(summary: Summary, options: ResolveOptions): ApiModel
  /** Chooses the operations that get a page. The requests of the others are shown nowhere. */
  publishes?(operation: Operation, model: ApiModel): boolean
}

export interface Site {
  model: ApiModel
  /** Of all the files. */
  paths?: string[]
  /** Each page is made when it is asked for. */
  files: Iterable<[path: string, content: string]>
}

type Traffic = () => AsyncIterable<readonly Exchange[]> | Iterable<readonly Exchange[]>

export const ASSETS = ['assets/site.css', 'assets/site.js', 'assets/endpoints.js'] as const
const LONGEST_FILE_NAME = 100

/** A static reference for the API in some traffic, with its secrets masked. It reads the traffic three times. */
export async function buildSite(readTraffic: Traffic, options: SiteOptions = {}): Promise<Site> {
  const masker = options.masker ?? new Masker({ personal: new PersonalMasker() })
  if (!options.masker)
    for await (const batch of readTraffic()) for (const exchange of batch) masker.learn(exchange)
  const whole = await modelOf(readTraffic, masker.withoutReport(), options)
  const content = new SiteContent(whole, options.maxRequests ?? 20, masker)
  for await (const batch of readTraffic()) for (const call of batch.flatMap(splitBatch)) content.add(call)
  // Only after routing, which would else give the requests of one that is left out to a wider template.
  const operations = whole.operations.filter((operation) => options.publishes?.(operation, whole) ?? true)
  const model = { ...whole, operations }
  const endpoints = endpointsOf(model, content)
  const paths = ['index.html', ...ASSETS, ...endpoints.map(({ file }) => file)]
  return { model, paths, files: filesOf(endpoints, model, options.title ?? 'API reference') }
}

async function modelOf(readTraffic: Traffic, masker: Masker, options: SiteOptions): Promise<ApiModel> {
  const { corrections = [] } = options
  const summary = createSummary()
  keepLiterals(summary, corrections)
  for await (const batch of readTraffic()) for (const exchange of batch) fold(summary, masker.mask(exchange))
  return (options.resolve ?? resolve)(summary, { corrections })
}

function endpointsOf(model: ApiModel, { groups }: SiteContent): Endpoint[] {
  const taken = new Set<string>()
  return [...model.operations]
    .sort((a, b) => compareText(a.path, b.path) || compareText(a.method, b.method))
    .map((operation) => {
      const path = model.basePath + operation.path
      const words = `${operation.method} ${path}`.toLowerCase().match(/[a-z\d]+/g) ?? ['endpoint']
      const file = `endpoints/${claimName(taken, words.join('-').slice(0, LONGEST_FILE_NAME))}.html`
      const statuses = [...(groups.get(operation) ?? [])].sort(
        ([a], [b]) => (a || Infinity) - (b || Infinity),
      )
      return { operation, path, file, statuses }
    })
}

function* filesOf(endpoints: Endpoint[], model: ApiModel, title: string): Site['files'] {
  const [style, script, data] = ASSETS
  const mark = `/* ${GENERATOR_MARK} */\n`
  yield [style, mark + siteStyle]
  yield [script, mark + siteScript]
  // A script, because a page opened from disk may not fetch data.
  const index = JSON.stringify(endpoints.map((endpoint) => searchEntry(endpoint, model)))
  yield [data, `${mark}window.endpoints = ${index.replaceAll('<', '\\u003c')}\n`]
  for (const endpoint of endpoints)
    yield [
      endpoint.file,
      page(`${endpoint.operation.method} ${endpoint.path}`, title, '../', endpointContent(endpoint, model)),
    ]
  yield ['index.html', page(title, title, '', indexContent(endpoints, model, title))]
}

function searchEntry({ operation, path, file }: Endpoint, model: ApiModel): object {
  const { method, summary, parameters, requestBody, responses } = operation
  const fields = [requestBody, ...responses].flatMap((body) => fieldRows(body?.content, model))
  const words = [...parameters, ...fields].map(({ name }) => name.split('.').at(-1))
  return { method, path, summary, file, words: [...new Set(words)].join(' ') }
}

function indexContent(endpoints: Endpoint[], model: ApiModel, title: string): Html {
  const byTag = new Map<string, Endpoint[]>()
  for (const endpoint of endpoints)
    entryOf(byTag, endpoint.operation.tags[0] ?? 'Other', () => []).push(endpoint)
  const requests = sum(endpoints.map(({ operation }) => operation.samples))
  const row = ({ operation, path, file, statuses }: Endpoint): Html =>
    markup`<a href="${file}">${methodBadge(operation.method)}${code(path)}<span class="note">${operation.summary}</span><span>${statuses.map(([status]) => statusBadge(status))}</span></a>\n`
  return markup`<h1>${title}</h1>
<p class="lead">${plural(endpoints.length, 'endpoint')}, from ${plural(requests, 'recorded request')}. Secrets are masked.</p>
<p class="note">${model.origins.join(' · ')}</p>
${sortedEntries(byTag).map(([tag, list]) => markup`<section><h2>${tag}</h2><div class="endpoints">${list.map(row)}</div></section>`)}`
}
