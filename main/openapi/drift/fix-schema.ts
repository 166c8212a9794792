import { isObject } from '../../../shared/exact-json'
import { maskSecretValues } from '../../../shared/secrets'
import type { DocumentPath } from '../../../shared/spec-problems'
import { asList, asNode, textsOf, versionOf, type Node } from '../document/nodes'
import { REF_PATTERN } from '../generate/emit-schema'
import type { Mismatch } from '../schemas/mismatch'
import { sizeOf } from '../schemas/constraints'
import { typeOfValue, valueKey } from '../schemas/variant'
import type { Draft } from './draft'
import type { PartMaker } from './inferred-parts'

const COMPOSING = ['$ref', 'allOf', 'anyOf', 'oneOf']
const NULL_IN_3_0 = { type: 'object', nullable: true, enum: [null] }

/** Loosens a schema just enough for the values that did not fit it. For masked ones, it drops the rule. */
export function fixSchema(
  maker: PartMaker,
  { keyword, schemaPath, path }: Mismatch,
  values: unknown[],
  areMasked: boolean,
): void {
  const { draft } = maker
  const at = (...keys: string[]): DocumentPath => [...schemaPath, ...keys]
  const drop = (...keywords: string[]): void => keywords.forEach((each) => draft.remove(at(each)))
  const schema = asNode(draft.get(schemaPath))
  const field = maskSecretValues(String(path.at(-1)))
  const name = path.findLast((key) => typeof key === 'string')
  const infer = (): Node => maker.schemaOf(values, name && maskSecretValues(name))
  switch (keyword) {
    case 'properties':
    case 'additionalProperties':
      // A key that is a secret cannot be listed.
      if (field !== path.at(-1)) draft.set(at('additionalProperties'), infer())
      else if (field === '$ref') addRefProperty(maker, schemaPath, values)
      else if (draft.get(at('properties', field)) === undefined) draft.set(at('properties', field), infer())
      return
    case 'required':
      return draft.removeItem(at('required'), field)
    case 'contains':
      return drop('contains', 'minContains', 'maxContains')
    case 'type':
      return widenType(draft, schemaPath, values, infer)
    case 'const':
    case 'enum':
      // A list that was inferred from a few values, and has to grow, was no enum.
      return areMasked || draft.hasAdded(schemaPath)
        ? drop('const', 'enum')
        : addToEnum(draft, schemaPath, values)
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

/** As `emitSchema` writes it, since some tools take any key `$ref` for a reference. */
function addRefProperty(maker: PartMaker, path: DocumentPath, values: unknown[]): void {
  const { draft } = maker
  const schema = maker.schemaOf(values)
  if (versionOf(draft.document) !== '3.0') draft.set([...path, 'patternProperties', REF_PATTERN], schema)
  else if (draft.get([...path, 'additionalProperties']) !== false)
    draft.set([...path, 'additionalProperties'], {})
  // In 3.0, a closed object can admit it only by name.
  else draft.set([...path, 'properties', '$ref'], schema)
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

function widenType(draft: Draft, path: DocumentPath, values: unknown[], infer: () => Node): void {
  const schema = draft.get(path)
  if (!isObject(schema)) return draft.set(path, infer())
  const type = typeOfValue(values[0])
  const types = textsOf([schema.type].flat())
  const isOld = versionOf(draft.document) === '3.0'
  const setTypes = (all: string[]): void => draft.set([...path, 'type'], all.length > 1 ? all : all[0])
  if (types.length === 0 || COMPOSING.some((keyword) => keyword in schema))
    return addAlternative(draft, path, values, infer)
  if (type === 'number' && types.includes('integer')) {
    setTypes(types.map((name) => (name === 'integer' ? 'number' : name)))
    if (/^int\d+$/.test(String(schema.format))) draft.remove([...path, 'format'])
  } else if (isOld && type === 'null') draft.set([...path, 'nullable'], true)
  else if (isOld || type === 'object' || type === 'array') return addAlternative(draft, path, values, infer)
  else if (!types.includes(type)) setTypes([...types, type])
  addToEnum(draft, path, values)
}

function addAlternative(draft: Draft, path: DocumentPath, values: unknown[], infer: () => Node): void {
  const schema = asNode(draft.get(path))
  const nullSchema = versionOf(draft.document) === '3.0' ? NULL_IN_3_0 : { type: 'null' }
  const alternative = values[0] === null ? nullSchema : infer()
  const deciding = Object.keys(schema)
    .filter((key) => key === 'type' || COMPOSING.includes(key))
    .join()
  if (deciding !== 'anyOf' && deciding !== 'oneOf') draft.addAlternative(path, alternative)
  else if (!asList(schema[deciding]).some((choice) => valueKey(choice) === valueKey(alternative)))
    draft.append([...path, deciding], alternative)
}
