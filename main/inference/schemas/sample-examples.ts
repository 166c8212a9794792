// Makes the examples of an object's fields those of one sample, so that together they are an object that was seen.
import type { Schema } from '../model'
import { compareStandings, type Sample } from '../summary/samples'
import { Kind } from '../summary/scalars'
import { withSafeExample } from '../summary/secrets'
import type { ObjectType, Position } from './types'

/**
 * `schema` with the position's sample as its first example. What a mock would make anyway needs none: `true`,
 * the first value of an enum, or a list of one item. `key` is the name of the field.
 */
export function withSample(schema: Schema, position: Position, key: string): Schema {
  const { sample } = position
  if (!sample || (!schema.type && !schema.anyOf && !schema.oneOf)) return schema
  if (sample.kind === Kind.null) return { ...schema, example: null }
  if (schema.anyOf) {
    const own = schema.anyOf.find((part) => isOfKind(part, sample))
    return own
      ? { ...schema, anyOf: [withSample(own, position, key), ...schema.anyOf.filter((part) => part !== own)] }
      : schema
  }
  if (sample.kind === Kind.object) return schema
  if (sample.kind === Kind.array) return sample.value || !position.items ? schema : { ...schema, example: [] }
  const value = shownValue(sample, position, key)
  // An integer too long for a double is kept apart from the sample.
  if (value === undefined && sample.kind === Kind.integer && position.longInteger) return schema
  const { examples: _others, ...rest } = schema
  const isUsual = schema.enum
    ? schema.enum[0] === value || !schema.enum.includes(value as string)
    : value === true && !(position.kinds & ~(Kind.boolean | Kind.null))
  if (value === undefined || isUsual) return rest
  return typeof value === 'boolean' ? { ...rest, example: value } : { ...rest, examples: [value] }
}

/** The fields that the sample of a type lacks. Their examples are from other objects. */
export function fieldsNotInSample({ fields }: ObjectType): string[] {
  const samples = [...fields.values()].flatMap(({ sample }) => sample ?? [])
  if (samples.length === 0) return []
  const best = samples.reduce((a, b) => (compareStandings(a, b) <= 0 ? a : b))
  return [...fields].flatMap(([key, { sample }]) =>
    sample && compareStandings(sample, best) === 0 ? [] : [key],
  )
}

/** A place whose usual example was withheld, as one that holds credentials, shows no sample either. */
function shownValue({ value }: Sample, position: Position, key: string): Sample['value'] {
  if (typeof value === 'number') return position.least === undefined ? undefined : value
  if (typeof value !== 'string' || value === '') return value
  const { example } = withSafeExample(position, key)
  return example && withSafeExample({ ...position, example: value }, key).example
}

function isOfKind({ type, $ref }: Schema, { kind }: Sample): boolean {
  const own = $ref || type === 'object' ? Kind.object : type === 'array' ? Kind.array : 0
  return type !== 'null' && own === (kind & (Kind.object | Kind.array))
}
