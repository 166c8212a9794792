// How values are written in a URL, header or form.
import { asText, type Located } from '../document/nodes'
import { defaultStyleIn } from '../document/operations'
import type { Schema } from '../schemas/schema-set'
import type { Variant } from '../schemas/variant'
import type { Difference } from './rules'

const STRING_LIMITS = ['format', 'pattern', 'minLength', 'maxLength', 'not']

export function isStructured(schema: Schema | undefined): boolean {
  return schema?.variants.some(({ type }) => type === 'array' || type === 'object') ?? false
}

/** For a plain value, most styles come to the same. */
export function styleOf({ node }: Located, place: string, hasParts: boolean): string {
  if (node.content) return `as ${Object.keys(node.content).join()}`
  const standard = defaultStyleIn(place)
  const style = asText(node.style) ?? standard
  if (!hasParts) return style === 'label' || style === 'matrix' ? style : standard
  return style !== 'deepObject' && (node.explode ?? style === 'form') ? `${style}, exploded` : style
}

/** In a URL or header, a number or a boolean is text like any other, so a string without limits includes it. */
export function textTypeDifference(old: Schema, now: Schema): Difference | undefined {
  if (old.variants.length !== 1 || now.variants.length !== 1) return undefined
  const [before, after] = [old.variants[0]!, now.variants[0]!]
  const includes = (wide: Variant, narrow: Variant): boolean =>
    wide.type === 'string' &&
    !wide.values &&
    !STRING_LIMITS.some((keyword) => wide.partWith(keyword)) &&
    ['integer', 'number', 'boolean'].includes(narrow.type)
  const effect = includes(after, before) ? 'widened' : includes(before, after) ? 'narrowed' : undefined
  return (
    effect && {
      rule: `type-${effect}`,
      message: `The type ${effect}.`,
      before: before.type,
      after: after.type,
    }
  )
}
