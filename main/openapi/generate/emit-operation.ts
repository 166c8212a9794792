import { STATUS_CODES } from 'node:http'
import type { MediaType, MessageKind, Operation, Parameter } from '../../inference/model'
import { MESSAGES_EXTENSION } from '../document/shapes'
import type { LinksOf } from './emit-links'
import { emitSchema } from './emit-schema'
import type { OpenApiVersion } from './versions'

export interface OperationContext {
  version: OpenApiVersion
  includeMetadata: boolean
  /** Set where they are not the document's. */
  servers: object[] | undefined
  /** The document says that no operation needs credentials. */
  isPublic: boolean
  linksOf: LinksOf
}

/** Fields that are `undefined` are dropped, so that the document equals its own JSON. */
export function defined<Fields extends object>(fields: Fields): Fields {
  for (const key in fields) if (fields[key] === undefined) delete fields[key]
  return fields
}

export function emitOperation(
  operation: Operation,
  { version, includeMetadata, servers, isPublic, linksOf }: OperationContext,
): object {
  const { tags, summary, description, operationId, deprecated, externalDocs, requestBody } = operation
  const parameters = operation.parameters.map((parameter) => emitParameter(parameter, version))
  return defined({
    tags,
    summary,
    description,
    externalDocs,
    operationId,
    deprecated,
    servers,
    security: isPublic ? undefined : emitSecurity(operation.security),
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody:
      requestBody &&
      defined({
        required: requestBody.required || undefined,
        content: emitContent(requestBody.content, version),
      }),
    responses: emitResponses(operation, version, linksOf),
    [MESSAGES_EXTENSION]: emitMessages(operation.messages ?? [], version),
    'x-pagination': operation.pagination,
    'x-wharf-samples': includeMetadata ? operation.samples : undefined,
    'x-wharf-confidence': includeMetadata ? operation.confidence : undefined,
  })
}

/** Schemas by direction, and then by the name of their kind. */
function emitMessages(messages: readonly MessageKind[], version: OpenApiVersion): object | undefined {
  const going = (wanted: MessageKind['direction']): object | undefined => {
    const kinds = messages.filter(({ direction }) => direction === wanted)
    const entries = kinds.map(({ name, schema }) => [name, emitSchema(schema, version)])
    return entries.length > 0 ? Object.fromEntries(entries) : undefined
  }
  return messages.length > 0 ? defined({ sent: going('sent'), received: going('received') }) : undefined
}

function emitSecurity(alternatives: Operation['security']): object[] | undefined {
  if (alternatives.length === 0) return undefined
  if (alternatives.every((names) => names.length === 0)) return []
  return alternatives.map((names) => Object.fromEntries(names.map((name) => [name, []])))
}

function emitParameter(
  {
    name,
    in: place,
    description,
    required,
    style,
    isCommaSeparated,
    mediaType,
    schema,
    isMultiSegment,
  }: Parameter,
  version: OpenApiVersion,
): object {
  return defined({
    name,
    in: place,
    description,
    required: required || undefined,
    style,
    explode: isCommaSeparated ? false : style && true,
    schema: mediaType ? undefined : emitSchema(schema, version),
    content: mediaType && { [mediaType]: { schema: emitSchema(schema, version) } },
    'x-multi-segment': isMultiSegment,
  })
}

function emitResponses(operation: Operation, version: OpenApiVersion, linksOf: LinksOf): object {
  const { responses } = operation
  // 3.0 demands a response, and many tools do in later versions too. No status is made up.
  if (responses.length === 0) return { default: { description: 'No response was recorded.' } }
  return Object.fromEntries(
    responses.map(({ status, headers, content }) => [
      status,
      defined({
        description: STATUS_CODES[status] ?? `Status ${status}`,
        headers:
          headers.length > 0
            ? Object.fromEntries(headers.map((name) => [name, { $ref: `#/components/headers/${name}` }]))
            : undefined,
        content: Object.keys(content).length > 0 ? emitContent(content, version) : undefined,
        links: linksOf(operation, status),
      }),
    ]),
  )
}

function emitContent(content: Record<string, MediaType>, version: OpenApiVersion): object {
  return Object.fromEntries(
    Object.entries(content).map(([name, media]) => [name, emitMediaType(media, version)]),
  )
}

function emitMediaType({ schema, itemSchema, nestedFields }: MediaType, version: OpenApiVersion): object {
  if (itemSchema) {
    return version === '3.2'
      ? { itemSchema: emitSchema(itemSchema, version) }
      : { schema: { type: 'string' }, 'x-itemSchema': emitSchema(itemSchema, version) }
  }
  return defined({
    schema: schema && emitSchema(schema, version),
    encoding:
      nestedFields &&
      Object.fromEntries(nestedFields.map((name) => [name, { style: 'deepObject', explode: true }])),
  })
}
