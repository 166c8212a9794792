import { isObject } from '../../../shared/exact-json'
import { asNode, copyOf, replaceField, type Node } from '../document/nodes'
import { referenceOf } from '../document/references'
import { downgradeSchema, replaceBooleanSchemas } from './downgrade-schema'
import { moveFieldsToExtensions, WAS_MUTUAL_TLS, type Conversion, type Step } from './step'

export const from32To31: Step = (node, kind, conversion) => {
  if (kind === 'pathItem' && 'query' in node)
    replaceField(node, 'query', {
      additionalOperations: { QUERY: node.query, ...asNode(node.additionalOperations) },
    })
  if (kind === 'mediaType') downgradeMediaType(node, conversion)
  if (kind === 'parameter') downgradeParameter(node, conversion)
  if (kind === 'response' && !('$ref' in node)) node.description ??= node.summary ?? ''
  if (kind === 'example' && 'dataValue' in node && !('externalValue' in node))
    replaceField(node, 'dataValue', { value: node.dataValue })
  if (!('$ref' in node) || kind === 'pathItem') moveFieldsToExtensions(node, kind, '3.2', conversion)
}

export const from31To30: Step = (node, kind, conversion) => {
  if (kind === 'schema') downgradeSchema(node, conversion)
  if (kind === 'document') node.paths ??= {}
  if (kind === 'securityScheme' && node.type === 'mutualTLS') downgradeMutualTls(node, conversion)
  if (kind === 'operation' && node.responses === undefined) {
    node.responses = { default: { description: 'Not described.' } }
    conversion.warn('OpenAPI 3.0 demands a response, so an empty default one was added.')
  }
  replaceBooleanSchemas(node, kind)
  moveFieldsToExtensions(node, kind, '3.1', conversion)
}

function downgradeMediaType(media: Node, { references }: Conversion): void {
  if (referenceOf(media) !== undefined) replaceField(media, '$ref', copyOf(references.follow(media).node))
  if ('itemSchema' in media) media.schema ??= { type: 'string' }
}

function downgradeParameter(parameter: Node, { warn }: Conversion): void {
  if (parameter.style === 'cookie') {
    parameter.style = 'form'
    warn('The style "cookie" needs OpenAPI 3.2, so it became "form", which percent-encodes.', 'style')
  }
  if (parameter.in !== 'querystring') return
  parameter.in = 'query'
  const form = asNode(parameter.content)['application/x-www-form-urlencoded']
  if (isObject(form))
    replaceField(parameter, 'content', { style: 'form', explode: true, schema: form.schema ?? {} })
  warn('A parameter for the whole query needs OpenAPI 3.2, so it became an ordinary query parameter.', 'in')
}

/** A requirement without its scheme would be empty, and an empty one lets anybody in. So a scheme stands in. */
function downgradeMutualTls(scheme: Node, { warn }: Conversion): void {
  replaceField(scheme, 'type', { type: 'http', scheme: 'mutual-tls', [WAS_MUTUAL_TLS]: true })
  warn('Mutual TLS needs OpenAPI 3.1. It is still required, as the made-up HTTP scheme "mutual-tls".', 'type')
}
