import { Description } from '../document/description'
import { asNode, valueAt, type Node } from '../document/nodes'
import { referenceTo } from '../document/references'
import { checkValue, type Direction } from '../schemas/check-value'
import { isViolation } from '../schemas/mismatch'
import type { Schema } from '../schemas/schema-set'
import { StandIns } from './stand-ins'

const SCHEMAS = ['components', 'schemas']
/** With fewer fields in common, two objects may be alike by chance. */
const MIN_FIELDS = 3
/** Of the fields that traffic has, and of those that the component has. */
const MIN_SHARE = { seen: 0.8, described: 0.6 }

/** The named object schemas of a description, so that a new part can refer to one instead of repeating it. */
export class KnownSchemas {
  readonly #description: Description
  readonly #standIns = new StandIns()
  readonly #known: { reference: string; schema: Schema; fields: ReadonlyMap<string, unknown> }[] = []

  constructor(document: Node) {
    this.#description = new Description(document)
    for (const name of Object.keys(asNode(valueAt(document, SCHEMAS)))) this.add(name)
  }

  add(name: string): void {
    const path = [...SCHEMAS, name]
    const schema = this.#description.schemas.of(valueAt(this.#description.document, path), path)
    const fields = fieldsOf(schema)
    if (fields) this.#known.push({ reference: referenceTo(path), schema, fields })
  }

  /** The most similar one that allows all that `inferred` does. Of equals, the first. */
  referenceFor(inferred: Schema, direction: Direction): string | undefined {
    const names = [...(fieldsOf(inferred)?.keys() ?? [])]
    const alike = this.#known.flatMap(({ reference, schema, fields }) => {
      const least = Math.max(MIN_FIELDS, MIN_SHARE.seen * names.length, MIN_SHARE.described * fields.size)
      if (Math.min(names.length, fields.size) < least) return []
      const shared = names.filter((name) => fields.has(name)).length
      return shared < least ? [] : [{ reference, schema, likeness: shared / (names.length + fields.size) }]
    })
    const allowsAll = (schema: Schema): boolean =>
      this.#standIns
        .of(inferred)
        .every((value) => !checkValue(value, schema, { direction }).some(isViolation))
    return alike.sort((a, b) => b.likeness - a.likeness).find(({ schema }) => allowsAll(schema))?.reference
  }
}

function fieldsOf({ variants }: Schema): ReadonlyMap<string, unknown> | undefined {
  const [only, another] = variants.filter(({ type }) => type !== 'null')
  return only && !another && only.properties.size >= MIN_FIELDS ? only.properties : undefined
}
