import { isDeepStrictEqual } from 'node:util'
import { isObject } from '../../../shared/exact-json'
import { replaceField, type Node } from '../document/nodes'
import { NEWER_LIMITS } from './loosened'
import { restoreFields, WAS_MUTUAL_TLS, WAS_ONE_OF, type Conversion, type Step } from './step'

export const from30To31: Step = (node, kind, conversion) => {
  restoreFields(node, kind, '3.1')
  if (kind === 'securityScheme' && node[WAS_MUTUAL_TLS] === true) {
    node.type = 'mutualTLS'
    delete node.scheme
    delete node[WAS_MUTUAL_TLS]
  }
  if (kind !== 'schema') return
  warnOfNewLimits(node, conversion)
  restoreExclusions(node, conversion)
  upgradeNullable(node, conversion)
  upgradeBound(node, 'minimum', 'exclusiveMinimum')
  upgradeBound(node, 'maximum', 'exclusiveMaximum')
  if ('example' in node && !('examples' in node)) replaceField(node, 'example', { examples: [node.example] })
}

export const from31To32: Step = (node, kind) => {
  const wasStream = kind === 'mediaType' && 'x-itemSchema' in node
  restoreFields(node, kind, '3.2')
  if (wasStream && isDeepStrictEqual(node.schema, { type: 'string' })) delete node.schema
  const others = node.additionalOperations
  if (kind !== 'pathItem' || !isObject(others) || !others.QUERY || node.query) return
  node.query = others.QUERY
  delete others.QUERY
  if (Object.keys(others).length === 0) delete node.additionalOperations
}

const LIMIT =
  /^(?:type|enum|required|items|(?:additionalP|p)roperties|(?:all|any|one)Of|not|(?:min|max|exclusive)\w+|multipleOf|pattern|uniqueItems)$/

function warnOfNewLimits(schema: Node, { warn }: Conversion): void {
  for (const key of Object.keys(schema)) {
    if (key === 'const' || NEWER_LIMITS.includes(key))
      warn(`"${key}" did nothing in OpenAPI 3.0, and counts from 3.1 on.`, key)
    else if ('$ref' in schema && LIMIT.test(key))
      warn(`"${key}" was ignored beside "$ref" in OpenAPI 3.0, and counts from 3.1 on.`, key)
  }
}

function restoreExclusions(schema: Node, { warn }: Conversion): void {
  if (schema[WAS_ONE_OF] === true && 'anyOf' in schema && !('oneOf' in schema)) {
    delete schema[WAS_ONE_OF]
    replaceField(schema, 'anyOf', { oneOf: schema.anyOf })
    warn('"anyOf" stood in for "oneOf", which it is again.', 'anyOf')
  }
  if (!isObject(schema['x-not']) || 'not' in schema) return
  replaceField(schema, 'x-not', { not: schema['x-not'] })
  warn('"x-not" stood in for "not", which it is again.', 'x-not')
}

/**
 * `nullable: true` is taken at its word, also beside `enum`, `$ref` or `allOf`. The letter of 3.0.3 has it
 * do nothing there, but authors write it because their API sends null.
 */
function upgradeNullable(schema: Node, { warn }: Conversion): void {
  const { nullable, type, enum: values } = schema
  delete schema.nullable
  if (nullable !== true) return
  if (isDeepStrictEqual(values, [null]) && !('$ref' in schema)) {
    delete schema.enum
    schema.type = 'null'
    return
  }
  if (Array.isArray(values) && !values.includes(null)) {
    schema.enum = [...values, null]
    warn('"nullable" beside "enum" was taken to allow null.', 'nullable')
  }
  if (typeof type === 'string') schema.type = [type, 'null']
  const parts = ['$ref', 'allOf', 'anyOf', 'oneOf'].filter((key) => key in schema)
  const [first] = parts
  if (first === undefined) return
  warn(`"nullable" beside "${first}" was taken to allow null.`, 'nullable')
  const choices = schema[first]
  if (parts.length === 1 && first === 'anyOf' && Array.isArray(choices))
    return void choices.push({ type: 'null' })
  const inner = Object.fromEntries(parts.map((key) => [key, schema[key]]))
  for (const key of parts.slice(1)) delete schema[key]
  replaceField(schema, first, { anyOf: [inner, { type: 'null' }] })
}

function upgradeBound(schema: Node, inclusive: string, exclusive: string): void {
  const isExclusive = schema[exclusive]
  if (typeof isExclusive !== 'boolean') return
  delete schema[exclusive]
  if (isExclusive && inclusive in schema) replaceField(schema, inclusive, { [exclusive]: schema[inclusive] })
}
