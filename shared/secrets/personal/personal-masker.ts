import { replaceSpans } from '../../bodies/spans'
import type { Exchange } from '../../exchange'
import { memoize } from '../../memoize'
import { MASK } from '../formats'
import type { Field } from '../walk'
import { kindAt } from './by-name'
import type { ExampleMode, PersonalKind, PersonalSpan } from './kinds'
import { MAX_KNOWN_NAMES } from './known-people'
import { madeUpName, type Numbering } from './made-up'
import { PersonalData, withMadeUp } from './personal-data'
import { visitValues } from './traffic-values'

/** Past this many different values, further ones of a kind share one made-up value. */
const MAX_NUMBERED = 1_000_000
const MAX_CACHED_LENGTH = 300
const NAMES: ReadonlySet<PersonalKind> = new Set(['name', 'givenName', 'familyName', 'userName'])
const TOO_MANY_PEOPLE = `The traffic names more than ${MAX_KNOWN_NAMES.toLocaleString('en')} people. The rest are replaced only in fields that are named for them.`

/**
 * Replaces the personal data of one recording, so that one person stays one person throughout.
 * People are numbered as they come, which says nothing of who they are.
 */
export class PersonalMasker {
  readonly #personal = new PersonalData()
  /** Values that only their surroundings showed to be personal, by field name and value. */
  readonly #byContext = new Map<string, PersonalKind>()
  readonly #serials = new Map<string, number>()
  readonly #counts = new Map<string, number>()
  /** A walk may ask again about what has been replaced. */
  readonly #madeUp = new Set<string>()

  /** With `none`, personal values are masked as secrets are. */
  constructor(private readonly mode: Exclude<ExampleMode, 'real'> = 'safe') {}

  get warnings(): string[] {
    return this.#personal.people.isFull ? [TOO_MANY_PEOPLE] : []
  }

  /** Give it the whole recording before anything is replaced. */
  learn(exchange: Exchange): void {
    const { people } = this.#personal
    people.apiWords.addHost(exchange.request.host ?? '')
    people.addPath(exchange.request.path)
    visitValues(exchange, {
      value: (value, place) => {
        const kind = this.#personal.learn(value, place)
        if (kind && !kindAt({ name: place.name }, value) && this.#byContext.size < MAX_NUMBERED)
          this.#byContext.set(`${place.name} ${value}`, kind)
      },
      keys: (keys) => people.apiWords.addFieldNames(keys),
    })
  }

  replace(value: string, field: Field, onFound: (kind: PersonalKind) => void): string | undefined {
    const spans = this.#find(value, field).filter(
      ({ start, end }) => !this.#madeUp.has(value.slice(start, end)),
    )
    if (spans.length === 0) return undefined
    const replaced = replaceSpans(value, spans, (real, { kind }) => {
      onFound(kind)
      if (this.mode === 'none') return field.isNumber ? '0' : MASK
      const madeUp = withMadeUp(real, [{ start: 0, end: real.length, kind }], this.#numbering)
      if (this.#madeUp.size < MAX_NUMBERED) this.#madeUp.add(madeUp)
      return madeUp
    })
    // The zero that starts a made-up date is no part of a JSON number.
    return field.isNumber ? replaced.replace(/^0+(?=\d)/, '') : replaced
  }

  /** Replaces only the names that have been learnt, all by the same person, wherever they stand in a text. */
  withoutNames(text: string): string {
    const spans = this.#personal.find(text, { name: '' }).filter(({ kind }) => NAMES.has(kind))
    return withMadeUp(text, spans, () => 0)
  }

  #find(value: string, field: Field): PersonalSpan[] {
    if (value === MASK) return []
    const kind = this.#byContext.get(`${field.name} ${value}`)
    if (kind) return [{ start: 0, end: value.length, kind }]
    // A number is personal by its field alone, or an id that equals someone's account number would change.
    if (field.isNumber && !kindAt(field, value)) return []
    return value.length > MAX_CACHED_LENGTH
      ? this.#personal.find(value, field)
      : this.#findCached(`${field.name}\0${field.holder}\0${value}`)
  }

  /** Lists repeat the same links over and over. */
  readonly #findCached = memoize((key) => {
    const [name = '', holder, ...value] = key.split('\0')
    return this.#personal.find(value.join('\0'), { name, holder })
  })

  readonly #numbering: Numbering = (group, value) => {
    const known = this.#serials.get(`${group} ${value}`)
    if (known !== undefined) return known
    let serial = this.#counts.get(group) ?? 0
    // Nobody may get the name of someone real.
    while (this.#personal.people.has(madeUpName(group, serial) ?? '')) serial++
    if (this.#serials.size >= MAX_NUMBERED) return serial
    this.#counts.set(group, serial + 1)
    this.#serials.set(`${group} ${value}`, serial)
    return serial
  }
}
