// Personal data that is known by the name of its field, and by what the field belongs to.
import { memoize } from '../../memoize'
import type { PersonalKind, Place } from './kinds'
import { anyOf, isCommonWord, namesOrganisation, namesPerson, PERSON, phraseOf } from './vocabulary'

interface Rule {
  kind: PersonalKind
  /** Tested on the name's words, as `phraseOf` gives them. */
  name: RegExp
  /** A name is not enough: `phone: "unlisted"` and `zip: "build.zip"` are left alone. */
  fits(value: string): boolean
  /** For names that mean something else elsewhere. */
  holdsAt?(place: Place, value: string): boolean
}

/** A `_` in a word stands for a gap that may be missing, as in `FIRSTNAME`. */
const ending = (words: string): RegExp => new RegExp(`(?:^| )${anyOf(words).replaceAll('_', ' ?')}$`)
const exactly = (words: string): RegExp => new RegExp(`^${anyOf(words).replaceAll('_', ' ?')}$`)
const like = (form: RegExp) => (value: string) => form.test(value)
const within =
  (holder: RegExp) =>
  (place: Place): boolean =>
    holder.test(phraseOf(place.holder ?? ''))

const NUMBER = '(?:_(?:number|num|no|nr))'
const WORDS = /^\p{L}[\p{L}\p{M}'’.,-]*(?: [\p{L}\p{M}'’.,()-]+){0,5}$/u
const CAPITALISED =
  /^\p{Lu}[\p{L}\p{M}'’.-]*(?: (?:\p{Ll}{2,3} )*\p{Lu}[\p{L}\p{M}'’.-]*){1,3}$|^\p{Lo}{2,4}$/u
const HANDLE = /^@?(?=.*\p{L})[\p{L}\d][\p{L}\p{M}\w.-]{1,39}$/u
/** Ids and constants, which fields such as `owner` hold as often as user names. */
const ID_OR_CONSTANT = /^[\da-f-]{12,}$|(?:\d+[a-z]+){3}|^[a-z]{1,5}[_-](?=.*\d)\w{6,}$/i
const CONSTANT = /^[A-Z\d]+(?:_[A-Z\d]+)+$|^[A-Z][A-Z\d]*\d[A-Z\d]{4,}$|^(?=.*\d[A-Za-z])[A-Za-z\d]{15,}$/
const ADDRESS = ending('address addr shipping billing ship_to bill_to delivery residence')
const SIGN_OF_PERSON = ending(
  'first_name last_name surname given_name e_mail(?:_address)? phone(?:_number)? birth_(?:date|day) date_of_birth dob user_name login avatar(?:_url)? gender age ssn',
)

const isName = (value: string): boolean =>
  WORDS.test(value) && !value.split(' ').every(isCommonWord) && !CONSTANT.test(value)
const isWrittenAsName = (value: string): boolean => CAPITALISED.test(value) && isName(value)
const isSeveralWords = (value: string): boolean => isName(value) && /[ \p{Lo}]/u.test(value)
const isHandle = (value: string): boolean =>
  HANDLE.test(value) && !isCommonWord(value) && !/^[\da-f-]{16,}$/i.test(value)
const isPlainHandle = (value: string): boolean =>
  isHandle(value) && !ID_OR_CONSTANT.test(value) && !/^[A-Z]{5,}$/.test(value) && !CONSTANT.test(value)
const hasDigits = (least: number, form: RegExp) => (value: string) =>
  form.test(value) && value.replace(/\D/g, '').length >= least
const isPhone = hasDigits(7, /^(?:tel:)?[+(\d][\d ()./+-]{5,24}(?: ?(?:x|ext\.?) ?\d{1,6})?$/)
const isCode = hasDigits(4, /^[A-Za-z\d*•][A-Za-z\d*• ./-]{3,34}$/)
const isStreet = (value: string): boolean =>
  /^(?=.*\p{L}{2})(?=.*[ \p{Lo}])[\p{L}\p{M}\d\s'’.,#/()°º-]+$/u.test(value)

const ofPerson = ({ holder = '' }: Place): boolean => namesPerson(holder)
const mayBePerson = within(ending('card client driver rider courier'))
const inAddress = within(ADDRESS)

/** A `name` is a person's under `author`, and beside `birth_date` if it is written like one. */
function isPersonsName(place: Place, value: string): boolean {
  if (ofPerson(place)) return true
  if (!CAPITALISED.test(value) || namesOrganisation(place.holder ?? '')) return false
  return (
    /^(?:full|legal)/.test(phraseOf(place.name)) ||
    mayBePerson(place) ||
    inAddress(place) ||
    (place.siblings ?? []).some((sibling) => SIGN_OF_PERSON.test(phraseOf(sibling)))
  )
}

const OWN_NAME = exactly('(?:full_|display_|legal_|formatted_|short_)?name')
const PERSONS_NAME = new RegExp(
  `(?:(?:^| )${PERSON}|(?=ed ?by)${PERSON})(?: ?(?:full |display )?name| login| handle| slug)?$|(?:^| )(?:real ?name|name on card|billing name|shipping name)$`,
)
const USER_NAME = ending(
  'user_name login(?:_name)? screen_name nick(?:_name)? (?:twitter|github|slack)_handle',
)

/** The first that fits decides. */
const RULES: Rule[] = [
  {
    kind: 'givenName',
    name: ending('(?:first|given|middle|fore|preferred)_name fname vorname prenom'),
    fits: isName,
  },
  {
    kind: 'familyName',
    name: ending('(?:last|family|sur|maiden|birth)_name lname nachname apellido'),
    fits: isName,
  },
  { kind: 'givenName', name: exactly('first given middle'), fits: isName, holdsAt: within(/(?:^| )name$/) },
  { kind: 'familyName', name: exactly('last family'), fits: isName, holdsAt: within(/(?:^| )name$/) },
  { kind: 'name', name: USER_NAME, fits: isSeveralWords },
  { kind: 'userName', name: USER_NAME, fits: (value) => isHandle(value) && !/^\d{4}-\d\d-/.test(value) },
  { kind: 'name', name: PERSONS_NAME, fits: isWrittenAsName },
  { kind: 'name', name: exactly('by client driver'), fits: isWrittenAsName },
  { kind: 'userName', name: PERSONS_NAME, fits: isPlainHandle },
  { kind: 'name', name: OWN_NAME, fits: isSeveralWords, holdsAt: isPersonsName },
  { kind: 'userName', name: OWN_NAME, fits: isPlainHandle, holdsAt: ofPerson },
  { kind: 'userName', name: exactly('handle slug alias'), fits: isPlainHandle, holdsAt: ofPerson },
  {
    kind: 'userName',
    name: ending('user_id'),
    fits: (value) => /^[a-z]+(?:\.[a-z]+)?$/.test(value) && isHandle(value),
  },
  { kind: 'email', name: ending('e_mail(?:_address)? mail'), fits: like(/^[^\s@]+@[^\s@.]+$/) },
  { kind: 'website', name: exactly('blog web_site home_page'), fits: like(/^\S+\.\S+$/), holdsAt: ofPerson },
  {
    kind: 'emailHash',
    name: ending('gravatar(?:_id|_hash)? e_mail_(?:hash|md|sha)'),
    fits: like(/^[\da-f]{32,64}$/i),
  },
  {
    kind: 'phone',
    name: ending(
      `(?:tele|cell|mobile)?phone${NUMBER}? (?:mobile|cell|tel|fax|whats_app)${NUMBER}? msisdn telefono? contact${NUMBER}`,
    ),
    fits: isPhone,
  },
  {
    kind: 'phone',
    name: exactly('number value home work'),
    fits: isPhone,
    holdsAt: within(/phone(?: number)?$/),
  },
  {
    kind: 'street',
    name: ending('street(?:_name|_address)? address_line strasse'),
    fits: like(/^(?!.*:\/\/).*\p{L}{2}/u),
  },
  { kind: 'street', name: ending('address addr'), fits: isStreet },
  { kind: 'street', name: exactly('line formatted full'), fits: isStreet, holdsAt: inAddress },
  {
    kind: 'houseNumber',
    name: ending(`(?:house|street|building)${NUMBER} apartment${NUMBER}?`),
    fits: like(/^\d.{0,7}$/),
  },
  { kind: 'houseNumber', name: exactly('number unit suite apt flat'), fits: like(/\d/), holdsAt: inAddress },
  {
    kind: 'city',
    name: ending('city(?:_name)? town locality birth_place place_of_birth hometown'),
    fits: isName,
  },
  { kind: 'city', name: exactly('location'), fits: isName, holdsAt: ofPerson },
  {
    kind: 'postcode',
    name: ending('zip(?:_code)? post(?:al)?_code postal plz'),
    fits: like(/^(?=.*\d)[A-Z\d][A-Z\d -]{2,9}$/i),
  },
  { kind: 'coordinate', name: ending('lat latitude lon lng long longitude'), fits: like(/^-?1?\d?\d\.\d+$/) },
  {
    kind: 'coordinate',
    name: ending('coordinate coord lat_(?:lng|lon|long) ll loc location geo gps position'),
    fits: like(/^-?1?\d?\d\.\d{3,}(?:, ?-?1?\d?\d\.\d{3,})?$/),
  },
  {
    kind: 'birthDate',
    name: ending('birth(?:_date|_day|_year)? dob bday born(?:_on|_at)? geburtsdatum'),
    fits: hasDigits(4, /^[\w ,.:/+-]{4,35}$/),
  },
  {
    kind: 'birthDate',
    name: exactly('date year'),
    fits: hasDigits(4, /^[\d./-]+$/),
    holdsAt: within(ending('birth(?:_date|_day)? dob')),
  },
  {
    kind: 'card',
    name: ending(`(?:card|cc)${NUMBER} credit_card pan`),
    fits: hasDigits(12, /^[\d -]{12,23}$/),
  },
  { kind: 'card', name: exactly('number'), fits: hasDigits(12, /^[\d -]{12,23}$/), holdsAt: within(/card$/) },
  { kind: 'iban', name: ending('iban'), fits: like(/^[A-Z]{2}\d\d[A-Z\d ]{10,38}$/i) },
  {
    kind: 'bankAccount',
    name: ending(`(?:account|acct|routing|card)${NUMBER} bank_account sort_code bsb iban last_four`),
    fits: isCode,
  },
  {
    kind: 'bankAccount',
    name: exactly('last number'),
    fits: isCode,
    holdsAt: within(/(?:card|bank account)$/),
  },
  {
    kind: 'nationalId',
    name: ending(
      `(?:ssn|social_security|national_(?:id|insurance|identity)|passport|tax_id|taxpayer_id|drivers?_licen[cs]e|id_card|nino|tin|cpf|aadhaar|nhs|bsn|pesel|dni)${NUMBER}? (?:tax|personal|identity|insurance)${NUMBER}`,
    ),
    fits: isCode,
  },
]

const rulesFor = memoize((name) => RULES.filter((rule) => rule.name.test(phraseOf(name))))

/** Longer than any name or address. */
const MAX_VALUE_LENGTH = 200

/** The kind of a whole value, by where it stands. */
export function kindAt(place: Place, value: string): PersonalKind | undefined {
  if (value.length > MAX_VALUE_LENGTH) return undefined
  return rulesFor(place.name).find(({ fits, holdsAt }) => fits(value) && (holdsAt?.(place, value) ?? true))
    ?.kind
}
