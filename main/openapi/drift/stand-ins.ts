// Values that stand in for the traffic behind an inferred schema, where that traffic is not at hand.
import type { Schema } from '../schemas/schema-set'
import type { Variant } from '../schemas/variant'

/** A key that inference takes for one of a map. */
export const ANY_KEY = '7c9e6679-7425-40de-944b-e07fc1f90ae7'

const MAX_STAND_INS = 24
const MAX_DEPTH = 10
const TEXTS: Record<string, string> = {
  uuid: ANY_KEY,
  'date-time': '2020-01-02T03:04:05Z',
  date: '2020-01-02',
  email: 'a@example.com',
  uri: 'https://example.com/',
  ipv4: '192.0.2.1',
  ipv6: '2001:db8::1',
}

export class StandIns {
  readonly #known = new Map<Schema, unknown[]>()

  /** Between them they have every type, field and listed value. The second object has only what is required. */
  of(schema: Schema, depth: number = 0): unknown[] {
    const known = this.#known.get(schema)
    if (known || depth > MAX_DEPTH) return known ?? []
    // A schema that holds itself is left out the second time.
    this.#known.set(schema, [])
    const lists = schema.variants.map((variant) => this.#ofVariant(variant, depth + 1))
    const values = [...lists.flatMap((list) => list.slice(0, 1)), ...lists.flatMap((list) => list.slice(1))]
    values.splice(Math.max(MAX_STAND_INS, lists.length))
    this.#known.set(schema, values)
    return values
  }

  #ofVariant(variant: Variant, depth: number): unknown[] {
    const { type, values, format = '', examples } = variant
    if (values) return [...values.values()]
    switch (type) {
      case 'any':
        return []
      case 'null':
        return [null]
      case 'boolean':
        return [true]
      case 'integer':
        return [examples[0] ?? (format === 'int64' ? 2 ** 31 : 1)]
      case 'number':
        return [1.5]
      case 'string':
        return [examples[0] ?? TEXTS[format] ?? 'some text']
      case 'array': {
        const items = variant.inner('items')
        const lists = items ? this.of(items, depth).map((item) => [item]) : []
        return lists.length > 0 ? lists : [[]]
      }
      case 'object':
        return this.#objects(variant, depth)
    }
  }

  #objects({ properties, required, otherProperties }: Variant, depth: number): object[] {
    const schemas = [...properties, ...(otherProperties ? [[ANY_KEY, otherProperties] as const] : [])]
    const fields = schemas
      .map(([name, schema]) => ({ name, values: this.of(schema, depth) }))
      .filter(({ values }) => values.length > 0)
    const objectAt = (turn: number, isBare: boolean): object =>
      Object.fromEntries(
        fields
          .filter(({ name, values }) => required.has(name) || (!isBare && turn < values.length))
          .map(({ name, values }) => [name, values[Math.min(turn, values.length - 1)]]),
      )
    const count = fields.reduce((most, { values }) => Math.max(most, values.length), 1)
    const [first, ...rest] = Array.from({ length: count }, (_, turn) => objectAt(turn, false))
    return fields.every(({ name }) => required.has(name))
      ? [first!, ...rest]
      : [first!, objectAt(0, true), ...rest]
  }
}
