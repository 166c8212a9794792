import { SCHEMA_REF, subschemasOf, type Schema } from '../../inference/model'
import { copyOf } from '../document/nodes'
import type { OpenApiVersion } from './versions'

type Fields = Record<string, unknown>

/** The model's schemas are those of 3.1 and later already. */
export function emitSchema(schema: Schema, version: OpenApiVersion): object {
  const safe = hasRefProperty(schema) ? withoutRefProperties(schema, version) : schema
  return version === '3.0' ? toVersion30(safe) : safe
}

/** Matches only the name `$ref`. */
export const REF_PATTERN = '^\\$ref$'

function hasRefProperty(schema: Schema): boolean {
  return Object.hasOwn(schema.properties ?? {}, '$ref') || subschemasOf(schema).some(hasRefProperty)
}

/**
 * Some tools take any key `$ref` for a reference, also where it names a property. A pattern says the same
 * without that key. 3.0 has no patterns, so there the object is only said to have other properties.
 */
function withoutRefProperties(schema: Schema, version: OpenApiVersion): Schema {
  const copy = copyOf(schema)
  const all = [copy]
  // The loop also reaches the schemas that it adds.
  for (const each of all) {
    all.push(...subschemasOf(each))
    if (!each.properties || !Object.hasOwn(each.properties, '$ref')) continue
    const { $ref, ...others } = each.properties
    each.properties = others
    if (Object.keys(others).length === 0) delete each.properties
    if (version !== '3.0') Object.assign(each, { patternProperties: { [REF_PATTERN]: $ref } })
    else
      Object.assign(each, { description: 'It can have a property named `$ref`.', additionalProperties: {} })
  }
  return copy
}

function toVersion30(schema: Schema): Fields {
  const { type, examples, properties, items, additionalProperties, anyOf, oneOf } = schema
  const {
    contentMediaType: _mediaType,
    contentSchema: _content,
    examples: _examples,
    const: _const,
    prefixItems: _prefixItems,
    ...kept
  } = schema
  // Whatever stands beside a `$ref` would be ignored.
  if (schema.$ref && Object.keys(schema).length > 1) {
    const { $ref, ...rest } = schema
    return { allOf: [{ $ref }], ...rest }
  }
  const types = [type ?? []].flat().filter((name) => name !== 'null')
  const isNullable = [type].flat().includes('null')
  // `nullable` counts only beside a `type`, so null by itself has to be spelled as an enum.
  if (isNullable && types.length === 0) return { type: 'object', nullable: true, enum: [null] }
  const nullable = isNullable ? { nullable: true } : {}
  const example = 'example' in schema ? { example: schema.example } : examples && { example: examples[0] }
  if (types.length > 1)
    return { ...example, anyOf: types.map((name, index) => ({ type: name, ...(index === 0 && nullable) })) }

  const result: Fields = { ...kept, ...(type && { type: types[0] }), ...nullable }
  if (properties)
    result.properties = Object.fromEntries(
      Object.entries(properties).map(([key, field]) => [key, toVersion30(field)]),
    )
  if (items) result.items = toVersion30(items)
  if (additionalProperties) result.additionalProperties = toVersion30(additionalProperties)
  if (anyOf) result.anyOf = anyOf.map(toVersion30)
  if (oneOf) result.oneOf = oneOf.map(toVersion30)
  if (schema.const !== undefined) result.enum = [schema.const]
  if (schema.prefixItems)
    Object.assign(result, { items: {}, 'x-prefixItems': schema.prefixItems.map(toVersion30) })
  return { ...result, ...example }
}

/** The names of the components that `roots` lead to. */
export function reachableSchemas(roots: readonly Schema[], components: Record<string, Schema>): Set<string> {
  const names = new Set<string>()
  const waiting = [...roots]
  for (let schema = waiting.pop(); schema; schema = waiting.pop()) {
    const name = schema.$ref?.slice(SCHEMA_REF.length)
    if (name === undefined) for (const inner of subschemasOf(schema)) waiting.push(inner)
    else if (names.size < names.add(name).size) waiting.push(components[name]!)
  }
  return names
}
