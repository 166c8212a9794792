import type { ApiMetadata } from '../../../shared/exchange'
import { maskSecretValues } from '../../../shared/secrets'
import { addCount, byFrequency, compareText, entryOf } from '../../inference/collections'
import type { ApiModel, Operation } from '../../inference/model'
import { emitLinks } from './emit-links'
import { defined, emitOperation } from './emit-operation'
import { emitSchema, reachableSchemas } from './emit-schema'
import { titleOf } from './title'
import { OPENAPI_VERSIONS, type OpenApiVersion } from './versions'

export interface EmitOptions {
  /** 3.1 by default. */
  version?: OpenApiVersion
  title?: string
  description?: string
  apiVersion?: string
  /** In place of the origins in the traffic. */
  servers?: readonly string[]
  /** What the source said about the API. The options above win over it. */
  metadata?: ApiMetadata
  /** Leaves out operations of lower confidence. */
  minConfidence?: number
  /** Adds `x-wharf-samples` and `x-wharf-confidence` to each operation. */
  includeMetadata?: boolean
  onWarning?(message: string): void
}

/**
 * Plain JSON, except that an example too long for a double is an `ExactNumber`: write it with `documentText`.
 * It shares parts with the model that it was made from, so copy it before changing it.
 */
export interface GeneratedDocument {
  openapi: string
  info: { title: string; version: string; description?: string }
  paths: Record<string, Record<string, unknown>>
  [field: string]: unknown
}

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE', 'HEAD', 'OPTIONS', 'TRACE']

/** Writes an API model as an OpenAPI document. */
export function emit(model: ApiModel, options: EmitOptions = {}): GeneratedDocument {
  const { version = '3.1', metadata = {}, minConfidence = 0 } = options
  const operations = model.operations.filter(({ confidence }) => confidence >= minConfidence)
  const { servers, prefix } = serversOf(model, options)
  const tags = tagsOf(model, operations, options)
  return defined({
    openapi: OPENAPI_VERSIONS[version],
    info: defined({
      title: options.title ?? metadata.title ?? titleOf(options.servers?.[0] ?? model.origins[0]),
      description: options.description ?? (metadata.description && maskSecretValues(metadata.description)),
      termsOfService: metadata.termsOfService,
      contact: metadata.contact && defined({ ...metadata.contact }),
      license: metadata.license && defined({ ...metadata.license }),
      version: options.apiVersion ?? metadata.apiVersion ?? '1.0.0',
    }),
    externalDocs: metadata.externalDocs && defined({ ...metadata.externalDocs }),
    servers: servers.length > 0 ? servers : undefined,
    security: isPublic(model) ? [] : defaultSecurityOf(operations),
    tags: tags.length > 0 ? tags : undefined,
    paths: emitPaths(model, operations, prefix, options),
    components: emitComponents(model, operations, version),
  })
}

/** No request had credentials, and no operation was always refused for want of them. */
function isPublic({ securitySchemes, operations, hasRuledCredentials }: ApiModel): boolean {
  const isLocked = ({ responses }: Operation): boolean => responses[0]?.status === 401
  return Object.keys(securitySchemes).length === 0 && !hasRuledCredentials && !operations.some(isLocked)
}

/** An operation that was only refused, or only answered from a cache, probably needs what most others do. */
function defaultSecurityOf(operations: readonly Operation[]): object[] | undefined {
  if (operations.every(({ security }) => security.length > 0)) return undefined
  const uses = new Map<string, number>()
  for (const name of operations.flatMap(({ security }) => security.flat())) addCount(uses, name)
  const [commonest] = byFrequency(uses)
  return commonest === undefined ? undefined : [{ [commonest]: [] }]
}

/** The base path goes into the servers. Where the user's own servers lack it, the paths keep it. */
function serversOf(
  { origins, basePath }: ApiModel,
  options: EmitOptions,
): { servers: object[]; prefix: string } {
  if (!options.servers?.length) {
    const described = (url: string): object =>
      defined({
        url,
        description: options.metadata?.servers?.find((server) => server.url === url)?.description,
      })
    const urls = origins.map((origin) => origin + basePath).filter(Boolean)
    return { servers: urls.map(described), prefix: '' }
  }
  const haveBasePath = options.servers.every((url) => url.replace(/\/$/, '').endsWith(basePath))
  return { servers: options.servers.map((url) => ({ url })), prefix: haveBasePath ? '' : basePath }
}

function emitPaths(
  model: ApiModel,
  operations: readonly Operation[],
  prefix: string,
  options: EmitOptions,
): GeneratedDocument['paths'] {
  const { version = '3.1', includeMetadata = false } = options
  const rank = ({ method }: Operation): number =>
    METHODS.includes(method) ? METHODS.indexOf(method) : METHODS.length
  const context = { version, includeMetadata, isPublic: isPublic(model), linksOf: emitLinks(operations) }
  const items = new Map<string, Record<string, unknown>>()
  for (const operation of [...operations].sort((a, b) => compareText(a.path, b.path) || rank(a) - rank(b))) {
    const { method, path, origins } = operation
    const hasOwnServers = !options.servers?.length && origins.length < model.origins.length
    const emitted = emitOperation(operation, {
      ...context,
      servers: hasOwnServers ? origins.map((origin) => ({ url: origin + model.basePath || '/' })) : undefined,
    })
    const item = entryOf(items, prefix + path, (): Record<string, unknown> => ({}))
    if (METHODS.includes(method) || (method === 'QUERY' && version === '3.2')) {
      item[method.toLowerCase()] = emitted
      continue
    }
    const field = version === '3.2' ? 'additionalOperations' : 'x-additionalOperations'
    item[field] = { ...(item[field] as object), [method]: emitted }
    if (version !== '3.2')
      options.onWarning?.(
        `OpenAPI ${version} has no place for ${method} ${path}, so it is under ${field}. Version 3.2 has.`,
      )
  }
  return Object.fromEntries(items)
}

/** Only 3.2 can nest tags, so only there is a parent without operations of its own listed. */
function tagsOf(
  model: ApiModel,
  operations: readonly Operation[],
  { metadata, version }: EmitOptions,
): object[] {
  const canNest = version === '3.2'
  const used = new Set(operations.flatMap(({ tags }) => tags))
  // A parent sorts before its children, so going backwards reaches every ancestor.
  if (canNest)
    for (const { name, parent } of [...model.tags].reverse()) if (parent && used.has(name)) used.add(parent)
  return model.tags
    .filter(({ name }) => used.has(name))
    .map(({ name, description, parent }) =>
      defined({
        name,
        description: description ?? metadata?.tagDefinitions?.find((tag) => tag.name === name)?.description,
        parent: canNest ? parent : undefined,
        kind: canNest ? 'nav' : undefined,
      }),
    )
}

/** Only what the operations use. */
function emitComponents(
  model: ApiModel,
  operations: readonly Operation[],
  version: OpenApiVersion,
): object | undefined {
  const responses = operations.flatMap((operation) => operation.responses)
  const media = [...responses, ...operations.map(({ requestBody }) => requestBody)].flatMap((body) =>
    Object.values(body?.content ?? {}),
  )
  const isWhole = operations.length === model.operations.length
  const schemas = isWhole
    ? new Set(Object.keys(model.schemas))
    : reachableSchemas(
        media.flatMap(({ schema, itemSchema }) => schema ?? itemSchema ?? []),
        model.schemas,
      )
  const pick = <Part>(
    all: Record<string, Part>,
    used: Set<string>,
    write: (part: Part) => object,
  ): object | undefined => {
    const entries = Object.entries(all).filter(([name]) => used.has(name))
    return entries.length > 0
      ? Object.fromEntries(entries.map(([name, part]) => [name, write(part)]))
      : undefined
  }
  const components = defined({
    securitySchemes: pick(
      model.securitySchemes,
      new Set(operations.flatMap(({ security }) => security.flat())),
      (scheme) => scheme,
    ),
    headers: pick(model.headers, new Set(responses.flatMap(({ headers }) => headers)), (header) => ({
      ...header,
      schema: emitSchema(header.schema, version),
    })),
    schemas: pick(model.schemas, schemas, (schema) => emitSchema(schema, version)),
  })
  return Object.keys(components).length > 0 ? components : undefined
}
