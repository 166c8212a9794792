import { isCredentialLabel } from '../credentials'
import { isKindField } from '../vocabulary'
import { Kind, mergeScalars } from '../summary/scalars'
import type { Shape } from '../summary/shape'
import type { Site } from '../summary/summary'
import { nameComponents } from './component-names'
import { Expectations } from './expectations'
import { gatherMaps, overrideMap } from './maps'
import { pool } from './pooling'
import { SchemaWriter } from './schema-writer'
import { TypeGraph } from './type-graph'
import {
  createPosition,
  fieldsAndRest,
  innermost,
  typesWithin,
  type ObjectType,
  type Position,
  type Side,
} from './types'
import type { Root } from './usage'

export interface SiteShape {
  site: Site
  shape: Shape
}

export interface MapOverride {
  keys: readonly string[]
  isMap: boolean
}

export type RootNames = Omit<Root, 'position'>

export interface SchemaOptions {
  /** Whether alike objects in different places become one component. They do by default. */
  mergeSchemas?: boolean
  /** Objects nested deeper than this are described without their fields. A body's own object is at depth 1. */
  maxSchemaDepth?: number
}

const SCALARS = Kind.string | Kind.integer | Kind.fraction | Kind.boolean

/** Gathers the evidence of every body, and only then writes schemas, since each bears on the others. */
export class Schemas {
  readonly #graph = new TypeGraph()
  readonly #roots: Root[] = []
  readonly #overrides: [Position, MapOverride][] = []

  add(
    shapes: readonly SiteShape[],
    side: Side,
    names: RootNames,
    overrides: readonly MapOverride[] = [],
  ): Position {
    const position = createPosition(side)
    for (const { site, shape } of shapes) this.#graph.add(position, shape, site, names.label)
    this.#roots.push({ position, ...names })
    for (const override of overrides) this.#overrides.push([position, override])
    return position
  }

  /** Adds queries or headers, which are neither pooled nor named. */
  addPairs(shapes: readonly SiteShape[]): Position {
    const position = createPosition('text')
    for (const { site, shape } of shapes) this.#graph.add(position, shape, site, '')
    return position
  }

  finish(
    { mergeSchemas = true, maxSchemaDepth }: SchemaOptions,
    isKeyedByPeople: (keys: string[]) => boolean,
  ): SchemaWriter {
    const graph = this.#graph
    graph.settle()
    for (const [root, { keys, isMap }] of this.#overrides) overrideMap(root, keys, isMap)
    for (const type of graph.types) if (isKeyedByPeople([...type.fields.keys()])) type.isMap ??= true
    gatherMaps(graph)
    if (mergeSchemas) pool(graph)
    // Pooling can bring a map together with objects that did not look like one by themselves.
    gatherMaps(graph)
    const { types } = graph
    for (const { side, fields } of types) if (side === 'text') fields.forEach(takeSinglesAsLists)
    withholdCredentials(types)
    const roots = this.#roots.map(({ position }) => position)
    if (maxSchemaDepth !== undefined) openBelow(roots, maxSchemaDepth)
    return new SchemaWriter(types, roots, nameComponents(this.#roots), new Expectations(types))
  }
}

/** A name that is sometimes repeated is a list, also when it comes once. */
function takeSinglesAsLists(field: Position): void {
  if (!field.items || !(field.kinds & SCALARS)) return
  mergeScalars(field.items, { ...field, kinds: field.kinds & SCALARS })
  field.kinds &= ~SCALARS
}

/** No text inside something like `credentials` is an example, whatever its own field is called. */
function withholdCredentials(types: readonly ObjectType[]): void {
  const secret = new Set(types.filter(({ labels }) => [...labels].some(isCredentialLabel)))
  for (const type of secret) {
    for (const [key, field] of fieldsAndRest(type)) {
      const values = innermost(field)
      if (!isKindField(key) && values.format !== 'date-time') values.example = undefined
      // The loop also reaches these. What has an identity is a thing of its own, such as a session's user.
      for (const inner of typesWithin(field)) if (!inner.fields.has('id')) secret.add(inner)
    }
  }
}

/** A type that stands at several depths counts at the least. */
function openBelow(roots: readonly Position[], mostDepth: number): void {
  const depths = new Map(roots.flatMap(typesWithin).map((type) => [type, 1]))
  for (const [type, depth] of depths) {
    if (depth > mostDepth) {
      type.fields.clear()
      type.rest = undefined
    }
    for (const [, field] of fieldsAndRest(type))
      for (const inner of typesWithin(field)) if (!depths.has(inner)) depths.set(inner, depth + 1)
  }
}
