import { isDeepStrictEqual } from 'node:util'
import { z } from 'zod'
import type { Call } from '../../../shared/calls/define'

type JsonSchema = Record<string, any>

/** The JSON Schema of each call's arguments. `optional` marks a call that may be made without any. */
export type Calls = Record<string, JsonSchema>

export function describeCalls(calls: Record<string, Call>): Calls {
  const isNoise = (key: string, value: unknown) =>
    key === '$schema' || (typeof value === 'number' && Math.abs(value) === Number.MAX_SAFE_INTEGER)
  const described = Object.entries(calls).map(([name, { schema }]) => [
    name,
    {
      ...z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }),
      optional: schema.safeParse(undefined).success || undefined,
    },
  ])
  const text = JSON.stringify(Object.fromEntries(described))
  return JSON.parse(text, (key, value) => (isNoise(key, value) ? undefined : value))
}

/** What would refuse, ignore or change arguments that were written for `released`. */
export function callBreaks(released: Calls, current: Calls): string[] {
  return Object.entries(released).flatMap(([name, old]) => {
    const schema = current[name]
    if (!schema) return `${name}: is gone`
    if (old.optional && !schema.optional) return `${name}: needs arguments`
    const tookNothing = Object.keys(old).join() === 'optional'
    return tookNothing ? [] : schemaBreaks(old, schema, name)
  })
}

const LOWER_BOUNDS = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems']
const UPPER_BOUNDS = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems']
/** Whether another value of these accepts more cannot be told, so they may only be dropped. */
const EXACT = ['pattern', 'format', 'multipleOf', '$ref']

/** A schema without unions for each kind of value that `schema` accepts. */
function alternatives({ anyOf, oneOf, enum: values, ...rest }: JsonSchema): JsonSchema[] {
  if (anyOf ?? oneOf) return (anyOf ?? oneOf).flatMap(alternatives)
  if (Array.isArray(rest.type))
    return rest.type.flatMap((type) => alternatives({ ...rest, enum: values, type }))
  return values?.map((value: unknown) => ({ ...rest, const: value })) ?? [rest]
}

function schemaBreaks(old: JsonSchema, schema: JsonSchema, path: string): string[] {
  const faults = alternatives(old).flatMap((kind) => {
    const attempts = alternatives(schema).map((candidate) => narrowings(kind, candidate, path))
    return attempts.toSorted((a, b) => a.length - b.length)[0]!
  })
  if ('default' in old && !isDeepStrictEqual(old.default, schema.default))
    faults.push(`${path}: its default is not ${JSON.stringify(old.default)}`)
  return faults
}

function narrowings(old: JsonSchema, schema: JsonSchema, path: string): string[] {
  const keepsType =
    !schema.type || schema.type === old.type || (schema.type === 'number' && old.type === 'integer')
  if (!keepsType || ('const' in schema && schema.const !== old.const))
    return [`${path}: refuses ${JSON.stringify(old.const) ?? old.type ?? 'some values'}`]

  const faults = [
    ...LOWER_BOUNDS.filter((key) => schema[key] > (old[key] ?? -Infinity)),
    ...UPPER_BOUNDS.filter((key) => schema[key] < (old[key] ?? Infinity)),
    ...EXACT.filter((key) => key in schema && schema[key] !== old[key]),
  ].map((key) => `${path}: has the stricter ${key} ${schema[key]}`)
  for (const name of schema.required ?? [])
    if (!old.required?.includes(name)) faults.push(`${path}.${name}: became required`)
  for (const group of ['properties', 'prefixItems', '$defs'])
    for (const [name, member] of Object.entries<JsonSchema>(old[group] ?? {})) {
      const successor = schema[group]?.[name]
      faults.push(
        ...(successor ? schemaBreaks(member, successor, `${path}.${name}`) : [`${path}.${name}: is gone`]),
      )
    }
  for (const key of ['items', 'additionalProperties', 'propertyNames']) {
    if (schema[key]) faults.push(...schemaBreaks(old[key] || {}, schema[key], `${path}[]`))
    else if (schema[key] === false && old[key] !== false) faults.push(`${path}: refuses other members`)
  }
  return faults
}
