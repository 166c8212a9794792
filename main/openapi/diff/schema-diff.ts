import { WharfError } from '../../../shared/errors'
import { entryOf } from '../../inference/collections'
import type { Direction } from '../schemas/check-value'
import { listValues } from '../schemas/constraints'
import type { Schema } from '../schemas/schema-set'
import { includesType, type Variant } from '../schemas/variant'
import { similarity, matchVariants } from './match-variants'
import { nearestPaths, type Reached } from './nearest-paths'
import { overlapDifference } from './overlap'
import { levelOf, type Difference } from './rules'
import type { Unchanged } from './unchanged'
import { Comparison, type FieldDifference } from './variant-diff'

const SEARCHED_FOR_COVERS = 200
const LIKELY_COVERS = 3
const MAX_COVER_DEPTH = 4
/** Recursive schemas inside `allOf` can combine in exponentially many ways. Larger combinations count more. */
const MAX_COMBINATIONS = 200_000

/**
 * Compares the schemas of two documents, for values that travel in one direction. Each pair of schemas is
 * compared once, so cycles end and sharing costs nothing.
 */
export class SchemaDiff {
  readonly #comparisons = new Map<Schema, Map<Schema, Comparison>>()
  readonly #roots = new Set<Comparison>()
  #reached: Map<Comparison, Reached<Comparison>[]> | undefined
  /** With only safe differences in them, and anywhere below. */
  readonly #harmless = new Set<Comparison>()
  readonly #unfinished = new Set<Comparison>()
  #coverDepth = 0
  #combinations = 0

  constructor(
    readonly direction: Direction,
    readonly unchanged: Unchanged,
  ) {}

  /**
   * Gives a way to get the differences, once all pairs are known: they are searched together. A schema that is used
   * in several fields is reported under the nearest.
   */
  between(old: Schema, now: Schema): () => FieldDifference[] {
    const root = this.#compare(old, now)
    this.#roots.add(root)
    return () => {
      this.#reached ??= nearestPaths(
        this.#roots,
        (each) => this.#below(each),
        ({ differences }) => differences.length > 0,
      )
      const all = (this.#reached.get(root) ?? []).flatMap(({ goal, turns }) => {
        const steps = this.#stepsAlong(root, turns)
        return goal.differences.map((difference) => ({
          ...difference,
          field: [...steps, ...difference.field],
        }))
      })
      return [...new Map(all.map((difference) => [JSON.stringify(difference), difference])).values()]
    }
  }

  #below({ below }: Comparison): Comparison[] {
    return below.map(({ old, now }) => this.#compare(old, now))
  }

  #stepsAlong(root: Comparison, turns: number[]): string[] {
    let comparison = root
    return turns.map((turn) => {
      const { step, old, now } = comparison.below[turn]!
      comparison = this.#compare(old, now)
      return step
    })
  }

  #compare(old: Schema, now: Schema): Comparison {
    const known = entryOf(this.#comparisons, old, () => new Map<Schema, Comparison>())
    if (known.has(now)) return known.get(now)!
    const comparison = new Comparison(this.direction)
    known.set(now, comparison)
    if (this.unchanged.has(old, now)) return comparison
    this.#combinations += (old.targets.length + now.targets.length - 2) ** 2
    if (this.#combinations > MAX_COMBINATIONS)
      throw new WharfError('limit', 'The schemas in "allOf" combine in too many ways to compare.')
    this.#unfinished.add(comparison)
    this.#compareUnions(old, now, comparison)
    this.#unfinished.delete(comparison)
    return comparison
  }

  #compareUnions(old: Schema, now: Schema, into: Comparison): void {
    const types = { before: typesOf(old), after: typesOf(now) }
    if (old.isTooComplex || now.isTooComplex)
      return into.add({
        rule: 'not-comparable',
        message: 'Its unions have too many combinations to compare.',
      })
    if (old.allowsAnything !== now.allowsAnything) {
      const rule = now.allowsAnything ? 'type-dropped' : 'type-narrowed'
      return into.add({ rule, message: 'The type changed.', ...types })
    }

    into.add(overlapDifference(old, now))
    const { pairs, removed, added } = matchVariants(old.variants, now.variants)
    for (const [before, after] of pairs) {
      const [needed, others] = this.direction === 'request' ? [before, now] : [after, old]
      // Objects and arrays are not searched: it would be slow, and their variants are already matched reliably.
      const isPlain = needed.type !== 'object' && needed.type !== 'array' && others.variants.length > 1
      if (isPlain && !this.#isHarmless(before, after) && this.#isCovered(needed, others))
        into.add({ rule: 'alternative-covered', message: 'An alternative changed; another covers it.' })
      else into.addVariants(before, after)
    }
    if (old.allowsAnything) return
    const [lost, gained] = [typesOnlyIn(old, now), typesOnlyIn(now, old)]
    if (lost.includes('null')) into.add({ rule: 'null-removed', message: 'It can no longer be null.' })
    if (gained.includes('null')) into.add({ rule: 'null-added', message: 'It can now be null.' })
    const [narrows, widens] = [lost, gained].map((list) => list.some((type) => type !== 'null'))
    if (narrows || widens) {
      const effect = narrows && widens ? 'changed' : narrows ? 'narrowed' : 'widened'
      into.add({ rule: `type-${effect}`, message: `The type ${effect}.`, ...types })
    }
    for (const variant of removed)
      if (!lost.includes(variant.type)) into.add(this.#alternative(variant, 'removed', now))
    for (const variant of added)
      if (!gained.includes(variant.type)) into.add(this.#alternative(variant, 'added', old))
  }

  /** A member of a union may come or go without harm, if another one covers its values. */
  #alternative(variant: Variant, action: 'added' | 'removed', others: Schema): Difference {
    const message = `The alternative ${variant.name ?? variant.type} was ${action}`
    const rule = `alternative-${action}` as const
    if (levelOf(rule, this.direction, false) === 'safe' || !this.#isCovered(variant, others))
      return { rule, message: `${message}.` }
    // Its fields fit another variant, but its discriminator value does not.
    if (variant.tags.length > 0 && others.variants.some((other) => other.partWith('discriminator')))
      return { rule: `enum-value-${action}`, message: `${message}.` }
    return { rule: 'alternative-covered', message: `${message}; another covers it.` }
  }

  /** Whether one of the new variants accepts an old request, or one of the old ones promised a new response. */
  #isCovered(variant: Variant, others: Schema): boolean {
    if (this.#coverDepth >= MAX_COVER_DEPTH) return false
    return others.variants
      .slice(0, SEARCHED_FOR_COVERS)
      .filter((other) => includesType(other.type, variant.type))
      .map((other) => ({ other, score: similarity(other, variant) }))
      .sort((a, b) => b.score - a.score)
      .slice(0, LIKELY_COVERS)
      .some(({ other }) =>
        this.direction === 'request' ? this.#isHarmless(variant, other) : this.#isHarmless(other, variant),
      )
  }

  #isHarmless(old: Variant, now: Variant): boolean {
    this.#coverDepth++
    const reached = new Set([new Comparison(this.direction).addVariants(old, now)])
    let isHarmless = true
    for (const comparison of reached) {
      isHarmless = comparison.differences.every(({ rule }) => levelOf(rule, this.direction, false) === 'safe')
      if (!isHarmless) break
      for (const next of this.#below(comparison)) if (!this.#harmless.has(next)) reached.add(next)
    }
    if (--this.#coverDepth === 0 && isHarmless && ![...reached].some((each) => this.#unfinished.has(each)))
      for (const comparison of reached) this.#harmless.add(comparison)
    return isHarmless
  }
}

function typesOf({ variants }: Schema): string {
  return listValues([...new Set(variants.map(({ type }) => type))]) || 'nothing'
}

function typesOnlyIn(schema: Schema, other: Schema): Variant['type'][] {
  const types = [...new Set(schema.variants.map(({ type }) => type))]
  return types.filter((type) => !other.variants.some((variant) => includesType(variant.type, type)))
}
