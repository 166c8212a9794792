import type { HostInfo, MessageInfo, NoiseInfo, PathSegment } from '../../shared/endpoints'
import type { ExactNumber } from '../../shared/exact-json'
import type { Link } from '../../shared/links'
import type { OperationProofs } from '../../shared/proofs'

export type JsonType = 'null' | 'boolean' | 'integer' | 'number' | 'string' | 'array' | 'object'

/** The part of JSON Schema 2020-12 that inference writes. */
export interface Schema {
  /** `#/components/schemas/NAME` */
  $ref?: string
  title?: string
  description?: string
  type?: JsonType | JsonType[]
  format?: string
  enum?: (string | null)[]
  const?: string | number
  required?: string[]
  properties?: Record<string, Schema>
  additionalProperties?: Schema
  maxProperties?: number
  items?: Schema
  prefixItems?: Schema[]
  anyOf?: Schema[]
  oneOf?: Schema[]
  contentMediaType?: string
  contentSchema?: Schema
  examples?: (string | number | ExactNumber)[]
  /** The sample's value where it is no text or number. It comes before `examples`. */
  example?: null | boolean | []
  /** The optional fields that the object which gave the examples did not have. */
  'x-not-in-example'?: string[]
}

export interface Parameter {
  name: string
  in: 'path' | 'query' | 'header'
  description?: string
  required: boolean
  /** A path parameter whose values may hold slashes. */
  isMultiSegment?: boolean
  style?: 'deepObject'
  /** A list that is sent as `a=1,2`. */
  isCommaSeparated?: boolean
  /** Set where the value is a whole document, as in `a=[1,2]`. */
  mediaType?: 'application/json'
  schema: Schema
}

export interface MediaType {
  /** Absent when no body of this type could be read. */
  schema?: Schema
  /** One item of a stream. */
  itemSchema?: Schema
  /** The fields of a form that are sent as `a[b]=c` or `a[0]=b`. */
  nestedFields?: string[]
}

export interface Response {
  status: number
  samples: number
  /** Names in `ApiModel.headers`. */
  headers: string[]
  content: Record<string, MediaType>
}

/** The messages of one kind that pass through a WebSocket in one direction. */
export interface MessageKind extends MessageInfo {
  /** It refers to no component. */
  schema: Schema
}

export interface Operation {
  /** The method and the full template without parameter names, such as `GET /v1/pets/{}`. `{+}` spans segments. */
  id: string
  method: string
  /** The template, below `ApiModel.basePath`. */
  path: string
  /** Those of the full path, each with the reason for being a parameter or a literal. */
  segments: PathSegment[]
  operationId: string
  summary: string
  description?: string
  tags: string[]
  deprecated?: boolean
  externalDocs?: { url: string; description?: string }
  /** Where it was called, most used first. */
  origins: string[]
  samples: number
  /** From 0 to 1. */
  confidence: number
  parameters: Parameter[]
  /** What a probe has proved of it. The other fields agree with that already. */
  proofs?: OperationProofs
  pagination?: { style: 'page' | 'offset' | 'cursor'; parameters: string[] }
  requestBody?: { required: boolean; content: Record<string, MediaType> }
  responses: Response[]
  /** Set for the handshake of a WebSocket, even if no message was recorded. */
  messages?: MessageKind[]
  /** Alternative sets of names in `ApiModel.securitySchemes`. An empty set means that it worked without any, and no set that nothing is known. */
  security: string[][]
  /** Where its inputs come from. An input has at most two: first a write that gives the value, then a read. */
  links?: Link[]
}

export type SecurityScheme =
  | { type: 'http'; scheme: string; bearerFormat?: string }
  | { type: 'apiKey'; in: 'header' | 'query' | 'cookie'; name: string; description?: string }

export interface Tag {
  name: string
  description?: string
  parent?: string
}

/**
 * What the traffic says about an API, in no particular version of OpenAPI.
 * It is plain JSON, but for integers too long for a double.
 */
export interface ApiModel {
  /** Most used first. */
  origins: string[]
  /** A prefix such as `/api/v2` that every path had, or ''. */
  basePath: string
  operations: Operation[]
  schemas: Record<string, Schema>
  /** Response headers. */
  headers: Record<string, { description?: string; schema: Schema }>
  securitySchemes: Record<string, SecurityScheme>
  /** A proxy rule set or removed credentials, so the API may need some that `securitySchemes` lacks. */
  hasRuledCredentials?: true
  tags: Tag[]
  exchanges: number
  hosts: HostInfo[]
  noise: NoiseInfo[]
  /** How many the user's corrections left out, if any. */
  ignoredPaths?: number
  /** Those that the user's corrections left out, if any. No other operation takes their requests. */
  ignoredOperations?: Pick<Operation, 'id' | 'method'>[]
  /** How many exchanges the user's corrections left out, if any. */
  ignoredExchanges?: number
  warnings: string[]
}

export const SCHEMA_REF = '#/components/schemas/'

export function subschemasOf(schema: Schema): Schema[] {
  const { properties = {}, additionalProperties, items, contentSchema, anyOf = [], oneOf = [] } = schema
  return [
    ...Object.values(properties),
    additionalProperties,
    items,
    ...(schema.prefixItems ?? []),
    contentSchema,
    ...anyOf,
    ...oneOf,
  ].filter((subschema) => subschema !== undefined)
}
