import { isObject } from '../../../shared/exact-json'
import { maskSecretValues } from '../../../shared/secrets'
import type { DocumentPath } from '../../../shared/spec-problems'
import { asList, asNode, textsOf, versionOf } from '../document/nodes'
import type { Mismatch } from '../schemas/mismatch'
import { sizeOf } from '../schemas/constraints'
import { typeOfValue, valueKey } from '../schemas/variant'
import type { Draft } from './draft'
import { InferredParts } from './inferred-parts'

const COMPOSING = ['$ref', 'allOf', 'anyOf', 'oneOf']
const NULL_IN_3_0 = { type: 'object', nullable: true, enum: [null] }

/** Loosens a schema just enough for the values that did not fit it. For masked ones, it drops the rule. */
export function fixSchema(
  draft: Draft,
  { keyword, schemaPath, path }: Mismatch,
  values: unknown[],
  areMasked: boolean,
): void {
  const at = (...keys: string[]): DocumentPath => [...schemaPath, ...keys]
  const drop = (...keywords: string[]): void => keywords.forEach((each) => draft.remove(at(each)))
  const schema = asNode(draft.get(schemaPath))
  const field = maskSecretValues(String(path.at(-1)))
  switch (keyword) {
    case 'properties':
    case 'additionalProperties':
      if (draft.get(at('properties', field)) === undefined)
        draft.set(at('properties', field), InferredParts.schemaOf(values, draft))
      return
    case 'required':
      return draft.removeItem(at('required'), field)
    case 'contains':
      return drop('contains', 'minContains', 'maxContains')
    case 'type':
      return widenType(draft, schemaPath, values)
    case 'const':
    case 'enum':
      return areMasked ? drop('const', 'enum') : addToEnum(draft, schemaPath, values)
  }
  const limit = schema[keyword]
  const isInclusiveBound =
    /^(?:min|max)/.test(keyword) && schema[keyword.replace(/^m/, 'exclusiveM')] !== true
  if (typeof limit !== 'number' || !isInclusiveBound || areMasked) {
    drop(keyword)
    if (/^m..imum$/.test(keyword)) drop(keyword.replace(/^m/, 'exclusiveM'))
  } else
    draft.set(at(keyword), (keyword.startsWith('min') ? Math.min : Math.max)(limit, ...values.map(sizeOf)))
}

function addToEnum(draft: Draft, path: DocumentPath, values: unknown[]): void {
  const schema = asNode(draft.get(path))
  if ('const' in schema) {
    draft.set([...path, 'enum'], [schema.const])
    draft.remove([...path, 'const'])
  }
  if (!Array.isArray(schema.enum)) return
  const known = new Set(schema.enum.map(valueKey))
  for (const value of values) {
    // In a URL or form, `5` may have been meant as text.
    const typed = schema.type === 'string' && value !== null ? String(value) : value
    if (known.size < known.add(valueKey(typed)).size) draft.append([...path, 'enum'], typed)
  }
}

function widenType(draft: Draft, path: DocumentPath, values: unknown[]): void {
  const schema = draft.get(path)
  if (!isObject(schema)) return draft.set(path, InferredParts.schemaOf(values, draft))
  const type = typeOfValue(values[0])
  const types = textsOf([schema.type].flat())
  const isOld = versionOf(draft.document) === '3.0'
  const setTypes = (all: string[]): void => draft.set([...path, 'type'], all.length > 1 ? all : all[0])
  if (types.length === 0 || COMPOSING.some((keyword) => keyword in schema))
    return addAlternative(draft, path, values)
  if (type === 'number' && types.includes('integer')) {
    setTypes(types.map((name) => (name === 'integer' ? 'number' : name)))
    if (/^int\d+$/.test(String(schema.format))) draft.remove([...path, 'format'])
  } else if (isOld && type === 'null') draft.set([...path, 'nullable'], true)
  else if (isOld || type === 'object' || type === 'array') return addAlternative(draft, path, values)
  else if (!types.includes(type)) setTypes([...types, type])
  addToEnum(draft, path, values)
}

function addAlternative(draft: Draft, path: DocumentPath, values: unknown[]): void {
  const schema = asNode(draft.get(path))
  const nullSchema = versionOf(draft.document) === '3.0' ? NULL_IN_3_0 : { type: 'null' }
  const alternative = values[0] === null ? nullSchema : InferredParts.schemaOf(values, draft)
  const deciding = Object.keys(schema)
    .filter((key) => key === 'type' || COMPOSING.includes(key))
    .join()
  if (deciding !== 'anyOf' && deciding !== 'oneOf') draft.set(path, { anyOf: [schema, alternative] })
  else if (!asList(schema[deciding]).some((choice) => valueKey(choice) === valueKey(alternative)))
    draft.append([...path, deciding], alternative)
}
