// A YAML cassette, as Ruby's VCR, vcrpy, go-vcr and php-vcr write it.
import {
  CORE_SCHEMA,
  defineMappingTag,
  defineScalarTag,
  defineSequenceTag,
  load,
  mapTag,
  seqTag,
  YAMLException,
} from 'js-yaml'
import { WharfError } from '../../../shared/errors'
import { isObject } from '../../../shared/exact-json'
import type { Exchange, Pair } from '../../../shared/exchange'
import { formatBytes } from '../../../shared/format'
import {
  badField,
  fieldsOf,
  listOf,
  methodOf,
  optionalText,
  statusOf,
  timestampOf,
  type Fields,
} from '../lenient-fields'
import { FREE_EXPANSION_BYTES, MAX_CASSETTE_BYTES } from '../limits'
import type { ByteWindow } from '../read/byte-window'
import { NotTraffic } from '../read/detect-format'
import { decodeMixed } from '../read/encoding'
import { splitUrl } from '../url'
import { messageOf, type EntryReader } from './recording'

const MAX_DEPTH = 64
/** With aliases, a few lines could otherwise stand for gigabytes of headers. */
const MAX_HEADERS = 1000
const MAX_HEADER_LENGTH = 100_000

/** Tags that name a class of Python or Ruby are read as the plain data under them. */
const SCHEMA = CORE_SCHEMA.withTags(
  ...['tag:yaml.org,2002:binary', '!binary'].map((name) =>
    defineScalarTag(name, { resolve: (source) => Buffer.from(source, 'base64'), identify: () => false }),
  ),
  ...['tag:yaml.org,2002:python/', '!ruby/'].flatMap((prefix) => [
    defineScalarTag(prefix, { matchByTagPrefix: true, resolve: (source) => source, identify: () => false }),
    defineSequenceTag(prefix, { ...seqTag, matchByTagPrefix: true }),
    defineMappingTag(prefix, { ...mapTag, matchByTagPrefix: true }),
  ]),
)

export async function* readCassette(window: ByteWindow, file: string): AsyncGenerator<EntryReader> {
  const bytes = await window.ahead(MAX_CASSETTE_BYTES + 1)
  if (bytes.length > MAX_CASSETTE_BYTES)
    throw new NotTraffic(
      file,
      `is larger than the limit of ${formatBytes(MAX_CASSETTE_BYTES)} for a cassette`,
    )
  const cassette = parse(decodeMixed(bytes), file)
  const { interactions, http_interactions } = fieldsOf(cassette)
  let size = 0
  for (const interaction of listOf(interactions ?? http_interactions ?? cassette)) {
    if (size > FREE_EXPANSION_BYTES)
      throw new WharfError(
        'limit',
        `The aliases of ${file} stand for more than ${formatBytes(FREE_EXPANSION_BYTES)}.`,
      )
    yield async () => {
      const exchange = await readInteraction(fieldsOf(interaction))
      size += JSON.stringify(exchange).length
      return exchange
    }
  }
}

function parse(text: string, file: string): unknown {
  try {
    return load(text, { schema: SCHEMA, maxDepth: MAX_DEPTH, json: true })
  } catch (thrown) {
    if (!(thrown instanceof YAMLException)) throw thrown
    throw new NotTraffic(
      file,
      `cannot be read as YAML at line ${(thrown.mark?.line ?? 0) + 1}: ${thrown.reason}`,
    )
  }
}

async function readInteraction(interaction: Fields): Promise<Exchange> {
  if (!isObject(interaction.request)) throw new WharfError('bad-input', 'it has no request')
  const [request, response] = [interaction.request, fieldsOf(interaction.response)]
  const url = optionalText(request.uri ?? request.url)
  if (!url) throw badField('request.uri', 'is missing')
  const status = fieldsOf(response.status)
  return {
    timestamp: timestampOf(interaction.recorded_at),
    source: 'vcr',
    // Ruby once wrote the method as a symbol.
    request: {
      method: methodOf(textOf(request.method).replace(/^:/, '')),
      ...splitUrl(url),
      ...(await readMessage(request)),
    },
    response: {
      status: statusOf(status.code ?? response.code ?? response.status_code ?? response.status),
      statusText: optionalText(status.message),
      ...(await readMessage(response)),
    },
  }
}

function readMessage({ headers, body, content }: Fields): ReturnType<typeof messageOf> {
  const lists = Object.entries(fieldsOf(headers)).map(
    ([name, values]) => [name, Array.isArray(values) ? values : [values]] as const,
  )
  if (lists.reduce((count, [, values]) => count + values.length, 0) > MAX_HEADERS)
    throw new WharfError('limit', `it has more than ${MAX_HEADERS} headers`)
  const pairs = lists.flatMap(([name, values]) =>
    values.map((value): Pair => [name, textOf(value).slice(0, MAX_HEADER_LENGTH)]),
  )
  const { string, base64_string: base64 } = fieldsOf(body)
  const found = typeof base64 === 'string' ? Buffer.from(base64, 'base64') : (string ?? content ?? body)
  return messageOf(pairs, Buffer.isBuffer(found) ? found : textOf(found))
}

/** Never of a list or a map, which aliases could make endless. */
function textOf(value: unknown): string {
  return Buffer.isBuffer(value) || (value !== undefined && typeof value !== 'object') ? String(value) : ''
}
