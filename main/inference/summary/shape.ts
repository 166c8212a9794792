import { entryOf } from '../collections'
import { mergeScalars, type Scalars } from './scalars'
import { spellingOf } from './spelling'

/** What is known of the JSON values at one place in a body. */
export interface Shape extends Scalars {
  items: Shape | undefined
  objects: Objects | undefined
  /** Layout ids of the objects seen here that are kept in the host's table of entities. */
  entities: Set<string> | undefined
}

/** Objects are kept apart by their list of keys until there are too many lists, and then blended. */
export interface Objects {
  /** By layout id. Empty once there is a blend. */
  variants: Map<string, Variant>
  blend: Blend | undefined
}

export interface Variant {
  count: number
  keys: readonly string[]
  /** Neither an entity's, nor with a field that names its kind. */
  isPlain: boolean
  /** One for each key. */
  fields: Shape[]
}

export interface Blend {
  count: number
  fields: Map<string, Shape>
  /** The values under keys that were too many to keep. */
  rest: Shape | undefined
  /** Which keys go to `rest`. */
  dropped: typeof NO_KEYS | typeof ID_KEYS | typeof ALL_KEYS
}

const NO_KEYS = 0
export const ID_KEYS = 1
export const ALL_KEYS = 2

const MAX_VARIANTS = 24
/** Variants nest, so their numbers multiply. Without a field that names their kind, they only keep the order of keys. */
const MAX_PLAIN_VARIANTS = 5
export const MAX_FIELDS = 1000
const MAX_ID_FIELDS = 24

export function createShape(): Shape {
  return {
    count: 0,
    kinds: 0,
    least: undefined,
    greatest: undefined,
    format: undefined,
    choices: undefined,
    example: undefined,
    sample: undefined,
    longInteger: undefined,
    notations: undefined,
    repeatsKey: undefined,
    items: undefined,
    objects: undefined,
    entities: undefined,
  }
}

export function createObjects(): Objects {
  return { variants: new Map(), blend: undefined }
}

export function variantOf(objects: Objects, id: string, keys: readonly string[], isPlain: boolean): Variant {
  let variant = objects.variants.get(id)
  if (!variant)
    objects.variants.set(id, (variant = { count: 0, keys, isPlain, fields: keys.map(createShape) }))
  return variant
}

export function isCrowded({ variants }: Objects): boolean {
  if (variants.size <= MAX_PLAIN_VARIANTS) return false
  let plain = 0
  variants.forEach(({ isPlain }) => isPlain && plain++)
  return plain > MAX_PLAIN_VARIANTS || variants.size > MAX_VARIANTS
}

/** Gives up keeping the variants apart. */
export function blendOf(objects: Objects): Blend {
  const blend = (objects.blend ??= { count: 0, fields: new Map(), rest: undefined, dropped: NO_KEYS })
  for (const variant of objects.variants.values()) blendVariant(blend, variant)
  objects.variants.clear()
  return blend
}

/** Where the values under `key` go. */
export function fieldOf(blend: Blend, key: string): Shape {
  const known = blend.fields.get(key)
  if (known) return known
  if (!isDropped(blend, key)) {
    if (spellingOf(key) === 'id' && countIdKeys(blend) >= MAX_ID_FIELDS) dropKeys(blend, ID_KEYS)
    else if (spellingOf(key) !== 'id' && hasNoRoom(blend)) dropKeys(blend, ALL_KEYS)
  }
  return isDropped(blend, key) ? (blend.rest ??= createShape()) : entryOf(blend.fields, key, createShape)
}

export function dropKeys(blend: Blend, which: Blend['dropped']): void {
  if (which <= blend.dropped) return
  blend.dropped = which
  for (const [key, field] of blend.fields) {
    if (!isDropped(blend, key)) continue
    mergeShape((blend.rest ??= createShape()), field)
    blend.fields.delete(key)
  }
}

function isDropped({ dropped }: Blend, key: string): boolean {
  return dropped === ALL_KEYS || (dropped === ID_KEYS && spellingOf(key) === 'id')
}

function countIdKeys(blend: Blend): number {
  return [...blend.fields.keys()].filter((key) => spellingOf(key) === 'id').length
}

function hasNoRoom(blend: Blend): boolean {
  return blend.fields.size >= MAX_FIELDS && blend.fields.size - countIdKeys(blend) >= MAX_FIELDS
}

/** Adds what `from` knows to `into`. They share nothing afterwards that either would change. */
export function mergeShape(into: Shape, from: Shape): void {
  mergeScalars(into, from)
  if (from.items) mergeShape((into.items ??= createShape()), from.items)
  if (from.objects) mergeObjects((into.objects ??= createObjects()), from.objects)
  if (from.entities) for (const id of from.entities) (into.entities ??= new Set()).add(id)
}

export function mergeObjects(into: Objects, from: Objects): void {
  if (from.blend) mergeBlend(blendOf(into), from.blend)
  for (const [id, variant] of from.variants) {
    if (into.blend) {
      blendVariant(into.blend, variant)
      continue
    }
    const target = variantOf(into, id, variant.keys, variant.isPlain)
    target.count += variant.count
    variant.fields.forEach((field, index) => mergeShape(target.fields[index]!, field))
  }
  if (isCrowded(into)) blendOf(into)
}

function blendVariant(blend: Blend, { count, keys, fields }: Variant): void {
  blend.count += count
  keys.forEach((key, index) => mergeShape(fieldOf(blend, key), fields[index]!))
}

function mergeBlend(into: Blend, from: Blend): void {
  into.count += from.count
  dropKeys(into, from.dropped)
  for (const [key, field] of from.fields) mergeShape(fieldOf(into, key), field)
  if (from.rest) mergeShape((into.rest ??= createShape()), from.rest)
}

/** Visits every field of the objects, once for each variant that has it. */
export function forEachField({ variants, blend }: Objects, visit: (key: string, field: Shape) => void): void {
  blend?.fields.forEach((field, key) => visit(key, field))
  variants.forEach(({ keys, fields }) => {
    for (let index = 0; index < keys.length; index++) visit(keys[index]!, fields[index]!)
  })
}
