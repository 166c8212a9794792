import { ExactNumber } from '../../../shared/exact-json'
import type { JsonType, Schema } from '../model'
import { isExact, Kind, type Scalars } from '../summary/scalars'

const INT32 = 2 ** 31
const INT64 = 2 ** 63

/** The schema of the booleans, numbers and strings at a place. In text, whatever mixes with a string is one. */
export function scalarSchema(scalars: Scalars, isText: boolean, values?: string[]): Schema {
  const types = scalarTypes(scalars.kinds)
  if (types.length === 0) return {}
  if (types.length > 1) return { type: isText ? 'string' : types }
  const schema: Schema = { type: types[0] }
  const format = schema.type === 'integer' ? integerFormat(scalars) : scalars.format
  if (format) schema.format = format
  const example = schema.type === 'string' ? scalars.example : numberExample(scalars)
  if (values) schema.enum = values
  else if (example !== undefined) schema.examples = [example]
  return schema
}

function scalarTypes(kinds: number): JsonType[] {
  const types: JsonType[] = []
  if (kinds & Kind.string) types.push('string')
  if (kinds & Kind.fraction) types.push('number')
  else if (kinds & Kind.integer) types.push('integer')
  if (kinds & Kind.boolean) types.push('boolean')
  return types
}

/** Small values do not show that large ones cannot come, so `int32` is never claimed. */
function integerFormat({ least = 0, greatest = 0 }: Scalars): string | undefined {
  const size = Math.max(-least, greatest)
  return size >= INT32 && size <= INT64 ? 'int64' : undefined
}

/** A number that may have lost digits on being parsed is no example, unless they were kept. */
function numberExample({ least = 0, greatest = 0, longInteger }: Scalars): number | ExactNumber | undefined {
  const example = [least, greatest].find((value) => value > 0 && isExact(value))
  return example ?? (longInteger === undefined ? undefined : new ExactNumber(longInteger))
}
