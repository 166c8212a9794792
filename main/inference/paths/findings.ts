import { entryOf } from '../collections'
import { spellingOf } from '../summary/spelling'

/** The places, as templates without parameter names, at which each text was found. */
type Places = Map<string, Set<string>>

/** What one pass over the paths found out, for the next to use in other places. */
export class Findings {
  readonly #values: Places = new Map()
  readonly #givenValues: Places = new Map()
  /** Here the places are the names of the collections that it followed. */
  readonly #members: Places = new Map()
  readonly #literals: Places = new Map()
  readonly #namedCollections: Places = new Map()

  /** `isGiven`: the API itself repeated it or gave it out. */
  addValue(text: string, parent: string, collection: string | undefined, isGiven: boolean): void {
    if (spellingOf(text) === 'id') return
    add(this.#values, text.toLowerCase(), parent)
    if (isGiven) add(this.#givenValues, text.toLowerCase(), parent)
    if (!collection) return
    add(this.#namedCollections, collection, parent)
    add(this.#members, text.toLowerCase(), collection)
  }

  addLiteral(text: string, parent: string): void {
    add(this.#literals, text, parent)
  }

  /** The other places where it is a value. */
  placesOfValue(text: string, parent: string): string[] {
    return [...(this.#values.get(text.toLowerCase()) ?? [])].filter((place) => place !== parent)
  }

  isValueElsewhere(text: string, parent: string): boolean {
    return hasOther(this.#values.get(text.toLowerCase()), parent)
  }

  isValueAt(text: string, parent: string): boolean {
    return this.#values.get(text.toLowerCase())?.has(parent) ?? false
  }

  isMemberOf(text: string, collection: string): boolean {
    return this.#members.get(text.toLowerCase())?.has(collection) ?? false
  }

  isGivenElsewhere(text: string, parent: string): boolean {
    return hasOther(this.#givenValues.get(text.toLowerCase()), parent)
  }

  isLiteralElsewhere(text: string, parent: string): boolean {
    return hasOther(this.#literals.get(text), parent)
  }

  takesNamesElsewhere(collection: string, parent: string): boolean {
    return hasOther(this.#namedCollections.get(collection), parent)
  }
}

function add(places: Places, text: string, place: string): void {
  entryOf(places, text, () => new Set()).add(place)
}

function hasOther(places: Set<string> | undefined, place: string): boolean {
  return places !== undefined && places.size > (places.has(place) ? 1 : 0)
}
