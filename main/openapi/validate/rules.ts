import { asList, asNode, isExtension, type Node } from '../document/nodes'
import { parameterNamesIn } from '../document/operations'
import type { Kind } from '../document/shapes'
import { forbidTogether, requireOneOf, type Rule, type Validation } from './context'
import { checkOperation, checkParameter, checkPathItem, checkPaths } from './path-rules'
import { checkHeaderNames, checkResponses, checkSerialisation } from './path-rules'
import { checkDiscriminator, checkSchema } from './schema-rules'
import { checkFlows, checkSecurity, checkSecurityScheme } from './security-rules'
import { SWAGGER_RULES } from './swagger-rules'
import { checkTags } from './tag-rules'

export const RULES: Partial<Record<Kind, Rule>> = {
  ...SWAGGER_RULES,
  document: checkDocument,
  components: checkComponentNames,
  server: checkServer,
  paths: checkPaths,
  pathItem: checkPathItem,
  operation: checkOperation,
  parameter: checkParameter,
  responses: checkResponses,
  schema: checkSchema,
  discriminator: checkDiscriminator,
  securityScheme: checkSecurityScheme,
  oauthFlows: checkFlows,
  encoding(encoding, validation) {
    checkEncodings(encoding, validation)
    checkHeaderNames(encoding, validation)
  },
  xml(xml, validation) {
    forbidTogether(xml, validation, 'nodeType', 'attribute')
    forbidTogether(xml, validation, 'nodeType', 'wrapped')
  },
  header: (header, validation) => checkSerialisation(header, 'header', validation),
  license: (license, validation) => forbidTogether(license, validation, 'identifier', 'url'),
  link(link, validation) {
    requireOneOf(link, validation, 'operationRef', 'operationId')
    if (typeof link.operationId === 'string')
      validation.linkedIds.push([link.operationId, [...validation.path, 'operationId']])
  },
  response(response, validation) {
    checkHeaderNames(response, validation)
    if (response.description === undefined && validation.version !== '3.2')
      validation.error('"description" is missing from a response.')
  },
  mediaType(media, validation) {
    forbidTogether(media, validation, 'example', 'examples')
    checkEncodings(media, validation)
  },
  example(example, validation) {
    for (const other of ['externalValue', 'dataValue', 'serializedValue'])
      forbidTogether(example, validation, 'value', other)
    forbidTogether(example, validation, 'serializedValue', 'externalValue')
  },
}

function checkDocument(document: Node, validation: Validation): void {
  const { paths, components, webhooks } = document
  if (validation.version === '3.0' && paths === undefined)
    validation.error('"paths" is missing from the document.')
  else if ((paths ?? components ?? webhooks) === undefined)
    validation.error('The document needs "paths", "components" or "webhooks".')
  if (String(document.$self).includes('#')) validation.error('"$self" cannot have a fragment.', '$self')
  checkSecurity(document, validation)
  checkTags(asList(document.tags).map(asNode), validation)
}

function checkComponentNames(components: Node, validation: Validation): void {
  for (const section of Object.keys(components).filter((key) => !isExtension(key)))
    for (const name of Object.keys(asNode(components[section])))
      if (!/^[\w.-]+$/.test(name))
        validation.error('The name of a component has only letters, digits, ".", "-" and "_".', section, name)
}

function checkServer({ url, variables }: Node, validation: Validation): void {
  for (const name of parameterNamesIn(String(url)))
    if (!Object.hasOwn(asNode(variables), name))
      validation.warn(`The variable "${name}" is not declared.`, 'url')
  for (const [name, variable] of Object.entries(asNode(variables))) {
    const { enum: values, default: standard } = asNode(variable)
    if (Array.isArray(values) && !values.includes(standard))
      validation[validation.version === '3.0' ? 'warn' : 'error'](
        '"default" is not in "enum".',
        'variables',
        name,
      )
  }
}

function checkEncodings(node: Node, validation: Validation): void {
  forbidTogether(node, validation, 'encoding', 'prefixEncoding')
  forbidTogether(node, validation, 'encoding', 'itemEncoding')
}
