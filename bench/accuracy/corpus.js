// A corpus is a folder: learn.har.gz has no labels, check.ndjson.gz has IR records that each name their
// `operation`, truth.json counts the operations in learn, and secrets.json.gz lists the made-up credentials.
// An optional vendor.json.gz says which inputs the vendor requires.
import { isUtf8 } from 'node:buffer'
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { STATUS_CODES } from 'node:http'
import { join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'

/** Bundles of code would be most of a recording's size, and say nothing about the API. */
const LARGEST_UNLABELLED_BODY = 100_000

export function listCorpora(folder) {
  if (!existsSync(folder)) return []
  return readdirSync(folder).filter((name) => existsSync(join(folder, name, 'truth.json')))
}

/** What a document is judged against. */
export function readLabels(folder) {
  const unzip = (name) => gunzipSync(readFileSync(join(folder, name))).toString()
  return {
    truth: JSON.parse(readFileSync(join(folder, 'truth.json'), 'utf8')).operations,
    check: unzip('check.ndjson.gz')
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line)),
    vendor: existsSync(join(folder, 'vendor.json.gz')) ? JSON.parse(unzip('vendor.json.gz')) : {},
  }
}

export function writeCorpus(folder, { learn, check, secrets }) {
  mkdirSync(folder, { recursive: true })
  const zip = (name, text) => writeFileSync(join(folder, name), gzipSync(text))
  const log = { version: '1.2', creator: { name: 'bench', version: '1' }, entries: learn.map(toHarEntry) }
  const records = check.filter(({ operation, response }) => operation && response.status).map(toRecord)
  zip('learn.har.gz', JSON.stringify({ log }))
  zip('check.ndjson.gz', records.map((record) => `${JSON.stringify(record)}\n`).join(''))
  zip('secrets.json.gz', JSON.stringify([...secrets]))
  writeFileSync(join(folder, 'truth.json'), JSON.stringify({ operations: countOperations(learn) }, null, 1))
}

function countOperations(exchanges) {
  const operations = {}
  for (const { operation, spans, response } of exchanges) {
    if (!operation || !response.status) continue
    const counts = (operations[operation] ??= { samples: 0, statuses: {} })
    counts.samples++
    counts.statuses[response.status] = (counts.statuses[response.status] ?? 0) + 1
    if (spans.length > 0) counts.spans = [...new Set([...(counts.spans ?? []), ...spans])]
  }
  return operations
}

export function contentTypeOf({ headers }) {
  return headers.find(([name]) => name.toLowerCase() === 'content-type')?.[1]
}

function textOf({ chunks }) {
  const bytes = Buffer.concat(chunks)
  return bytes.length > 0 && isUtf8(bytes) ? bytes.toString() : undefined
}

function toHarEntry({ started, operation, request, response }) {
  const named = (pairs) => [...pairs].map(([name, value]) => ({ name, value }))
  const common = ({ headers }) => ({
    httpVersion: 'HTTP/1.1',
    headers: named(headers),
    cookies: [],
    headersSize: -1,
    bodySize: -1,
  })
  const size = Buffer.concat(response.chunks).length
  const sent = textOf(request)
  return {
    startedDateTime: started,
    time: 0,
    request: {
      method: request.method,
      url: request.url,
      ...common(request),
      queryString: named(new URL(request.url).searchParams),
      postData: sent && { mimeType: contentTypeOf(request) ?? '', text: sent },
    },
    response: {
      status: response.status,
      statusText: STATUS_CODES[response.status] ?? '',
      ...common(response),
      redirectURL: '',
      content: {
        size,
        mimeType: contentTypeOf(response) ?? '',
        text: operation || size <= LARGEST_UNLABELLED_BODY ? textOf(response) : undefined,
      },
    },
    cache: {},
    timings: { send: 0, wait: 0, receive: 0 },
  }
}

function toRecord({ started, operation, request, response }, index) {
  const { host, pathname: path, searchParams } = new URL(request.url)
  const query = Object.fromEntries(searchParams)
  return {
    id: `check-${index + 1}`,
    timestamp: started,
    request: { method: request.method, scheme: 'http', host, path, query, ...toMessage(request) },
    response: { status: response.status, ...toMessage(response) },
    operation,
  }
}

function toMessage(message) {
  const headers = Object.fromEntries(message.headers.map(([name, value]) => [name.toLowerCase(), value]))
  const [contentType, text] = [contentTypeOf(message), textOf(message)]
  try {
    return { headers, contentType, body: /json|\+prettyjws/.test(contentType) ? JSON.parse(text) : text }
  } catch {
    // A deliberate mistake, or an empty body under a JSON type.
    return { headers, contentType, body: text }
  }
}
