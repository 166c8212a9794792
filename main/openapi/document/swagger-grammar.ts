// The objects of Swagger 2.0 that differ from those of OpenAPI 3.
import { SCHEMA_FIELDS } from './schema-grammar'
import { anything, boolean, choice, listOf, mapOf, object, required, since, text } from './shapes'
import type { Field, ObjectGrammar, SwaggerKind } from './shapes'

export const SWAGGER_METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch']

const schemaFields = (names: string): Record<string, Field> =>
  Object.fromEntries(names.split(' ').map((name) => [name, SCHEMA_FIELDS[name]!]))

/** What a parameter or header says of its value, with the keywords of a schema. */
export const VALUE_FIELDS: Record<string, Field> = {
  type: choice('string', 'number', 'integer', 'boolean', 'array'),
  items: object('swaggerItems'),
  ...schemaFields('format default enum multipleOf minimum maximum minLength maxLength pattern'),
  ...schemaFields('minItems maxItems uniqueItems'),
  exclusiveMinimum: boolean,
  exclusiveMaximum: boolean,
}

const description = text
const schema = object('swaggerSchema')
const parameters = listOf(object('swaggerParameter'))
const collectionFormat = choice('csv', 'ssv', 'tsv', 'pipes')

/** An operation may override these. */
const defaults = {
  schemes: listOf(choice('http', 'https', 'ws', 'wss')),
  consumes: listOf(text),
  produces: listOf(text),
  security: listOf(mapOf(listOf(text))),
  externalDocs: object('externalDocs'),
}

export const SWAGGER_GRAMMAR: Record<SwaggerKind, ObjectGrammar> = {
  swaggerDocument: {
    label: 'the document',
    fields: {
      swagger: required(text),
      info: required(object('info')),
      host: text,
      basePath: text,
      paths: required(object('swaggerPaths')),
      definitions: mapOf(schema),
      parameters: mapOf(object('swaggerParameter')),
      responses: mapOf(object('swaggerResponse')),
      securityDefinitions: mapOf(object('swaggerSecurityScheme')),
      tags: listOf(object('tag')),
      ...defaults,
      ...since('3.0', { servers: anything, components: anything }),
    },
  },
  swaggerPaths: { label: 'paths', fields: {}, entries: object('swaggerPathItem') },
  swaggerPathItem: {
    label: 'a path',
    fields: {
      $ref: text,
      parameters,
      ...Object.fromEntries(SWAGGER_METHODS.map((method) => [method, object('swaggerOperation')])),
      ...since('3.0', { summary: text, description, servers: anything, trace: object('swaggerOperation') }),
    },
  },
  swaggerOperation: {
    label: 'an operation',
    fields: {
      tags: listOf(text),
      summary: text,
      description,
      operationId: text,
      parameters,
      responses: required(object('swaggerResponses')),
      deprecated: boolean,
      ...defaults,
      ...since('3.0', { requestBody: anything, callbacks: anything, servers: anything }),
    },
  },
  swaggerParameter: {
    label: 'a parameter',
    section: { name: 'parameters' },
    fields: {
      name: required(text),
      in: required(choice('query', 'header', 'path', 'formData', 'body')),
      description,
      required: boolean,
      schema,
      allowEmptyValue: boolean,
      ...VALUE_FIELDS,
      type: choice('string', 'number', 'integer', 'boolean', 'array', 'file'),
      collectionFormat: choice('csv', 'ssv', 'tsv', 'pipes', 'multi'),
      ...since('3.0', { example: anything, deprecated: boolean }),
    },
  },
  swaggerItems: {
    label: 'the items of a parameter or header',
    fields: { ...VALUE_FIELDS, collectionFormat },
  },
  swaggerHeader: { label: 'a header', fields: { description, ...VALUE_FIELDS, collectionFormat } },
  swaggerResponses: { label: 'responses', fields: {}, entries: object('swaggerResponse') },
  swaggerResponse: {
    label: 'a response',
    section: { name: 'responses' },
    fields: {
      description: required(text),
      schema,
      headers: mapOf(object('swaggerHeader')),
      examples: mapOf(anything),
      ...since('3.0', { content: anything, links: anything }),
    },
  },
  swaggerSchema: {
    label: 'a schema',
    section: { name: 'definitions' },
    fields: {
      ...VALUE_FIELDS,
      ...schemaFields('type title description example readOnly required xml externalDocs'),
      ...schemaFields('minProperties maxProperties'),
      items: schema,
      properties: mapOf(schema),
      additionalProperties: schema,
      allOf: listOf(schema),
      discriminator: text,
      ...since('3.0', { anyOf: listOf(schema), oneOf: listOf(schema), not: schema }),
      ...since('3.0', { nullable: boolean, writeOnly: boolean, deprecated: boolean }),
    },
  },
  swaggerSecurityScheme: {
    label: 'a security scheme',
    fields: {
      type: required(choice('basic', 'apiKey', 'oauth2')),
      description,
      name: text,
      in: choice('query', 'header'),
      flow: choice('implicit', 'password', 'application', 'accessCode'),
      authorizationUrl: text,
      tokenUrl: text,
      scopes: mapOf(text),
    },
  },
}

/** What OpenAPI 3 calls each OAuth flow. */
export const FLOW_NAMES = new Map([
  ['implicit', 'implicit'],
  ['password', 'password'],
  ['application', 'clientCredentials'],
  ['accessCode', 'authorizationCode'],
])

export const FORM_MEDIA_TYPE = /^(?:multipart\/form-data|application\/x-www-form-urlencoded)\b/i
