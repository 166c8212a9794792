// Every field of each version. Validating, converting and bundling all follow this one table.
import { SCHEMA_FIELDS } from './schema-grammar'
import { anything, boolean, choice, listOf, mapOf, object, required, since, text } from './shapes'
import type { Field, Kind, ObjectGrammar } from './shapes'
import { SWAGGER_GRAMMAR } from './swagger-grammar'

/** The methods that every version has a field for. */
export const METHODS = ['get', 'put', 'post', 'delete', 'options', 'head', 'patch', 'trace']
export const METHODS_SINCE_3_2 = [...METHODS, 'query']

const description = text
const externalDocs = object('externalDocs')
const servers = listOf(object('server'))
const security = listOf(mapOf(listOf(text)))
const parameters = listOf(object('parameter'))
const content = mapOf(object('mediaType'))
const headers = mapOf(object('header'))
const examples = { example: anything, examples: mapOf(object('example')) }
const flow = object('oauthFlow')

const nestedEncodings = { prefixEncoding: listOf(object('encoding')), itemEncoding: object('encoding') }

const headerFields: Record<string, Field> = {
  description,
  required: boolean,
  deprecated: boolean,
  allowEmptyValue: boolean,
  style: text,
  explode: boolean,
  allowReserved: boolean,
  schema: object('schema'),
  content,
  ...examples,
}

export const GRAMMAR: Record<Kind, ObjectGrammar> = {
  ...SWAGGER_GRAMMAR,
  document: {
    label: 'the document',
    fields: {
      openapi: required(text),
      info: required(object('info')),
      servers,
      paths: object('paths'),
      components: object('components'),
      security,
      tags: listOf(object('tag')),
      externalDocs,
      ...since('3.1', { jsonSchemaDialect: text, webhooks: mapOf(object('pathItem')) }),
      ...since('3.2', { $self: text }),
    },
  },
  info: {
    label: 'info',
    fields: {
      title: required(text),
      version: required(text),
      description,
      termsOfService: text,
      contact: object('contact'),
      license: object('license'),
      ...since('3.1', { summary: text }),
    },
  },
  contact: { label: 'a contact', fields: { name: text, url: text, email: text } },
  license: {
    label: 'a license',
    fields: { name: required(text), url: text, ...since('3.1', { identifier: text }) },
  },
  server: {
    label: 'a server',
    fields: {
      url: required(text),
      description,
      variables: mapOf(object('serverVariable')),
      ...since('3.2', { name: text }),
    },
  },
  serverVariable: {
    label: 'a server variable',
    fields: { default: required(text), enum: listOf(text), description },
  },
  components: {
    label: 'components',
    fields: {
      schemas: mapOf(object('schema')),
      responses: mapOf(object('response')),
      parameters: mapOf(object('parameter')),
      examples: mapOf(object('example')),
      requestBodies: mapOf(object('requestBody')),
      headers,
      securitySchemes: mapOf(object('securityScheme')),
      links: mapOf(object('link')),
      callbacks: mapOf(object('callback')),
      ...since('3.1', { pathItems: mapOf(object('pathItem')) }),
      ...since('3.2', { mediaTypes: content }),
    },
  },
  paths: { label: 'paths', fields: {}, entries: object('pathItem') },
  pathItem: {
    label: 'a path',
    section: { name: 'pathItems', since: '3.1' },
    fields: {
      $ref: text,
      summary: text,
      description,
      servers,
      parameters,
      ...Object.fromEntries(METHODS.map((method) => [method, object('operation')])),
      ...since('3.2', { query: object('operation'), additionalOperations: mapOf(object('operation')) }),
    },
  },
  operation: {
    label: 'an operation',
    fields: {
      tags: listOf(text),
      summary: text,
      description,
      externalDocs,
      operationId: text,
      parameters,
      requestBody: object('requestBody'),
      responses: object('responses'),
      callbacks: mapOf(object('callback')),
      deprecated: boolean,
      security,
      servers,
    },
  },
  externalDocs: { label: 'externalDocs', fields: { url: required(text), description } },
  parameter: {
    label: 'a parameter',
    section: { name: 'parameters' },
    fields: {
      name: required(text),
      in: required(choice('query', 'header', 'path', 'cookie', 'querystring')),
      ...headerFields,
    },
  },
  requestBody: {
    label: 'a request body',
    section: { name: 'requestBodies' },
    fields: { description, required: boolean, content: required(content) },
  },
  mediaType: {
    label: 'a media type',
    section: { name: 'mediaTypes', since: '3.2' },
    fields: {
      schema: object('schema'),
      encoding: mapOf(object('encoding')),
      ...examples,
      ...since('3.2', { description, itemSchema: object('schema'), ...nestedEncodings }),
    },
  },
  encoding: {
    label: 'an encoding',
    fields: {
      contentType: text,
      headers,
      style: choice('form', 'spaceDelimited', 'pipeDelimited', 'deepObject'),
      explode: boolean,
      allowReserved: boolean,
      ...since('3.2', { encoding: mapOf(object('encoding')), ...nestedEncodings }),
    },
  },
  responses: { label: 'responses', fields: {}, entries: object('response') },
  response: {
    label: 'a response',
    section: { name: 'responses' },
    fields: {
      description,
      headers,
      content,
      links: mapOf(object('link')),
      ...since('3.2', { summary: text }),
    },
  },
  callback: { label: 'a callback', section: { name: 'callbacks' }, fields: {}, entries: object('pathItem') },
  example: {
    label: 'an example',
    section: { name: 'examples' },
    fields: {
      summary: text,
      description,
      value: anything,
      externalValue: text,
      ...since('3.2', { dataValue: anything, serializedValue: text }),
    },
  },
  link: {
    label: 'a link',
    section: { name: 'links' },
    fields: {
      operationRef: text,
      operationId: text,
      parameters: mapOf(anything),
      requestBody: anything,
      description,
      server: object('server'),
    },
  },
  header: { label: 'a header', section: { name: 'headers' }, fields: headerFields },
  tag: {
    label: 'a tag',
    fields: {
      name: required(text),
      description,
      externalDocs,
      ...since('3.2', { summary: text, parent: text, kind: text }),
    },
  },
  schema: { label: 'a schema', section: { name: 'schemas' }, fields: SCHEMA_FIELDS },
  discriminator: {
    label: 'a discriminator',
    fields: { propertyName: required(text), mapping: mapOf(text), ...since('3.2', { defaultMapping: text }) },
  },
  xml: {
    label: 'xml',
    fields: {
      name: text,
      namespace: text,
      prefix: text,
      attribute: boolean,
      wrapped: boolean,
      ...since('3.2', { nodeType: choice('element', 'attribute', 'text', 'cdata', 'none') }),
    },
  },
  securityScheme: {
    label: 'a security scheme',
    section: { name: 'securitySchemes' },
    fields: {
      type: required(choice('apiKey', 'http', 'oauth2', 'openIdConnect', 'mutualTLS')),
      description,
      name: text,
      in: choice('query', 'header', 'cookie'),
      scheme: text,
      bearerFormat: text,
      flows: object('oauthFlows'),
      openIdConnectUrl: text,
      ...since('3.2', { oauth2MetadataUrl: text, deprecated: boolean }),
    },
  },
  oauthFlows: {
    label: 'flows',
    fields: {
      implicit: flow,
      password: flow,
      clientCredentials: flow,
      authorizationCode: flow,
      ...since('3.2', { deviceAuthorization: flow }),
    },
  },
  oauthFlow: {
    label: 'a flow',
    fields: {
      authorizationUrl: text,
      tokenUrl: text,
      refreshUrl: text,
      scopes: required(mapOf(text)),
      ...since('3.2', { deviceAuthorizationUrl: text }),
    },
  },
}

/** The field of any version with this name. */
export function fieldNamed(kind: Kind, name: string): Field | undefined {
  const { fields } = GRAMMAR[kind]
  return Object.hasOwn(fields, name) ? fields[name] : undefined
}
