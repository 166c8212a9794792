import { isDeepStrictEqual } from 'node:util'
import { fieldNamed } from '../document/grammar'
import { asList, isExtension, setField, replaceField, type Node } from '../document/nodes'
import type { Kind, Shape } from '../document/shapes'
import { object } from '../document/shapes'
import { shapeInside } from '../document/walk'
import { moveToExtension, WAS_ONE_OF, type Conversion } from './step'

/** Rewrites a schema for 3.0. The result never rejects a value that the original accepts. */
export function downgradeSchema(schema: Node, conversion: Conversion): void {
  const { warn } = conversion
  if (schema.nullable === true && ![schema.type].flat().includes('null'))
    warn(
      '"nullable" does nothing after OpenAPI 3.0, so it was left out. To allow null, add it to "type".',
      'nullable',
    )
  delete schema.nullable
  loosenExclusions(schema, conversion)
  if ('$ref' in schema && Object.keys(schema).length > 1)
    replaceField(schema, '$ref', { allOf: [{ $ref: schema.$ref }, ...asList(schema.allOf)] })
  const listed = (value: unknown): unknown[] =>
    asList(schema.enum ?? [value]).filter((each) => isDeepStrictEqual(each, value))
  if ('const' in schema) replaceField(schema, 'const', { enum: listed(schema.const) })
  if ('enum' in schema && String(schema.type) === 'null') schema.enum = listed(null)
  if (isDeepStrictEqual(schema.enum, [])) replaceField(schema, 'enum', { not: {} })
  if (isDeepStrictEqual(schema.required, [])) delete schema.required
  downgradeType(schema)
  downgradeBound(schema, 'minimum', 'exclusiveMinimum', 1)
  downgradeBound(schema, 'maximum', 'exclusiveMaximum', -1)
  downgradeExamples(schema)
  if (schema.contentEncoding === 'base64') schema.format ??= 'byte'
  else if (schema.contentMediaType === 'application/octet-stream') schema.format ??= 'binary'

  // These two keywords apply to the remaining items or properties, which would grow once their sibling keyword
  // becomes an extension.
  if ('prefixItems' in schema && 'items' in schema) {
    schema.items = {}
    warn('"items" after "prefixItems" cannot be said in OpenAPI 3.0, so any item is allowed.', 'items')
  }
  if ('patternProperties' in schema && 'additionalProperties' in schema) {
    delete schema.additionalProperties
    warn('Without "patternProperties", "additionalProperties" would refuse too much, so it was left out.')
  }
  for (const key of Object.keys(schema).filter((name) => !isExtension(name) && !fieldNamed('schema', name))) {
    const name = moveToExtension(schema, key)
    warn(`OpenAPI 3.0 allows no keyword "${key}", so it is kept as "${name}".`, key)
  }
}

/** `not` and `oneOf` refuse what their schemas accept, so looser schemas would make them stricter. */
function loosenExclusions(schema: Node, { loosened, warn }: Conversion): void {
  if (loosened.has(schema.not))
    warn(
      `OpenAPI 3.0 cannot say all that "not" rules out, so it is kept as "${moveToExtension(schema, 'not')}".`,
      'not',
    )
  if (!asList(schema.oneOf).some((branch) => loosened.has(branch))) return
  const choice = { anyOf: schema.oneOf, [WAS_ONE_OF]: true }
  replaceField(schema, 'oneOf', 'anyOf' in schema ? { allOf: [...asList(schema.allOf), choice] } : choice)
  warn('OpenAPI 3.0 cannot say all that tells these schemas apart, so "oneOf" became "anyOf".', 'oneOf')
}

export function downgradeType(schema: Node): void {
  if (schema.type === undefined) return
  const all = [schema.type].flat()
  const types = all.filter((name) => name !== 'null')
  const isNullable = types.length < all.length && (!Array.isArray(schema.enum) || schema.enum.includes(null))
  const nullable = isNullable ? { nullable: true } : {}
  if (types.length === 0) replaceField(schema, 'type', { type: 'object', nullable: true, enum: [null] })
  else if (types.length === 1) replaceField(schema, 'type', { type: types[0], ...nullable })
  else {
    // The choices are visited next, as schemas of 3.1.
    const anyOf = types.map((name, index) => ({ type: index === 0 && isNullable ? [name, 'null'] : name }))
    replaceField(
      schema,
      'type',
      'anyOf' in schema ? { allOf: [...asList(schema.allOf), { anyOf }] } : { anyOf },
    )
  }
  if (schema.type === 'array') schema.items ??= {}
}

function downgradeBound(schema: Node, inclusive: string, exclusive: string, direction: 1 | -1): void {
  const bound = schema[exclusive]
  if (bound === undefined || typeof bound === 'boolean') return
  if ((Number(schema[inclusive]) - Number(bound)) * direction > 0) delete schema[exclusive]
  else replaceField(schema, exclusive, { [inclusive]: bound, [exclusive]: true })
}

/** With more than one example, the whole list becomes an extension, like any other newer field. */
function downgradeExamples(schema: Node): void {
  const { examples } = schema
  if (!Array.isArray(examples) || 'example' in schema) return
  if (examples.length === 0) delete schema.examples
  else replaceField(schema, 'examples', { example: examples[0], ...(examples.length > 1 && { examples }) })
}

/** In 3.0, only `additionalProperties` may be `true` or `false`. */
export function replaceBooleanSchemas(node: Node, kind: Kind): void {
  const replaceIn = (parent: object, shape: Shape): void => {
    for (const [key, value] of Object.entries(parent)) {
      const inner = shapeInside(shape, key)
      const isAllowed = parent === node && (key === 'additionalProperties' || fieldNamed(kind, key)?.since)
      if (!inner || isAllowed) continue
      if (typeof value === 'boolean' && inner.is === 'object') setField(parent, key, value ? {} : { not: {} })
      else if (value && typeof value === 'object' && (inner.is === 'list' || inner.is === 'map'))
        replaceIn(value, inner)
    }
  }
  replaceIn(node, object(kind))
}
