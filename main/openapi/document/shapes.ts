// The types and helpers with which `grammar.ts` describes OpenAPI's objects.
import type { OpenApiVersion } from '../generate/versions'

/** The objects that the OpenAPI standard names. */
export type Kind =
  | SwaggerKind
  | 'document'
  | 'info'
  | 'contact'
  | 'license'
  | 'server'
  | 'serverVariable'
  | 'components'
  | 'paths'
  | 'pathItem'
  | 'operation'
  | 'externalDocs'
  | 'parameter'
  | 'requestBody'
  | 'mediaType'
  | 'encoding'
  | 'responses'
  | 'response'
  | 'callback'
  | 'example'
  | 'link'
  | 'header'
  | 'tag'
  | 'schema'
  | 'discriminator'
  | 'xml'
  | 'securityScheme'
  | 'oauthFlows'
  | 'oauthFlow'

/** Those of Swagger 2.0, where they differ. */
export type SwaggerKind =
  | 'swaggerDocument'
  | 'swaggerPaths'
  | 'swaggerPathItem'
  | 'swaggerOperation'
  | 'swaggerParameter'
  | 'swaggerItems'
  | 'swaggerHeader'
  | 'swaggerResponses'
  | 'swaggerResponse'
  | 'swaggerSchema'
  | 'swaggerSecurityScheme'

/** A version that can be read. Swagger 2.0 is never written. */
export type ReadableVersion = OpenApiVersion | '2.0'

/** What a value must be. `count` is a whole number that is not negative. */
export type Shape =
  | { is: 'text' | 'boolean' | 'number' | 'count' | 'anything' }
  | { is: 'choice'; values: readonly string[] }
  | { is: 'list' | 'map'; of: Shape }
  | { is: 'object'; kind: Kind }

export type Field = Shape & {
  required?: boolean
  /** The first version that has the field. */
  since?: OpenApiVersion
  /** The last version that has the field. */
  until?: OpenApiVersion
}

export interface ObjectGrammar {
  /** As a message names it. */
  label: string
  fields: Record<string, Field>
  /** For objects whose keys are the author's, such as paths and status codes. */
  entries?: Shape
  /** The section of `components`, or of a Swagger document, that holds this kind, if it can be shared by `$ref`. */
  section?: { name: string; since?: OpenApiVersion }
}

/** On a WebSocket's handshake: the schemas of its messages, by direction and kind. */
export const MESSAGES_EXTENSION = 'x-websocket-messages'

export const text: Shape = { is: 'text' }
export const boolean: Shape = { is: 'boolean' }
export const number: Shape = { is: 'number' }
export const count: Shape = { is: 'count' }
export const anything: Shape = { is: 'anything' }
export const choice = (...values: string[]): Shape => ({ is: 'choice', values })
export const object = (kind: Kind): Shape => ({ is: 'object', kind })
export const listOf = (of: Shape): Shape => ({ is: 'list', of })
export const mapOf = (of: Shape): Shape => ({ is: 'map', of })
export const required = (shape: Shape): Field => ({ ...shape, required: true })

export function since(version: OpenApiVersion, fields: Record<string, Shape>): Record<string, Field> {
  return Object.fromEntries(
    Object.entries(fields).map(([name, shape]) => [name, { ...shape, since: version }]),
  )
}

export function isInVersion(field: Pick<Field, 'since' | 'until'>, version: ReadableVersion): boolean {
  return version >= (field.since ?? version) && version <= (field.until ?? version)
}
