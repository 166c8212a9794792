import { violationsOf, describeBound, isMultiple, listValues } from '../schemas/constraints'
import { MEASURE_OF, valueKey, type Variant } from '../schemas/variant'
import { CONDITION_KEYWORDS } from './conditions'
import { fingerprintOf } from './fingerprint'
import { wordingDifferences, type Difference } from './rules'

/** For each format, those that it includes. */
const NARROWER_FORMATS = new Map([
  ['int64', ['int32']],
  ['double', ['float', 'int32', 'int64']],
  ['uri-reference', ['uri']],
  ['iri', ['uri']],
])

/** These allow all that their type allows in practice, so saying them changes nothing that is sent. */
const WIDEST_FORMATS = ['int64', 'double', 'password']
const LIMITING_FORMAT =
  /^(?:u?int(?:8|16|32)|uint64|float|byte|binary|date(?:-time)?|time|duration|(?:idn-)?(?:email|hostname)|ipv[46]|[ui]ri(?:-reference|-template)?|url|uuid|regex|(?:relative-)?json-pointer)$/

/** Keywords whose effect is not worked out. A change to one is reported for a person to judge. */
const OPAQUE_SCHEMAS = ['not', 'if', 'then', 'else', 'contains', 'propertyNames', 'unevaluatedItems']
const OPAQUE_VALUES = ['dependentRequired', 'dependentSchemas', 'minContains', 'maxContains']

/** Compares two variants of one type, but not the schemas inside them. */
export function constraintDifferences(old: Variant, now: Variant): Difference[] {
  if (old.type === 'null') return []
  const differences = [
    ...((old.values ?? now.values) ? enumDifferences(old, now) : limitDifferences(old, now)),
    ...opaqueDifferences(old, now),
    ...wordingDifferences(old.first.bind(old), now.first.bind(now)),
  ]
  const [before, after] = [old, now].map((variant) => textOf(variant.first('default')))
  if (before !== after)
    differences.push({ rule: 'default-changed', message: 'The default changed.', before, after })
  return differences.filter((difference) => difference !== undefined)
}

/** Where the values are listed, other limits count only as far as they rule some of them out. */
function enumDifferences(old: Variant, now: Variant): (Difference | undefined)[] {
  const allowed = ({ values }: Variant, ...judges: Variant[]): string[] =>
    [...values!].flatMap(([key, value]) =>
      judges.some((each) => violationsOf(value, each).length > 0) ? [] : [key],
    )
  if (old.values && now.values) {
    const [before, after] = [allowed(old, old), allowed(now, now)]
    // Clients compare with the one value, and so break on any other.
    if (before.length !== 1 || after.length === 0 || after.includes(before[0]!))
      return listDifferences(before, after)
    return [
      {
        rule: 'const-changed',
        message: 'Its only value changed.',
        before: before[0],
        after: listValues(after),
      },
    ]
  }
  const listed = old.values ? old : now
  const [all, onBothSides] = [allowed(listed, listed), allowed(listed, old, now)]
  const list = listValues(all)
  if (old.values) return [constraint('list of values', list, undefined), ...listDifferences(all, onBothSides)]
  return [
    constraint('list of values', undefined, list),
    ...listDifferences(onBothSides, all).map((each) => ({ ...each, rule: 'constraint-loosened' as const })),
  ]
}

/** For values as JSON. */
export function listDifferences(old: readonly string[], now: readonly string[]): Difference[] {
  return (['added', 'removed'] as const).flatMap((action) => {
    const [has, others] = action === 'added' ? [now, new Set(old)] : [old, new Set(now)]
    const keys = has.filter((key) => !others.has(key))
    const [noun, verb] = keys.length > 1 ? ['values', 'were'] : ['value', 'was']
    const message = `The ${noun} ${listValues(keys, 'and')} ${verb} ${action}.`
    return keys.length > 0 ? [{ rule: `enum-value-${action}` as const, message }] : []
  })
}

function limitDifferences(old: Variant, now: Variant): (Difference | undefined)[] {
  const written = (keyword: string): [string | undefined, string | undefined] => [
    writtenIn(old, keyword),
    writtenIn(now, keyword),
  ]
  return [
    boundDifference(old, now, 'least'),
    boundDifference(old, now, 'most'),
    formatDifference(old.format, now.format),
    old.type === 'string' ? constraint('pattern', ...written('pattern')) : undefined,
    MEASURE_OF[old.type] === 'value'
      ? constraint('step (multipleOf)', ...written('multipleOf'), (wide, narrow) =>
          isMultiple(Number(narrow), Number(wide)),
        )
      : undefined,
    old.type === 'array' ? constraint('demand for unique items', ...written('uniqueItems')) : undefined,
  ]
}

function formatDifference(before: string | undefined, after: string | undefined): Difference | undefined {
  const difference = constraint('format', before, after, (wide, narrow) =>
    NARROWER_FORMATS.get(wide)?.includes(narrow),
  )
  const formats = [before, after].filter((format) => format !== undefined)
  if (!difference) return undefined
  if (formats.every((format) => WIDEST_FORMATS.includes(format)))
    return { ...difference, rule: 'hint-changed' }
  // A custom format may be either a constraint or only an annotation.
  return formats.some((format) => LIMITING_FORMAT.test(format))
    ? difference
    : { ...difference, rule: 'not-comparable' }
}

function boundDifference(old: Variant, now: Variant, side: 'least' | 'most'): Difference | undefined {
  const [before, after] = [tightness(old, side, now), tightness(now, side, old)]
  const order = after[0] === before[0] ? after[1] - before[1] : after[0] - before[0]
  if (order === 0) return undefined
  return {
    rule: order > 0 ? 'constraint-tightened' : 'constraint-loosened',
    message: `The ${side === 'least' ? 'lower' : 'upper'} limit is ${order > 0 ? 'tighter' : 'looser'}.`,
    before: describeBound(old, side),
    after: describeBound(now, side),
  }
}

/** How strict a bound is: higher means fewer values fit. For integers, "above 0" equals "at least 1". */
function tightness(
  variant: Variant,
  side: 'least' | 'most',
  other: Variant,
): [limit: number, exclusive: number] {
  const bound = variant.bound(side)
  const isNumber = variant.type === 'integer' || variant.type === 'number'
  if (!bound) return [side === 'least' && !isNumber ? 0 : -Infinity, 0]
  const limit = side === 'least' ? bound.limit : -bound.limit
  if (variant.type !== 'integer' || other.type !== 'integer') return [limit, Number(bound.isExclusive)]
  return [bound.isExclusive ? Math.floor(limit) + 1 : Math.ceil(limit), 0]
}

function opaqueDifferences(old: Variant, now: Variant): (Difference | undefined)[] {
  const differences: (Difference | undefined)[] = []
  for (const keyword of [...OPAQUE_SCHEMAS, ...OPAQUE_VALUES]) {
    if (!old.partWith(keyword) && !now.partWith(keyword)) continue
    if (old.type === 'object' && CONDITION_KEYWORDS.includes(keyword)) continue
    const [before, after] = [old, now].map((variant) => {
      const schema = OPAQUE_SCHEMAS.includes(keyword) && variant.inner(keyword)
      return schema ? fingerprintOf(schema) : writtenIn(variant, keyword)
    })
    if (before && after && before !== after)
      differences.push({ rule: 'not-comparable', message: `"${keyword}" changed. Check what it allows now.` })
    else differences.push(constraint(`rule "${keyword}"`, before && 'yes', after && 'yes'))
  }
  return differences
}

function writtenIn(variant: Variant, keyword: string): string | undefined {
  const saysNothing = (value: unknown): boolean =>
    value === false || (keyword === 'multipleOf' && value === 1 && variant.type === 'integer')
  const values = variant.all(keyword).flatMap(({ value }) => (saysNothing(value) ? [] : [textOf(value)]))
  return [...new Set(values)].sort().join(' and ') || undefined
}

function constraint(
  noun: string,
  before: string | undefined,
  after: string | undefined,
  includes?: (wide: string, narrow: string) => boolean | undefined,
): Difference | undefined {
  if (before === after) return undefined
  if (before === undefined) return { rule: 'constraint-tightened', message: `A ${noun} was added.`, after }
  if (after === undefined) return { rule: 'constraint-loosened', message: `The ${noun} was dropped.`, before }
  const effect = includes?.(before, after) ? 'tightened' : includes?.(after, before) ? 'loosened' : 'changed'
  return { rule: `constraint-${effect}`, message: `The ${noun} changed.`, before, after }
}

function textOf(value: unknown): string | undefined {
  return value === undefined || typeof value === 'string' ? value : valueKey(value)
}
