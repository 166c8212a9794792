import { entryOf } from '../collections'
import { Kind } from '../summary/scalars'
import { isKindField, isOwnIdField } from '../vocabulary'
import { requiredFieldsOf } from './required-fields'
import { fieldsAndRest, isAlwaysPresent, typesWithin, type ObjectType, type Position } from './types'

/** Of the response types that have a field of some name, how many showed each trait. */
interface Traits {
  /** Counts a type in part while it has too few samples to have shown much. */
  types: number
  absent: number
  null: number
  fraction: number
  unformatted: number
}

/** A field is required, or not nullable, unless the chance that the next sample disagrees is above these. */
const ABSENCE_RISK = 0.025
const NULL_RISK = 0.12
/** The API's own habits count for half once this many fields have been seen, and for little in a small capture. */
const MIN_FIELDS_FOR_CONVENTION = 400

/**
 * What to expect of a response field beyond its own samples. A few samples say little, so they are
 * weighed against how fields of the same name, and the API's fields at large, behave in other types.
 */
export class Expectations {
  /** From 0 to 1: how much this API's objects vary. It raises the evidence that an enum needs. */
  readonly variety: number
  readonly #byKey = new Map<string, Traits>()
  readonly #loose: ReadonlySet<ObjectType>
  readonly #required = new Map<ObjectType, Set<string>>()

  constructor(types: readonly ObjectType[]) {
    this.#loose = looseTypesOf(types)
    let fields = 0
    let absent = 0
    for (const type of types) {
      if (type.side !== 'response') continue
      const weight = chanceToHaveShown(type)
      for (const [key, field] of type.fields) {
        const traits = entryOf(this.#byKey, key, () => ({
          types: 0,
          absent: 0,
          null: 0,
          fraction: 0,
          unformatted: 0,
        }))
        const isAbsent = !isAlwaysPresent(type, key)
        traits.types += weight
        if (isAbsent) traits.absent++
        if (field.kinds & Kind.null) traits.null++
        if (field.kinds & Kind.fraction) traits.fraction++
        if (field.kinds & Kind.string && !field.format) traits.unformatted++
        fields += weight
        if (isAbsent) absent++
      }
    }
    this.variety =
      Math.min(absent / (fields + MIN_FIELDS_FOR_CONVENTION), 1) *
      (fields / (fields + MIN_FIELDS_FOR_CONVENTION))
  }

  isRequired(type: ObjectType, key: string): boolean {
    if (type.side !== 'response') return entryOf(this.#required, type, () => requiredFieldsOf(type)).has(key)
    if (!isAlwaysPresent(type, key) || this.#loose.has(type)) return false
    if (isOwnIdField(key) || isKindField(key)) return true
    const { types, absent } = this.#byKey.get(key)!
    const rate = (Math.min(absent, types) * this.#trust() + this.variety) / (types + 1)
    return rate / (type.samples + 1) <= ABSENCE_RISK
  }

  /** The field as it probably is: perhaps nullable, not always whole, or without its format. */
  widened(owner: ObjectType, key: string, field: Position): Position {
    const traits = this.#byKey.get(key)
    if (owner.side !== 'response' || !traits || isOwnIdField(key)) return field
    const risk = (shown: number): number =>
      (this.#trust() * shown) / (traits.types + 1) / (Math.min(owner.samples, field.count) + 1)
    let { kinds, format } = field
    if (risk(traits.null) > NULL_RISK) kinds |= Kind.null
    if (kinds & Kind.integer && traits.fraction > 0 && this.#trust() > 0.5) kinds |= Kind.fraction
    if (risk(traits.unformatted) > NULL_RISK) format = undefined
    return kinds === field.kinds && format === field.format ? field : { ...field, kinds, format }
  }

  /** In a handful of types, a shared name is as likely to be chance as kinship. */
  #trust(): number {
    return Math.min(this.#byKey.size / 100, 1) ** 2
  }
}

/** A map whose values have no field in common is a store of anything, so what its values hold is no rule. */
function looseTypesOf(types: readonly ObjectType[]): Set<ObjectType> {
  const values = types.flatMap(({ rest }) => (rest ? typesWithin(rest) : []))
  const loose = new Set(
    values.filter((type) => ![...type.fields.keys()].some((key) => isAlwaysPresent(type, key))),
  )
  // The loop also reaches the types that it adds.
  for (const type of loose)
    for (const [, field] of fieldsAndRest(type))
      for (const inner of typesWithin(field)) if (!inner.isShared) loose.add(inner)
  return loose
}

function chanceToHaveShown({ count }: ObjectType): number {
  return 1 - 1 / count
}
