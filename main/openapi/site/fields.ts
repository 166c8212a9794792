import { SCHEMA_REF, type ApiModel, type MediaType, type Schema } from '../../inference/model'
import { fieldText } from '../schemas/mismatch'

export interface FieldRow {
  /** Such as `items[].owner.id`. */
  name: string
  type: string
  isAlwaysThere: boolean
}

const DEEPEST = 4
const MAX_ROWS = 400

/** The fields of a body, from all its samples, as a flat list. */
export function fieldRows(content: Record<string, MediaType> | undefined, { schemas }: ApiModel): FieldRow[] {
  const rows = new Map<string, FieldRow>()
  const choicesOf = (schema: Schema): Schema[] =>
    schema.$ref
      ? choicesOf(schemas[schema.$ref.slice(SCHEMA_REF.length)] ?? {})
      : ((schema.anyOf ?? schema.oneOf)?.flatMap(choicesOf) ?? [schema])
  const visit = (schema: Schema | undefined, steps: string[]): void => {
    if (!schema || steps.filter((step) => step !== '[]').length >= DEEPEST || steps.length > 2 * DEEPEST)
      return
    const choices = choicesOf(schema)
    for (const { properties = {}, items, additionalProperties } of choices) {
      for (const [key, field] of Object.entries(properties)) {
        const name = fieldText([...steps, key])
        // The top level is always complete.
        if (rows.has(name) || (rows.size >= MAX_ROWS && steps.some((step) => step !== '[]'))) continue
        const isAlwaysThere = choices.every(
          ({ properties: own, required }) => !own || required?.includes(key),
        )
        rows.set(name, { name, type: typeText(choicesOf(field)), isAlwaysThere })
        visit(field, [...steps, key])
      }
      visit(items, [...steps, '[]'])
      visit(additionalProperties, [...steps, '*'])
    }
  }
  for (const { schema, itemSchema } of Object.values(content ?? {})) visit(schema ?? itemSchema, [])
  return [...rows.values()]
}

function typeText(choices: Schema[]): string {
  const texts = choices.flatMap(({ type = 'unknown', format, enum: values }) =>
    values
      ? values.map((value) => JSON.stringify(value))
      : [type].flat().map((name) => (format && name !== 'null' ? `${name} (${format})` : name)),
  )
  return [...new Set(texts)].join(' | ')
}
