// What the grammar of Swagger 2.0 cannot say.
import { asList, asNode, isExtension, textsOf, type Node } from '../document/nodes'
import { operationsIn, parametersOf, type Operation } from '../document/operations'
import type { SwaggerKind } from '../document/shapes'
import { FLOW_NAMES, FORM_MEDIA_TYPE, VALUE_FIELDS } from '../document/swagger-grammar'
import type { Rule, Validation } from './context'
import { checkOperation, checkPathItem, checkPaths } from './path-rules'
import { checkSchema } from './schema-rules'
import { checkSecurity, FLOW_FIELDS } from './security-rules'
import { checkTags } from './tag-rules'

export const SWAGGER_RULES: Record<SwaggerKind, Rule | undefined> = {
  swaggerDocument(document, validation) {
    const { host, basePath } = document
    if (typeof host === 'string' && !/^(?:[^{}/ :\\]+|\[[\da-f:]+\])(?::\d+)?$/i.test(host))
      validation.error('"host" is a name and perhaps a port, without a scheme, path or variable.', 'host')
    if (typeof basePath === 'string' && !basePath.startsWith('/'))
      validation.error('"basePath" must start with "/".', 'basePath')
    checkSecurity(document, validation)
    checkTags(asList(document.tags).map(asNode), validation)
  },
  swaggerPaths(paths, validation) {
    checkPaths(paths, validation)
    for (const operation of operationsIn(validation.references, paths, ['paths']))
      checkBody(operation, validation)
  },
  swaggerPathItem: checkPathItem,
  swaggerOperation: checkOperation,
  swaggerParameter: checkParameter,
  swaggerItems: checkValue,
  swaggerHeader: checkValue,
  swaggerResponses(responses, validation) {
    const statuses = Object.keys(responses).filter((key) => !isExtension(key))
    if (statuses.length === 0) validation.error('"responses" needs at least one response.')
    for (const status of statuses.filter((key) => !/^(?:\d{3}|default)$/.test(key)))
      validation.error(`In Swagger 2.0, "${status}" must be a status such as "200", or "default".`, status)
  },
  swaggerResponse: undefined,
  swaggerSchema(schema, validation) {
    const { type, discriminator } = schema
    const isFile =
      type === 'file' && validation.path.at(-1) === 'schema' && validation.path.at(-3) === 'responses'
    checkSchema({ ...schema, type: isFile ? undefined : type }, validation)
    if (type === 'array' && schema.items === undefined) validation.warn('An array needs "items".', 'type')
    if (typeof discriminator === 'string' && !textsOf(schema.required).includes(discriminator))
      validation.warn(`The discriminator "${discriminator}" should be in "required".`, 'discriminator')
  },
  swaggerSecurityScheme: checkSecurityScheme,
}

function checkBody(operation: Operation, validation: Validation): void {
  const parameters = parametersOf(validation.references, operation)
  const [bodies, fields] = ['body', 'formData'].map((place) => parameters.filter((each) => each.in === place))
  if (bodies!.length > 1)
    validation.report('error', 'An operation has at most one body parameter.', operation.path)
  if (fields!.length === 0) return
  if (bodies!.length > 0)
    validation.report('error', 'Body and formData parameters cannot be used together.', operation.path)
  else if (
    !textsOf(operation.node.consumes ?? validation.document.consumes).some((type) =>
      FORM_MEDIA_TYPE.test(type),
    )
  )
    validation.report('warning', 'With formData parameters, "consumes" should name a form.', operation.path)
}

function checkParameter(parameter: Node, validation: Validation): void {
  const place = parameter.in
  if (place === 'body') {
    if (parameter.schema === undefined) validation.error('A body parameter needs "schema".')
    for (const key of [...Object.keys(VALUE_FIELDS), 'collectionFormat', 'allowEmptyValue'])
      if (key in parameter)
        validation.error(`"${key}" does not belong in a body parameter, which has "schema".`, key)
    return
  }
  if (parameter.schema === undefined) checkValue(parameter, validation)
  else validation.error('In Swagger 2.0 only a body parameter has "schema". Others have "type".', 'schema')
  if (place === 'path' && parameter.required !== true)
    validation.error('A path parameter needs "required: true".')
  if (parameter.type === 'file' && place !== 'formData')
    validation.error('A file must be "in: formData".', 'type')
  if (place === 'query' || place === 'formData') return
  if (parameter.collectionFormat === 'multi')
    validation.error('"multi" is only for query and formData parameters.', 'collectionFormat')
  if ('allowEmptyValue' in parameter)
    validation.error('"allowEmptyValue" is only for query and formData parameters.', 'allowEmptyValue')
}

function checkValue(value: Node, validation: Validation): void {
  if (value.type === undefined) validation.error('"type" is missing.')
  if (value.type === 'array' && value.items === undefined) validation.error('An array needs "items".', 'type')
  checkSchema({ ...value, type: undefined, required: undefined }, validation)
}

function checkSecurityScheme(scheme: Node, validation: Validation): void {
  const flow = FLOW_NAMES.get(String(scheme.flow))
  if (scheme.type === 'oauth2' && !flow && 'flow' in scheme) return
  const isOAuth = scheme.type === 'oauth2'
  const needed =
    scheme.type === 'apiKey' ? ['name', 'in'] : isOAuth ? ['flow', ...(flow ? FLOW_FIELDS[flow]! : [])] : []
  for (const name of ['name', 'in', 'flow', 'authorizationUrl', 'tokenUrl', 'scopes']) {
    if (needed.includes(name) && !(name in scheme)) validation.error(`This security scheme needs "${name}".`)
    if (!needed.includes(name) && name in scheme && !(isOAuth && name === 'scopes'))
      validation.error(`"${name}" does not belong in this kind of security scheme.`, name)
  }
}
