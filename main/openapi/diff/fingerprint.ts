import { createHash } from 'node:crypto'
import { describeBound } from '../schemas/constraints'
import type { Schema } from '../schemas/schema-set'
import type { Variant } from '../schemas/variant'

const DEPTH = 5

const known = new WeakMap<Variant, string[]>()

/** Equal for schemas that allow the same values, as far as their top few levels tell. */
export function fingerprintOf(schema: Schema, depth: number = DEPTH): string {
  return schema.variants
    .map((variant) => variantFingerprint(variant, depth))
    .sort()
    .join('|')
}

export function variantFingerprint(variant: Variant, depth: number = DEPTH): string {
  if (depth === 0) return variant.type
  if (!known.has(variant)) known.set(variant, [])
  return (known.get(variant)![depth] ??= createHash('sha1')
    .update(factsOf(variant, depth - 1))
    .digest('base64'))
}

function factsOf(variant: Variant, depth: number): string {
  const inner = [variant.inner('items'), variant.otherProperties]
  return JSON.stringify([
    variant.type,
    variant.format,
    variant.tags,
    variant.first('pattern'),
    describeBound(variant, 'least'),
    describeBound(variant, 'most'),
    [...(variant.values?.keys() ?? [])].sort(),
    [...variant.required].sort(),
    Array.from(variant.properties, ([name, schema]) => `${name} ${fingerprintOf(schema, depth)}`).sort(),
    inner.map((schema) => schema && fingerprintOf(schema, depth)),
  ])
}
