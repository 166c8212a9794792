// Makes a schema say what was proved, in the model or in a written description. The schema itself is never changed,
// and comes back as the same object if it agrees already.
import { isObject } from '../../../shared/exact-json'
import { ITEM, parseInput, type InputProof, type OperationProofs } from '../../../shared/proofs'
import { entryOf } from '../collections'

type Node = Record<string, unknown>

/** The proofs of a value and of what is inside it. */
export interface Patch {
  proof?: InputProof
  inner?: Map<string, Patch>
}

export interface SchemaHost {
  /** OpenAPI 3.0 has `nullable`, and no type `null`. */
  isVersion30?: boolean
  follow(reference: string): object | undefined
  /** Gives what should stand in place of a reference whose target needs to change. Others may use that target too. */
  replace(reference: string, changed: Node): Node
}

const COMBINERS = ['allOf', 'anyOf', 'oneOf']
const NULL_IN_3_0 = { type: 'object', nullable: true, enum: [null] }

export function bodyPatchOf({ inputs = {} }: OperationProofs): Patch {
  const root: Patch = {}
  for (const [name, proof] of Object.entries(inputs)) {
    const { in: place, keys } = parseInput(name)
    if (place !== 'body') continue
    keys.reduce<Patch>((at, key) => entryOf((at.inner ??= new Map()), key, () => ({})), root).proof = proof
  }
  return root
}

export function patchSchema<Schema extends object>(schema: Schema, patch: Patch, host: SchemaHost): Schema {
  const patched = patchInside(schema as Node, patch, host, [])
  const nullable = patch.proof?.nullable
  if (nullable === undefined || nullable === allowsNull(patched, host, [])) return patched as Schema
  return (nullable ? withNull(patched, host) : withoutNull(patched)) as Schema
}

/** `followed` are the references that led here without entering a field, which may form a circle. */
function patchInside(schema: Node, patch: Patch, host: SchemaHost, followed: readonly string[]): Node {
  const { $ref } = schema
  if (typeof $ref === 'string') {
    const target = followed.includes($ref) ? undefined : (host.follow($ref) as Node | undefined)
    const changed = target && patchInside(target, patch, host, [...followed, $ref])
    if (!changed || changed === target) return schema
    return { ...host.replace($ref, changed), ...withField(schema, '$ref', undefined) }
  }
  let result = schema
  for (const key of COMBINERS) {
    const members = listAt(schema, key)
    const changed = members.map((each) => (isObject(each) ? patchInside(each, patch, host, followed) : each))
    if (changed.some((each, index) => each !== members[index])) result = withField(result, key, changed)
  }
  const isOpen = patch.proof?.closed === false
  if (isOpen) result = withField(result, 'enum', undefined)
  const ofItems = patch.inner?.get(ITEM) ?? (isOpen ? { proof: { closed: false } } : undefined)
  if (ofItems && isObject(schema.items))
    result = withField(result, 'items', patchSchema(schema.items, ofItems, host))
  for (const [key, inner] of patch.inner ?? []) result = patchField(result, key, inner, host)
  return result
}

function patchField(schema: Node, key: string, patch: Patch, host: SchemaHost): Node {
  const properties = isObject(schema.properties) ? schema.properties : {}
  const field = Object.hasOwn(properties, key) ? properties[key] : undefined
  const required = listAt(schema, 'required')
  let result = schema
  if (patch.proof?.required === false && required.includes(key)) {
    const rest = required.filter((name) => name !== key)
    result = withField(result, 'required', rest.length > 0 ? rest : undefined)
  }
  if (!isObject(field)) return result
  if (patch.proof?.required && !required.includes(key)) {
    const { properties: _properties, ...others } = result
    result =
      required.length > 0
        ? { ...result, required: [...required, key] }
        : { ...others, required: [key], properties }
  }
  return withField(result, 'properties', withField(properties, key, patchSchema(field, patch, host)))
}

function allowsNull(schema: unknown, host: SchemaHost, followed: readonly string[]): boolean {
  if (!isObject(schema)) return true
  const { $ref, type, nullable } = schema
  if (typeof $ref === 'string')
    return followed.includes($ref) || allowsNull(host.follow($ref), host, [...followed, $ref])
  if (type !== undefined) return nullable === true || [type].flat().includes('null')
  const allows = (member: unknown): boolean => allowsNull(member, host, followed)
  const choices = [...listAt(schema, 'anyOf'), ...listAt(schema, 'oneOf')]
  return listAt(schema, 'allOf').every(allows) && (choices.length === 0 || choices.some(allows))
}

function withNull(schema: Node, { isVersion30 }: SchemaHost): Node {
  if (schema.type === undefined) {
    const onlyNull = isVersion30 ? NULL_IN_3_0 : { type: 'null' }
    const key = ['anyOf', 'oneOf'].find((name) => Array.isArray(schema[name]))
    return key ? { ...schema, [key]: [...listAt(schema, key), onlyNull] } : { anyOf: [schema, onlyNull] }
  }
  return {
    ...schema,
    ...(isVersion30 ? { nullable: true } : { type: [schema.type, 'null'].flat() }),
    ...(Array.isArray(schema.enum) && { enum: [...new Set([...schema.enum, null])] }),
  }
}

function withoutNull(schema: Node): Node {
  let result = withField(schema, 'nullable', undefined)
  for (const key of ['type', 'enum', 'anyOf', 'oneOf']) {
    const all = listAt(schema, key)
    const rest = all.filter((each) => (key === 'enum' ? each !== null : !isOnlyNull(each)))
    if (rest.length === all.length || rest.length === 0) continue
    if (rest.length === 1 && key.endsWith('Of'))
      return { ...(rest[0] as Node), ...withField(result, key, undefined) }
    result = withField(result, key, rest.length === 1 && key === 'type' ? rest[0] : rest)
  }
  return result
}

function isOnlyNull(member: unknown): boolean {
  if (!isObject(member)) return member === 'null'
  return member.type === 'null' || JSON.stringify(member.enum) === '[null]'
}

function listAt(node: Node, key: string): unknown[] {
  return Array.isArray(node[key]) ? node[key] : []
}

/** With `undefined`, without the field. */
function withField(node: Node, key: string, value: unknown): Node {
  if (node[key] === value) return node
  const { [key]: _old, ...rest } = node
  return value === undefined ? rest : { ...node, [key]: value }
}
