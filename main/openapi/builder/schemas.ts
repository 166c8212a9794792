import { isObject } from '../../../shared/exact-json'
import type { Node } from '../document/nodes'
import { referenceTo } from '../document/references'

export type SchemaLike = SchemaBuilder<unknown> | Node | boolean

/** Schemas are written as in OpenAPI 3.1. Each method gives a new builder, so one can be the base of many. */
export class SchemaBuilder<Value = unknown> {
  constructor(protected readonly node: Node = {}) {}

  /** Sets any keywords, also those that have no method here. */
  with(keywords: Node): this {
    return new (this.constructor as new (node: Node) => this)({ ...this.node, ...keywords })
  }

  title(title: string): this {
    return this.with({ title })
  }

  description(description: string): this {
    return this.with({ description })
  }

  format(format: string): this {
    return this.with({ format })
  }

  enum(...values: Value[]): this {
    return this.with({ enum: values })
  }

  default(value: Value): this {
    return this.with({ default: value })
  }

  example(...examples: Value[]): this {
    return this.with({ examples })
  }

  deprecated(): this {
    return this.with({ deprecated: true })
  }

  readOnly(): this {
    return this.with({ readOnly: true })
  }

  writeOnly(): this {
    return this.with({ writeOnly: true })
  }

  nullable(): this {
    return this.with({ nullable: true })
  }

  build(): Node {
    const { nullable, ...node } = built(this.node) as Node
    if (!nullable) return node
    if (typeof node.type !== 'string') return { anyOf: [node, { type: 'null' }] }
    return {
      ...node,
      type: [node.type, 'null'],
      ...(Array.isArray(node.enum) && { enum: [...node.enum, null] }),
    }
  }
}

export class StringSchemaBuilder extends SchemaBuilder<string> {
  minLength(minLength: number): this {
    return this.with({ minLength })
  }

  maxLength(maxLength: number): this {
    return this.with({ maxLength })
  }

  pattern(pattern: string | RegExp): this {
    return this.with({ pattern: typeof pattern === 'string' ? pattern : pattern.source })
  }
}

export class NumberSchemaBuilder extends SchemaBuilder<number> {
  minimum(limit: number, { exclusive = false }: { exclusive?: boolean } = {}): this {
    return this.with({ [exclusive ? 'exclusiveMinimum' : 'minimum']: limit })
  }

  maximum(limit: number, { exclusive = false }: { exclusive?: boolean } = {}): this {
    return this.with({ [exclusive ? 'exclusiveMaximum' : 'maximum']: limit })
  }

  multipleOf(multipleOf: number): this {
    return this.with({ multipleOf })
  }
}

export class ArraySchemaBuilder extends SchemaBuilder<unknown[]> {
  minItems(minItems: number): this {
    return this.with({ minItems })
  }

  maxItems(maxItems: number): this {
    return this.with({ maxItems })
  }

  uniqueItems(): this {
    return this.with({ uniqueItems: true })
  }
}

/** It is typed by its property names, so that the compiler catches a misspelling in `required`. */
export class ObjectSchemaBuilder<Names extends string = never> extends SchemaBuilder<object> {
  property<Name extends string>(name: Name, schema: SchemaLike): ObjectSchemaBuilder<Names | Name> {
    const properties = { ...(this.node.properties as Node), [name]: builtSchema(schema) }
    return new ObjectSchemaBuilder({ ...this.node, properties })
  }

  required(...names: Names[]): this {
    return this.with({ required: [...new Set([...((this.node.required as string[]) ?? []), ...names])] })
  }

  additionalProperties(schema: SchemaLike): this {
    return this.with({ additionalProperties: builtSchema(schema) })
  }
}

export function builtSchema(schema: SchemaLike): Node | boolean {
  return built(schema) as Node | boolean
}

/** A copy in which each schema builder, however deep, has become its schema. */
export function built(value: unknown): unknown {
  if (value instanceof SchemaBuilder) return value.build()
  if (Array.isArray(value)) return value.map(built)
  if (!isObject(value)) return value
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, built(inner)]))
}

export const stringSchema = (): StringSchemaBuilder => new StringSchemaBuilder({ type: 'string' })
export const integerSchema = (): NumberSchemaBuilder => new NumberSchemaBuilder({ type: 'integer' })
export const numberSchema = (): NumberSchemaBuilder => new NumberSchemaBuilder({ type: 'number' })
export const booleanSchema = (): SchemaBuilder<boolean> => new SchemaBuilder({ type: 'boolean' })
export const objectSchema = (): ObjectSchemaBuilder => new ObjectSchemaBuilder({ type: 'object' })

export function arraySchema(items: SchemaLike): ArraySchemaBuilder {
  return new ArraySchemaBuilder({ type: 'array', items: builtSchema(items) })
}

/** Refers to a schema among the components. */
export function refSchema(name: string): SchemaBuilder {
  return new SchemaBuilder({ $ref: referenceTo(['components', 'schemas', name]) })
}

export const oneOfSchema = (...schemas: SchemaLike[]): SchemaBuilder =>
  new SchemaBuilder({ oneOf: schemas.map(builtSchema) })
export const anyOfSchema = (...schemas: SchemaLike[]): SchemaBuilder =>
  new SchemaBuilder({ anyOf: schemas.map(builtSchema) })
export const allOfSchema = (...schemas: SchemaLike[]): SchemaBuilder =>
  new SchemaBuilder({ allOf: schemas.map(builtSchema) })
