import { compareText, entryOf, sortedEntries } from '../collections'
import { Notation } from '../summary/pairs'
import { mergeScalars } from '../summary/scalars'
import type { Blend, Shape, Variant } from '../summary/shape'
import { entitiesOf, type Site } from '../summary/summary'
import { labelBelow } from './labels'
import { createPosition, current, typesAt, type ObjectType, type Position, type Side } from './types'
import { groupAlternatives } from './unions'

interface Origin {
  site: Site
  /** What the things at the place are called. */
  label: string
  /** How many bodies reach the place, at most. */
  samples: number
}

/**
 * The object types of an API, and the positions that hold them. Unifying two types merges their
 * fields, which brings more types together at one position; `settle` follows that to its end.
 */
export class TypeGraph {
  readonly #types: ObjectType[] = []
  readonly #entities = new Map<Variant | Blend, ObjectType>()
  readonly #homes = new Map<Position, Map<string, ObjectType>>()
  /** Entities are filled from a list, since they may refer to each other in chains of any length. */
  readonly #unfilled: (() => void)[] = []
  readonly #unsettled = new Set<Position>()

  /** The types that are not part of another. */
  get types(): ObjectType[] {
    return this.#types.filter(({ mergedInto }) => !mergedInto)
  }

  /** Adds the evidence of a shape to a position, before any unifying. `label` is what the things there are called. */
  add(position: Position, shape: Shape, site: Site, label: string): void {
    this.#add(position, shape, { site, label, samples: shape.count })
    for (let fill = this.#unfilled.pop(); fill; fill = this.#unfilled.pop()) fill()
  }

  unify(first: ObjectType, second: ObjectType): ObjectType {
    const [a, b] = [current(first), current(second)]
    if (a === b) return a
    // The fuller one gives the order of the fields.
    const [into, from] = (a.fields.size - b.fields.size || b.id - a.id) > 0 ? [a, b] : [b, a]
    from.mergedInto = into
    into.count += from.count
    into.samples += from.samples
    into.isShared ||= from.isShared
    into.isEntity ||= from.isEntity
    into.isMap ??= from.isMap
    into.isReplacement &&= from.isReplacement
    for (const keys of ['refusedWithout', 'inPath'] as const)
      if (from[keys]) into[keys] = new Set([...(into[keys] ?? []), ...from[keys]])
    for (const label of from.labels) into.labels.add(label)
    for (const [key, field] of from.fields) {
      const own = into.fields.get(key)
      if (own) this.mergePosition(own, field)
      else into.fields.set(key, field)
    }
    if (into.rest && from.rest) this.mergePosition(into.rest, from.rest)
    else into.rest ??= from.rest
    return into
  }

  /** `from` must not be used afterwards. */
  mergePosition(into: Position, from: Position): void {
    mergeScalars(into, from)
    if (into.items && from.items) this.mergePosition(into.items, from.items)
    else into.items ??= from.items
    this.#unsettled.delete(from)
    for (const type of from.types) this.#place(into, type)
  }

  /** Unifies the types that share a position, except those that are true alternatives. */
  settle(): void {
    for (const position of this.#unsettled) {
      this.#unsettled.delete(position)
      for (const group of groupAlternatives(typesAt(position))) group.reduce((a, b) => this.unify(a, b))
    }
  }

  #add(position: Position, shape: Shape, origin: Origin): void {
    mergeScalars(position, shape)
    if (shape.notations === Notation.json && position.side === 'text') position.side = 'encoded'
    if (shape.items) this.#add((position.items ??= createPosition(position.side)), shape.items, origin)
    if (shape.objects) {
      const { blend, variants } = shape.objects
      for (const objects of blend ? [blend] : commonestFirst(variants))
        this.#fill(this.#homeOf(objects, position, origin.label), objects, origin)
    }
    if (!shape.entities) return
    for (const entity of entitiesOf(origin.site, shape)) {
      const type = entryOf(this.#entities, entity, () => {
        const created = this.#createType(position.side, origin.label)
        created.isEntity = created.isShared = true
        this.#unfilled.push(() =>
          this.#fill(created, entity, { ...origin, samples: Math.ceil(Math.sqrt(entity.count)) }),
        )
        return created
      })
      current(type).labels.add(origin.label)
      this.#place(position, type)
    }
  }

  /** The objects at one position go into one type, unless a field says of which kind each is. */
  #homeOf(objects: Variant | Blend, position: Position, label: string): ObjectType {
    const isTagged = 'keys' in objects && !objects.isPlain
    const homes = entryOf(this.#homes, position, () => new Map())
    return entryOf(homes, isTagged ? objects.keys.join('\n') : '', () => {
      const type = this.#createType(position.side, label)
      this.#place(position, type)
      return type
    })
  }

  #fill(type: ObjectType, objects: Variant | Blend, { site, label, samples }: Origin): void {
    const own = Math.min(objects.count, samples)
    type.count += objects.count
    type.samples += own
    const addTo = (position: Position, shape: Shape, key: string): void => {
      const holdsMore = shape.items ?? shape.objects ?? shape.entities
      if (holdsMore) this.#add(position, shape, { site, label: labelBelow(label, key), samples: own })
      else mergeScalars(position, shape)
    }
    const addField = (key: string, shape: Shape): void => {
      let position = type.fields.get(key)
      if (!position) type.fields.set(key, (position = createPosition(type.side)))
      addTo(position, shape, key)
    }
    if ('keys' in objects) return objects.keys.forEach((key, index) => addField(key, objects.fields[index]!))
    for (const [key, field] of sortedEntries(objects.fields)) addField(key, field)
    if (objects.rest) addTo((type.rest ??= createPosition(type.side)), objects.rest, '')
  }

  #createType(side: Side, label: string): ObjectType {
    const type: ObjectType = {
      id: this.#types.length,
      side,
      count: 0,
      samples: 0,
      fields: new Map(),
      rest: undefined,
      isEntity: false,
      isShared: false,
      labels: new Set([label]),
      isMap: undefined,
      isReplacement: false,
      refusedWithout: undefined,
      inPath: undefined,
      mergedInto: undefined,
    }
    this.#types.push(type)
    return type
  }

  #place(position: Position, type: ObjectType): void {
    if (position.types.at(-1) === type) return
    if (position.types.push(type) > 1) this.#unsettled.add(position)
  }
}

function commonestFirst(variants: Map<string, Variant>): Variant[] {
  if (variants.size === 1) return [...variants.values()]
  return [...variants]
    .sort((a, b) => b[1].count - a[1].count || compareText(a[0], b[0]))
    .map(([, variant]) => variant)
}
