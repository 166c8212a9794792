import { mediaTypeOf } from '../../../shared/exchange'
import { entryOf } from '../../inference/collections'
import { SchemaSet, type Schema } from '../schemas/schema-set'
import { asList, asNode, asText, fieldOf, isExtension, type Located, type Node } from './nodes'
import { operationsOf, parameterNamesIn, type Operation } from './operations'
import { References } from './references'

export interface Server {
  /** With its variables filled in. */
  url: string
  /** With the port. Empty for a relative address. */
  host: string
  /** Such as `/api/v2`, or empty. */
  basePath: string
}

export const STATUSES_WITHOUT_BODY = [204, 205, 304]

const NO_SERVERS = [{}]
const MAX_URLS_OF_A_SERVER = 100

/** A document, with the look-ups that diff, drift and mock share. */
export class Description {
  readonly references: References
  readonly schemas: SchemaSet
  readonly operations: Operation[]
  readonly #servers = new Map<unknown[], Server[]>()

  constructor(readonly document: Node) {
    this.references = new References(document)
    this.schemas = new SchemaSet(this.references)
    this.operations = operationsOf(this.references)
  }

  /** The object under `key`, after following references. */
  child({ node, path }: Located, key: string): Located | undefined {
    return node[key] === undefined ? undefined : this.references.follow(node[key], [...path, key])
  }

  /** The objects in a map such as `headers`, after following references. */
  children(owner: Located | undefined, key: string): Map<string, Located> {
    return new Map(
      Object.entries(asNode(owner?.node[key])).map(([name, value]) => [
        name,
        this.references.follow(value, [...owner!.path, key, name]),
      ]),
    )
  }

  /** By `200`, `4XX` or `default`. */
  responses(operation: Operation): Map<string, Located> {
    return new Map([...this.children(operation, 'responses')].filter(([status]) => !isExtension(status)))
  }

  /** Of a parameter, header or media type. */
  schemaOf(owner: Located): Schema {
    const [media] = this.children(owner, 'content').values()
    const { node, path } = media ?? owner
    return this.schemas.of(node.schema, [...path, 'schema'])
  }

  /** Of one item in a stream. Before 3.2 it is written as an extension. */
  itemSchemaOf({ node, path }: Located): Schema | undefined {
    const key = ['itemSchema', 'x-itemSchema'].find((name) => node[name] !== undefined)
    return key === undefined ? undefined : this.schemas.of(node[key], [...path, key])
  }

  /** Of an operation, or of the whole document. There is always one, and the first is the default. */
  servers(operation?: Operation): Server[] {
    const lists = [operation?.node, operation?.item.node, this.document].map((node) => asList(node?.servers))
    const list = lists.find((each) => each.length > 0) ?? NO_SERVERS
    return entryOf(this.#servers, list, () => list.map(asNode).flatMap(urlsOfServer).map(serverAt))
  }

  /** Of the document and of any operation. */
  get allServers(): Server[] {
    return [...new Set([undefined, ...this.operations].map((operation) => this.servers(operation)))].flat()
  }
}

/** One for each choice of the values that its variables list. */
export function urlsOfServer({ url, variables }: Node): string[] {
  let urls = [asText(url) ?? '']
  for (const name of new Set(parameterNamesIn(urls[0]!))) {
    const variable = asNode(fieldOf(variables, name))
    const values = [...new Set([variable.default ?? `{${name}}`, ...asList(variable.enum)].map(String))]
    urls = urls
      .flatMap((each) => values.map((value) => each.split(`{${name}}`).join(value)))
      .slice(0, MAX_URLS_OF_A_SERVER)
  }
  return urls
}

function serverAt(url: string): Server {
  const [, host = '', path = ''] = /^(?:(?:[^/]*:)?\/\/([^/]*))?([^?#]*)/.exec(url)!
  const segments = path.split('/').filter((segment) => segment !== '' && segment !== '.')
  return {
    url,
    host: host.toLowerCase().replace(/:(?:80|443)$/, ''),
    basePath: segments.map((each) => `/${each}`).join(''),
  }
}

/** The key that stands for a status: itself, else its range, else `default`. */
export function statusKeyFor(
  status: string | number,
  keys: { has(key: string): boolean },
): string | undefined {
  const text = String(status)
  return [text, `${text[0]}XX`, `${text[0]}xx`, 'default'].find((key) => keys.has(key))
}

/**
 * The key that stands for a media type: itself, else the narrowest range. A parameter such as `version` rules a
 * key out only if both give it, and differently.
 */
export function mediaKeyFor(mediaType: string, keys: Iterable<string>): string | undefined {
  const all = [...keys]
  if (all.includes(mediaType)) return mediaType
  const given = parametersIn(mediaType)
  const shared = (key: string): boolean[] =>
    [...parametersIn(key)].flatMap(([name, value]) => (given.has(name) ? [given.get(name) === value] : []))
  const fitting = all
    .filter((key) => shared(key).every(Boolean))
    .sort((a, b) => shared(b).length - shared(a).length)
  const bare = mediaTypeOf(mediaType)
  const ranges = [bare, bare.replace(/\/.*\+/, '/*+'), bare.replace(/\/.*/, '/*'), '*/*']
  return ranges
    .map((range) => fitting.find((key) => mediaTypeOf(key) === range))
    .find((key) => key !== undefined)
}

/** Without those that say how one message is written. */
function parametersIn(mediaType: string): Map<string, string> {
  const pairs = mediaType.toLowerCase().replace(/[\s"]/g, '').split(';').slice(1)
  return new Map(
    pairs
      .filter((pair) => !/^(?:charset|boundary)=/.test(pair))
      .map((pair) => [pair.split('=', 1)[0]!, pair]),
  )
}
