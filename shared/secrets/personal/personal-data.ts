import { replaceSpans } from '../../bodies/spans'
import { kindAt } from './by-name'
import { decoded, spansByValue } from './by-value'
import type { PersonalKind, PersonalSpan, Place } from './kinds'
import { KnownPeople } from './known-people'
import { madeUp, type Numbering } from './made-up'

/** Finds personal data by name, by context and by form, and finds the names that it has learnt wherever they stand. */
export class PersonalData {
  readonly people = new KnownPeople()

  /**
   * Call it for all values before replacing any, since a name may stand in a URL before it is seen as a name.
   * Gives the kind of a value that is personal as a whole.
   */
  learn(value: string, place: Place): PersonalKind | undefined {
    const whole = kindAt(place, value)
    if (whole) this.people.add(whole, value)
    else if (value.includes('@'))
      for (const { start, end, kind } of spansByValue(value, place.name))
        this.people.add(kind, value.slice(start, end))
    return whole
  }

  /** In order and apart. */
  find(value: string, place: Place): PersonalSpan[] {
    const kind = kindAt(place, value)
    if (kind) return [{ start: 0, end: value.length, kind }]
    const spans = [...spansByValue(value, place.name), ...this.people.spansIn(value)]
    let end = 0
    return spans
      .sort((a, b) => a.start - b.start || b.end - a.end)
      .filter((span) => span.start >= end && (end = span.end))
  }
}

/** Replaces what `PersonalData.find` gave. A value that was percent-encoded stays so. */
export function withMadeUp(text: string, spans: readonly PersonalSpan[], numbering: Numbering): string {
  return replaceSpans(text, spans, (written, { kind }) => {
    const real = decoded(written)
    const value = unlike(real, kind, numbering)
    return real === written ? value : encodeURIComponent(value)
  })
}

/** Real traffic may hold the very value that would be made up for it. */
function unlike(real: string, kind: PersonalKind, numbering: Numbering): string {
  const value = madeUp(kind, real, numbering)
  return value === real ? madeUp(kind, real, (group, key) => numbering(group, `${key} again`) || 1) : value
}
