// What a description quotes from traffic: examples, the values of enums, and keys that pass for fields.
import { MASK } from '../../../shared/secrets'
import type { ExampleMode, PersonalKind, Place } from '../../../shared/secrets/personal/kinds'
import { PersonalData, withMadeUp } from '../../../shared/secrets/personal/personal-data'
import type { ApiModel, Schema } from '../model'
import { listPeople } from '../summary/people'
import type { Summary } from '../summary/summary'
import { hostOf } from '../visibility'
import { placesOfValues } from './places'

export interface ExampleOptions {
  /**
   * `safe`, the default, puts made-up values in place of personal data. `real` keeps it, and `none` gives no
   * examples. Secrets are left out in any case.
   */
  examples?: ExampleMode
  /** Called for each example or enum that held personal data. */
  onPersonalData?(kind: PersonalKind, place: Place): void
}

/** Every person becomes the same one, so that a description does not change when another is seen. */
const ALL_THE_FIRST = (): number => 0

export class Examples {
  readonly #personal = new PersonalData()

  constructor(
    { people, sites }: Summary,
    private readonly options: ExampleOptions,
  ) {
    for (const { origin } of sites.values()) this.#personal.people.apiWords.addHost(hostOf(origin))
    if (people && options.examples !== 'real')
      for (const [kind, value] of listPeople(people)) this.#personal.people.add(kind, value)
  }

  /** Whether an object with these keys is a map from people, whose keys must not become the names of fields. */
  isKeyedByPeople(keys: readonly string[]): boolean {
    if (this.options.examples === 'real') return false
    const isWhollyPersonal = (key: string): boolean =>
      this.#personal.find(key, { name: '' })[0]?.end === key.length
    const names = keys.filter((key) => this.#personal.people.kindOf(key))
    // One field may share its name with a user by chance.
    return names.length * 2 > keys.length || keys.some((key) => /[@\d]/.test(key) && isWhollyPersonal(key))
  }

  /** The kind of a WebSocket message, up to where it names a person or a secret: `typing:ann` gives `typing:*`. */
  publicKind(kind: string): string {
    const people = this.options.examples === 'real' ? [] : this.#personal.find(kind, { name: '' })
    const end = Math.min(people[0]?.start ?? Infinity, kind.includes(MASK) ? kind.indexOf(MASK) : Infinity)
    return end === Infinity ? kind : end === 0 ? '' : `${kind.slice(0, end)}*`
  }

  /** Changes the model's schemas in place. */
  applyTo(model: ApiModel): void {
    if (this.options.examples === 'real') return
    const places = placesOfValues(model)
    for (const all of places.values()) this.#personal.people.apiWords.addFieldNames([all[0]!.name])
    for (const [{ examples = [], enum: values = [] }, all] of places)
      for (const value of [...examples, ...values])
        if (typeof value === 'string') for (const place of all) this.#personal.learn(value, place)
    for (const [schema, all] of places) {
      this.#makeSafe(schema, all)
      if (this.options.examples !== 'none') continue
      delete schema.examples
      delete schema.example
      delete schema['x-not-in-example']
    }
  }

  #makeSafe(schema: Schema, places: readonly Place[]): void {
    for (const value of schema.enum ?? schema.examples ?? []) {
      const madeUp = value === null ? undefined : this.#madeUp(String(value), places)
      if (madeUp === undefined) continue
      // An enum of made-up people would refuse the real ones.
      delete schema.enum
      schema.examples = [typeof value === 'string' ? madeUp : Number(madeUp)]
      return
    }
  }

  #madeUp(value: string, places: readonly Place[]): string | undefined {
    const found = places.map((place) => ({ place, spans: this.#personal.find(value, place) }))
    const { place, spans } =
      found.find(({ spans }) => spans[0]?.start === 0 && spans[0].end === value.length) ?? found[0]!
    for (const { kind } of spans) this.options.onPersonalData?.(kind, place)
    return spans.length > 0 ? withMadeUp(value, spans, ALL_THE_FIRST) : undefined
  }
}

/** A model lists the values that each path parameter had, for corrections. They may be user names, and must not be published. */
export function withoutSegmentValues(model: ApiModel): ApiModel {
  const operations = model.operations.map((operation) => ({
    ...operation,
    segments: operation.segments.map((segment) => ({ ...segment, values: [] })),
  }))
  return { ...model, operations }
}
