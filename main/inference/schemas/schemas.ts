import { isCredentialLabel } from '../../../shared/secrets'
import { isKindField } from '../vocabulary'
import { identifierTest } from '../summary/identifiers'
import type { Shape } from '../summary/shape'
import type { Site } from '../summary/summary'
import { nameComponents } from './component-names'
import { Expectations } from './expectations'
import { gatherMaps, isKeyedByNames, overrideMap } from './maps'
import { settleNotation } from './notations'
import { pool } from './pooling'
import { SchemaWriter } from './schema-writer'
import { TypeGraph } from './type-graph'
import {
  createPosition,
  fieldsAndRest,
  innermost,
  typesAt,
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

/** What is known of a request's body beside its shape. */
export interface RequestEvidence {
  isReplacement: boolean
  pathParameters: readonly string[]
  refusedWithout: ((key: string) => boolean) | undefined
}

export type RootNames = Omit<Root, 'position'>

export interface SchemaOptions {
  /** Whether alike objects in different places become one component. They do by default. */
  mergeSchemas?: boolean
  /** Objects nested deeper than this are described without their fields. A body's own object is at depth 1. */
  maxSchemaDepth?: number
}

/** Gathers the evidence of every body, and only then writes schemas, since each bears on the others. */
export class Schemas {
  readonly #graph = new TypeGraph()
  readonly #sites = new Set<Site>()
  readonly #pathValues = new Set<string>()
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
    for (const { site } of shapes) this.#sites.add(site)
    this.#roots.push({ position, ...names })
    for (const override of overrides) this.#overrides.push([position, override])
    return position
  }

  /** For a position that `add` has just returned. */
  describeRequest(
    position: Position,
    { isReplacement, pathParameters, refusedWithout }: RequestEvidence,
  ): void {
    for (const type of typesAt(position)) {
      const keys = [...type.fields.keys()]
      type.refusedWithout = refusedWithout && new Set(keys.filter(refusedWithout))
      type.inPath = new Set(keys.filter((key) => pathParameters.includes(key)))
    }
    const types = isReplacement ? [...typesWithin(position)] : []
    // The loop also reaches the types that it adds. Until they are pooled, those of a request form a tree.
    for (const type of types) {
      type.isReplacement = true
      for (const [, field] of fieldsAndRest(type)) types.push(...typesWithin(field))
    }
  }

  /** Notes names that paths take as values. They are data where they stand as keys. */
  addPathValues(names: readonly string[]): void {
    for (const name of names) this.#pathValues.add(name)
  }

  /** Adds queries or headers, which are neither pooled nor named. */
  addPairs(shapes: readonly SiteShape[]): Position {
    const position = createPosition('text')
    for (const { site, shape } of shapes) this.#graph.add(position, shape, site, '')
    return position
  }

  /** With `isInline`, no type becomes a component. None may then be pooled or an entity, since those can recur. */
  finish(
    { mergeSchemas = true, maxSchemaDepth }: SchemaOptions,
    isKeyedByPeople: (keys: string[]) => boolean,
    isInline: boolean = false,
  ): SchemaWriter {
    const graph = this.#graph
    graph.settle()
    for (const [root, { keys, isMap }] of this.#overrides) overrideMap(root, keys, isMap)
    const tests = Array.from(this.#sites, ({ identifiers }) => identifierTest(identifiers))
    const isIssued = (name: string): boolean => this.#pathValues.has(name) || tests.some((test) => test(name))
    for (const type of graph.types)
      if (isKeyedByPeople([...type.fields.keys()]) || isKeyedByNames(type, isIssued)) type.isMap ??= true
    gatherMaps(graph)
    if (mergeSchemas) pool(graph)
    // Pooling can bring a map together with objects that did not look like one by themselves.
    gatherMaps(graph)
    for (const { side, fields } of graph.types)
      if (side === 'text') for (const field of fields.values()) settleNotation(graph, field)
    graph.settle()
    const { types } = graph
    withholdCredentials(types)
    const roots = this.#roots.map(({ position }) => position)
    if (maxSchemaDepth !== undefined) openBelow(roots, maxSchemaDepth)
    const names = isInline ? new Map<ObjectType, string>() : nameComponents(this.#roots)
    return new SchemaWriter(types, roots, names, new Expectations(types))
  }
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
