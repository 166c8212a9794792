// Schemas, and the parameters and headers that Swagger 2.0 describes without one.
import { isObject } from '../../../../shared/exact-json'
import type { DocumentPath } from '../../../../shared/spec-problems'
import { asNode, copyOf, isExtension, replaceField, type Node } from '../../document/nodes'
import { object } from '../../document/shapes'
import { VALUE_FIELDS } from '../../document/swagger-grammar'
import { walk } from '../../document/walk'
import { downgradeType } from '../downgrade-schema'
import { restoreFields } from '../step'
import { mapFields, type Move, type Upgrade } from './upgrade'

const STYLES = new Map<unknown, Node>([
  ['csv', { style: 'form', explode: false }],
  ['ssv', { style: 'spaceDelimited', explode: false }],
  ['pipes', { style: 'pipeDelimited', explode: false }],
  ['multi', { style: 'form', explode: true }],
])

export function upgradeSchema(given: unknown, from: DocumentPath, upgrade: Upgrade): unknown {
  const schema = copyOf(given)
  walk(schema, object('swaggerSchema'), [...from], (node, kind, path) => {
    if (kind !== 'swaggerSchema') return
    restoreFields(node, kind, '3.0')
    if (node.type === 'file') replaceField(node, 'type', { type: 'string', format: 'binary' })
    if (Array.isArray(node.items)) {
      node.items = node.items.length > 1 ? { anyOf: node.items } : (node.items[0] ?? {})
      upgrade.warn('OpenAPI 3.0 has no schema for each position, so any may stand anywhere.', [
        ...path,
        'items',
      ])
    }
    if ('collectionFormat' in node) {
      replaceField(node, 'collectionFormat', { 'x-collectionFormat': node.collectionFormat })
      upgrade.warn('OpenAPI 3 cannot say how a list inside a list is written.', [...path, 'collectionFormat'])
    }
    if (typeof node.discriminator === 'string') node.discriminator = { propertyName: node.discriminator }
    // Beside `$ref`, 3.0 would ignore it.
    if (node.nullable === true && '$ref' in node) replaceField(node, '$ref', { allOf: [{ $ref: node.$ref }] })
    downgradeType(node)
  })
  return schema
}

function isAboutValue(key: string): boolean {
  return (
    Object.hasOwn(VALUE_FIELDS, key) ||
    key === 'x-nullable' ||
    key.startsWith('x-enum') ||
    key === 'x-ms-enum'
  )
}

/** For a header too, which has no `in`. */
export function upgradeParameter(parameter: Node, { from, to }: Move, upgrade: Upgrade): Node {
  const keywords = mapFields(parameter, (key) => (isAboutValue(key) ? undefined : {}))
  const schema = upgradeSchema({ ...asNode(parameter.schema), ...keywords }, from, upgrade)
  upgrade.move(from, [...to, 'schema'])
  const value = { ...styleOf(parameter, from, upgrade), schema }
  const converted = mapFields(parameter, (key, given) => {
    if (isAboutValue(key) || key === 'schema' || key === 'collectionFormat') return value
    return key === 'x-example' ? { example: given } : undefined
  })
  restoreFields(converted, 'swaggerParameter', '3.0')
  return { ...converted, ...value }
}

/** The schema of a formData parameter, as a property of the form. */
export function upgradeFormField(parameter: Node, from: DocumentPath, upgrade: Upgrade): unknown {
  if (parameter.allowEmptyValue === true)
    upgrade.warn('OpenAPI 3 has no "allowEmptyValue" for a form, so it was left out.', [
      ...from,
      'allowEmptyValue',
    ])
  const keywords = mapFields(parameter, (key, value) => {
    if (key === 'x-example' || key === 'example') return { example: value }
    if (key === 'schema' && isObject(value)) return value
    return isAboutValue(key) || isExtension(key) || key === 'description' ? undefined : {}
  })
  return upgradeSchema(keywords, from, upgrade)
}

/** How a list is written. Swagger's default is commas, but that of a query in OpenAPI 3 is to repeat the name. */
export function styleOf(parameter: Node, from: DocumentPath, upgrade: Upgrade): Node | undefined {
  const { type, in: place, collectionFormat = 'csv' } = parameter
  const hasStyles = place === 'query' || place === 'formData'
  if (type !== 'array' || (!hasStyles && collectionFormat === 'csv')) return undefined
  const style = hasStyles && STYLES.get(collectionFormat)
  if (style) return { ...style }
  upgrade.warn(
    `OpenAPI 3 has no style for "${collectionFormat}" here, so it is kept as "x-collectionFormat".`,
    [...from, 'collectionFormat'],
  )
  return { ...(hasStyles && STYLES.get('csv')), 'x-collectionFormat': collectionFormat }
}
