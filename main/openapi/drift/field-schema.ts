// What a description says of one value in an exchange, in words.
import type { FieldSchema } from '../../../shared/conformance'
import { formatCount } from '../../../shared/format'
import type { DocumentPath } from '../../../shared/spec-problems'
import { asText, fieldOf } from '../document/nodes'
import { variantOfValue } from '../schemas/check-value'
import { describeBound } from '../schemas/constraints'
import { valueKey, type Schema, type Variant } from '../schemas/variant'
import type { CheckedValue } from './exchange-check'

const FLAGS = ['deprecated', 'readOnly', 'writeOnly']
const LISTED_TYPES = 4
const LISTED_VALUES = 20
const LONGEST_VALUE = 120

/** For the value at `path` inside a checked one. In a union, it follows the variant that the check chose. */
export function fieldSchemaAt(checked: CheckedValue, path: DocumentPath): FieldSchema | undefined {
  let { value, schema, owner } = checked
  let isRequired = owner && owner.node.required === true
  for (const step of path) {
    const { variant, reading } = variantOfValue(value, schema, checked) ?? {}
    const inner = variant && schemaInside(variant, String(step))
    if (!inner) return undefined
    ;[value, schema, owner] = [fieldOf(reading, step), inner, undefined]
    isRequired = variant.properties.has(String(step)) ? variant.required.has(String(step)) : undefined
  }
  const variant = variantOfValue(value, schema, checked)?.variant
  // Null has no rules, and a value of the wrong type is best shown those of the right one.
  const told =
    (variant?.type === 'null' ? undefined : variant) ??
    schema.variants.find(({ type }) => type !== 'null') ??
    variant
  return {
    type: typeText(schema, variant),
    description: asText(owner?.node.description) ?? asText(told?.first('description')),
    isRequired,
    rules: told ? rulesOf(told) : [],
    flags: FLAGS.filter((flag) => owner?.node[flag] === true || schema.is(flag)),
    specPath: owner?.path ?? schema.targets[0]?.path ?? [],
  }
}

function schemaInside(variant: Variant, step: string): Schema | undefined {
  if (variant.type === 'array') return variant.named('prefixItems').get(step) ?? variant.inner('items')
  return variant.properties.get(step) ?? variant.schemaOfUnlisted(step)
}

/** The variant that the value is comes first. */
function typeText({ variants }: Schema, chosen?: Variant, isInList: boolean = false): string {
  const ordered = chosen && chosen.type !== 'null' ? [chosen, ...variants] : variants
  const names = [...new Set(ordered.map((variant) => nameOf(variant, isInList)))]
  const text = [...names.slice(0, LISTED_TYPES), ...(names.length > LISTED_TYPES ? ['…'] : [])].join(' | ')
  return isInList && names.length > 1 ? `(${text})` : text || 'not allowed'
}

function nameOf(variant: Variant, isInList: boolean): string {
  const { type, format } = variant
  const items = type === 'array' && !isInList && variant.inner('items')
  if (items) return `${typeText(items, undefined, true)}[]`
  if (type === 'object') return variant.name ?? type
  return format && type !== 'null' && !isInList ? `${type} (${format})` : type
}

function rulesOf(variant: Variant): FieldSchema['rules'] {
  const values = [...(variant.values?.keys() ?? [])]
  const more = values.length > LISTED_VALUES ? ` and ${formatCount(values.length - LISTED_VALUES)} more` : ''
  const bounds = [describeBound(variant, 'least'), describeBound(variant, 'most')]
  const rules: [string, string | undefined][] = [
    [
      values.length > 1 ? 'One of' : 'Always',
      values.slice(0, LISTED_VALUES).map(shortened).join(', ') + more,
    ],
    ['Limits', bounds.filter(Boolean).join(', ')],
    ['Pattern', asText(variant.first('pattern'))],
    ['Multiple of', written(variant.first('multipleOf'))],
    ['Default', written(variant.first('default'))],
    ['Example', values.length > 0 ? undefined : written(variant.examples[0])],
  ]
  return rules.filter((rule): rule is [string, string] => Boolean(rule[1]))
}

function written(value: unknown): string | undefined {
  return value === undefined ? undefined : shortened(valueKey(value))
}

function shortened(text: string): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text
}
