// Puts a request's own path values into the answer that was recorded for others.
import { isRandomValue } from '../../../shared/secrets'
import { entryOf } from '../../inference/collections'
import { isOwnIdField } from '../../inference/vocabulary'
import { wordsOf } from '../../inference/words'
import type { Difference } from './differences'
import { forEachField, withValues, type JsonField } from './fields'

/** A recorded answer of the operation. */
export interface Sample {
  pathValues: ReadonlyMap<string, string>
  /** Gives its text. Each may be large, so only one is held at a time. */
  read(): string
}

/**
 * A field takes the live value if it repeated the recorded one in every sample that has it. Where all samples
 * had the same short value, that may be chance, and the field's name must agree.
 * `last` names the parameter that ends the path, if one does.
 */
export function withPathValues(
  text: string,
  changes: readonly Required<Difference>[],
  samples: readonly Sample[],
  last?: string,
): string {
  const values = new Map<JsonField, string>()
  for (const { name, recorded, live } of changes) {
    const places = placesWithOnly(recorded, text)
    const confirmed = new Set<string>()
    for (const { pathValues, read } of samples) {
      const own = pathValues.get(name)
      if (own === recorded || places.size === 0) continue
      forEachField(read(), (field) => {
        const place = placeOf(field)
        if (field.value === own) confirmed.add(place)
        else places.delete(place)
      })
    }
    for (const [place, fields] of places)
      if (confirmed.has(place) || !/^\d{1,3}$/.test(recorded) || isNamedLike(place, name, name === last))
        for (const field of fields) values.set(field, live)
  }
  return withValues(text, values)
}

/** Addresses of the thing itself, such as `/pets/7/toys` when `/pets/7` was recorded, and its random ids anywhere. */
export function withOwnAddress(text: string, recordedPath: string, livePath: string): string {
  const [recorded, live] = [recordedPath.split('/'), livePath.split('/')]
  if (recorded.length !== live.length) return text
  let result = text
  // From the end, so that the segment before each is still the recorded one.
  for (let at = recorded.length - 1; at > 0; at--) {
    const [from, to] = [
      recorded[at]!,
      live[at]!.replace(/[^\w.~%@:+=,-]/g, encodeURIComponent).replaceAll("'", '%27'),
    ]
    if (recorded[at] === live[at] || from === '') continue
    const lead = isRandomValue(from) ? '/' : `/${recorded[at - 1]}/`
    const pattern = new RegExp(`${(lead + from).replace(/[^\w/]/g, '\\$&')}(?![\\w.%~-])`, 'g')
    result = result.replace(pattern, () => lead + to)
  }
  return result
}

/** The places that hold no other value, with their fields. */
function placesWithOnly(value: string, text: string): Map<string, JsonField[]> {
  const places = new Map<string, JsonField[]>()
  forEachField(
    text,
    (field) => field.value === value && entryOf(places, placeOf(field), () => []).push(field),
  )
  if (places.size > 0) forEachField(text, (field) => field.value !== value && places.delete(placeOf(field)))
  return places
}

/** The items of a list share their places. */
function placeOf({ path }: JsonField): string {
  return path.replace(/\[\d+\]/g, '[]')
}

/** `petId` is like `pet_id` and `pet.id`. At the end of a path, it is also like the thing's own `id`. */
function isNamedLike(place: string, parameter: string, endsPath: boolean): boolean {
  const own = place.replace(/^(?:data|result|item)\./, '')
  if (wordsOf(parameter).length > 1) {
    if (`.${wordsOf(place).join('.')}`.endsWith(`.${wordsOf(parameter).join('.')}`)) return true
  } else if (own === parameter && (endsPath || !isOwnIdField(own))) return true
  return endsPath && (isOwnIdField(own) || own === wordsOf(parameter).at(-1))
}
