import { compareText } from '../collections'
import { withSafeExample } from '../summary/secrets'
import { SCHEMA_REF, type JsonType, type Schema } from '../model'
import { Kind } from '../summary/scalars'
import { enumOf } from './enums'
import type { Expectations } from './expectations'
import { fieldsNotInSample, withSample } from './sample-examples'
import { scalarSchema } from './scalar-schema'
import { fieldsAndRest, typesAt, type ObjectType, type Position } from './types'
import { exclusiveTagOf, isStubOf, tagsOf } from './unions'

/** Writes the settled type graph as JSON Schema. */
export class SchemaWriter {
  readonly #names: ReadonlyMap<ObjectType, string>
  readonly #expectations: Expectations
  /** The field by which a union tells each of its types from the others. */
  readonly #tagKeys = new Map<ObjectType, string>()

  constructor(
    types: readonly ObjectType[],
    roots: readonly Position[],
    names: ReadonlyMap<ObjectType, string>,
    expectations: Expectations,
  ) {
    this.#names = names
    this.#expectations = expectations
    for (const root of roots) this.#findTags(root)
    for (const type of types) for (const [, field] of fieldsAndRest(type)) this.#findTags(field)
  }

  components(): Record<string, Schema> {
    const sorted = [...this.#names].sort((a, b) => compareText(a[1], b[1]))
    return Object.fromEntries(sorted.map(([type, name]) => [name, this.#object(type)]))
  }

  /** `key` is the name of the field at the position, if it is one. */
  schemaOf(position: Position, key: string = ''): Schema {
    if (position.kinds & Kind.unknown) return {}
    const isText = position.side === 'text'
    const scalar = scalarSchema(
      withSafeExample(position, key),
      isText,
      enumOf(position, key, this.#expectations.variety),
    )
    const parts = scalar.type ? [scalar] : []
    if (position.kinds & Kind.array) {
      parts.push({ type: 'array', items: position.items ? this.schemaOf(position.items, key) : {} })
    }
    const types = typesAt(position)
    const isExclusive = types.length > 1 && this.#sharedTagKey(types) !== undefined
    const objects = types.map((type): Schema => {
      const schema = this.#reference(type) ?? this.#object(type)
      const fulls = isExclusive ? [] : types.filter((other) => isStubOf(type, other))
      if (fulls.length === 0) return schema
      // Left open, a stub would accept any broken form of the full object beside it.
      const tooFewForAFull = Math.min(...fulls.map((full) => this.#requiredOf(full).length)) - 1
      return { ...schema, maxProperties: Math.max(type.fields.size, tooFewForAFull) }
    })
    if (isText && position.kinds === 0) return { type: 'string' }
    // A value that was only ever null could be anything.
    return parts.length + objects.length === 0
      ? {}
      : withSample(
          union([...parts, ...objects], Boolean(position.kinds & Kind.null), isExclusive),
          position,
          key,
        )
  }

  #reference(type: ObjectType): Schema | undefined {
    const name = this.#names.get(type)
    return name === undefined ? undefined : { $ref: SCHEMA_REF + name }
  }

  #object(type: ObjectType): Schema {
    const schema: Schema = { type: 'object' }
    const tagKey = this.#tagKeys.get(type)
    const required = this.#requiredOf(type)
    if (required.length > 0) schema.required = required
    if (type.fields.size > 0) {
      const properties = [...type.fields].map(([key, field]): [string, Schema] => [
        key,
        key === tagKey ? { type: 'string', enum: tagsOf(type, key) } : this.#field(type, key, field),
      ])
      // This defines the keys, so that `__proto__` is one like any other.
      schema.properties = Object.fromEntries(properties)
    }
    const unsampled = fieldsNotInSample(type).filter((key) => !required.includes(key))
    if (unsampled.length > 0) schema['x-not-in-example'] = unsampled
    if (type.rest) schema.additionalProperties = this.schemaOf(type.rest)
    return schema
  }

  #requiredOf(type: ObjectType): string[] {
    const tagKey = this.#tagKeys.get(type)
    return [...type.fields.keys()].filter((key) => key === tagKey || this.#expectations.isRequired(type, key))
  }

  #field(owner: ObjectType, key: string, field: Position): Schema {
    return this.schemaOf(this.#expectations.widened(owner, key, field), key)
  }

  #findTags(position: Position): void {
    if (position.items) this.#findTags(position.items)
    const types = typesAt(position)
    const key = types.length > 1 && position.side !== 'partial' ? exclusiveTagOf(types) : undefined
    if (key !== undefined)
      for (const type of types) if (!this.#tagKeys.has(type)) this.#tagKeys.set(type, key)
  }

  #sharedTagKey(types: readonly ObjectType[]): string | undefined {
    const key = exclusiveTagOf(types)
    return types.every((type) => this.#tagKeys.get(type) === key) ? key : undefined
  }
}

function union(parts: Schema[], isNullable: boolean, isExclusive: boolean): Schema {
  const [only] = parts
  if (parts.length === 1 && !isNullable) return only!
  if (parts.length === 1 && only!.type) {
    const type: JsonType[] = [...[only!.type].flat(), 'null']
    return only!.enum ? { ...only, type, enum: [...only!.enum, null] } : { ...only, type }
  }
  return { [isExclusive ? 'oneOf' : 'anyOf']: isNullable ? [...parts, { type: 'null' }] : parts }
}
