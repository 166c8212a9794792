// Made-up values. Each depends on the real one's layout and on a serial number, never on its content, so nothing
// can be worked back from it. Where a range is reserved for examples, it is used.
import { ibanDigits, luhnDigit, passesLuhn } from './check-digits'
import type { PersonalKind } from './kinds'

/** Gives the serial number of a value among those of its group. */
export type Numbering = (group: string, value: string) => number

const GIVEN_NAMES = 'Robin Morgan Quinn Avery Rowan Emery Harper Sasha Marlow Linden Arden Tatum'.split(' ')
const FAMILY_NAMES = 'Sample Specimen Placeholder Mockford Standin Fictive'.split(' ')
const CITIES = 'Sampleton Mockville Exampleburg Fictionvale'.split(' ')
const SYLLABLES = 'a el in o ar is en u'.split(' ')
/** RFC 5737. */
const IPV4_NETWORKS = ['198.51.100', '203.0.113', '192.0.2']
const DAY_MS = 86_400_000

export function madeUp(kind: PersonalKind, real: string, numbering: Numbering): string {
  const word = (list: string[], group: string, text: string): string =>
    inCaseOf(real, wordAt(list, numbering(group, text.toLowerCase())))
  const serial = (): number => numbering(kind, real.toLowerCase().replace(/[\s()-]/g, ''))
  switch (kind) {
    case 'name': {
      const [, first = real, gap = '', rest = ''] = /^([^ ,]+)(,? )(.+)$/.exec(real) ?? []
      return word(GIVEN_NAMES, 'given', first) + gap + (rest && word(FAMILY_NAMES, 'family', rest))
    }
    case 'givenName':
      return word(GIVEN_NAMES, 'given', real)
    case 'familyName':
      return word(FAMILY_NAMES, 'family', real)
    case 'userName': {
      const [, at = '', handle = ''] = /^(@?)(.*)$/s.exec(real)!
      const separator = /[._-]/.exec(handle)?.[0]
      const ending =
        (separator ? inCaseOf(handle, `${separator}sample`) : '') + (/\d/.test(handle) ? '7' : '')
      return at + word(GIVEN_NAMES, 'given', handle) + ending
    }
    case 'email':
      return `${wordAt(GIVEN_NAMES, numbering(kind, real.toLowerCase())).toLowerCase()}.sample@example.com`
    case 'emailHash':
      return serial().toString(16).padStart(real.length, 'e0a1b2c3d4f5')
    case 'website':
      return `${/^https?:\/\//.exec(real)?.[0] ?? ''}${wordAt(GIVEN_NAMES, serial()).toLowerCase()}.example.com`
    case 'phone':
      return phone(real, numbering(kind, digitsOf(real).slice(-10)))
    case 'street':
      return street(real, serial())
    case 'city':
      return word(CITIES, kind, real)
    case 'houseNumber':
    case 'postcode':
      return withDigits(real.replace(/\p{L}/gu, 'Z'), counted('54321', digitsOf(real).length, serial()))
    case 'ip':
      return real.includes(':') ? ipv6(serial()) : ipv4(serial())
    case 'coordinate':
      return real.replace(/-?\d+\.(\d+)/g, (number, decimals: string) =>
        coordinate(decimals.length, numbering(kind, number)),
      )
    case 'birthDate':
      return birthDate(real, serial())
    case 'card':
      return accountNumber(real, digitsOf(real).length === 15 ? '37' : '4', serial(), true)
    case 'iban':
      return iban(real, serial())
    case 'bankAccount':
    case 'nationalId':
      return accountNumber(real.replace(/[A-Za-z]/g, 'X'), '9', serial(), passesLuhn(digitsOf(real)))
  }
}

/** The word of this serial number, for the groups that are people's names. */
export function madeUpName(group: string, serial: number): string | undefined {
  const list = group === 'given' ? GIVEN_NAMES : group === 'family' ? FAMILY_NAMES : undefined
  return list && wordAt(list, serial)
}

/** Past the end of the list, syllables are added, so that no two serial numbers give one word. */
function wordAt(list: readonly string[], serial: number): string {
  let word = list[serial % list.length]!
  for (
    let rest = Math.floor(serial / list.length);
    rest > 0;
    rest = Math.floor((rest - 1) / SYLLABLES.length)
  )
    word += SYLLABLES[(rest - 1) % SYLLABLES.length]
  return word
}

function inCaseOf(real: string, word: string): string {
  if (/^\P{Lu}*\p{Ll}\P{Lu}*$/u.test(real)) return word.toLowerCase()
  return /^\P{Ll}*\p{Lu}{2}\P{Ll}*$/u.test(real) ? word.toUpperCase() : word
}

const digitsOf = (text: string): string => text.replace(/\D/g, '')

function withDigits(layout: string, digits: string): string {
  let next = 0
  return layout.replace(/\d/g, () => digits[next++] ?? '0')
}

/** `length` digits that count up from the repeats of `start`. The first is never 0, so that a number stays as long. */
function counted(start: string, length: number, serial: number): string {
  if (length === 0) return ''
  const least = 10n ** BigInt(length - 1)
  const first = BigInt(start.padEnd(length, start).slice(0, length))
  return String(least + ((first - least + BigInt(serial)) % (least * 9n)))
}

/** 555-0100 to 555-0199 are kept for fiction in every North American area. A country's code stays. */
function phone(real: string, serial: number): string {
  const digits = digitsOf(real)
  const local = `${202 + (Math.floor(serial / 100) % 798)}55501${String((42 + serial) % 100).padStart(2, '0')}`
  const extra = Math.max(0, digits.length - local.length)
  return withDigits(
    real,
    digits.slice(0, Math.min(extra, 2)).padEnd(extra, '0') + local.slice(-digits.length),
  )
}

function street(real: string, serial: number): string {
  const name = `${wordAt(FAMILY_NAMES, serial)} Street`
  const line = /^\d/.test(real) ? `12 ${name}` : /\d/.test(real) ? `${name} 12` : name
  return /[,\n]/.test(real) ? `${line}, ${CITIES[0]}` : line
}

/** After the documentation ranges comes 240.0.0.0/4, which is reserved too. */
function ipv4(serial: number): string {
  const network = IPV4_NETWORKS[Math.floor(serial / 254)]
  if (network) return `${network}.${1 + ((serial + 22) % 254)}`
  return `240.${(serial >> 16) & 255}.${(serial >> 8) & 255}.${serial & 255}`
}

/** RFC 3849. */
function ipv6(serial: number): string {
  return `2001:db8:5a::${(1 + (serial >> 16)).toString(16)}:${(serial & 0xffff).toString(16)}`
}

/** Valid as a latitude and as a longitude. It never ends in 0, so that it keeps its length as a number. */
function coordinate(decimals: number, serial: number): string {
  return `${12 + (serial % 70)}.${counted('3456', decimals - 1, Math.floor(serial / 70))}5`
}

/** Days and months stay at most 12, so the date is valid whichever of the two comes first. */
function birthDate(real: string, serial: number): string {
  const year = 1991 - (Math.floor(serial / 144) % 60)
  const [month, day] = [1 + ((Math.floor(serial / 12) + 3) % 12), 1 + ((serial + 10) % 12)]
  const [mm, dd] = [month, day].map((part) => String(part).padStart(2, '0'))
  if (/^-?\d{9,}$/.test(real)) {
    const days = Date.UTC(year, month - 1, day) / DAY_MS
    return String(days * (real.length > 11 ? DAY_MS : DAY_MS / 1000))
  }
  if (/^(?:19|20)\d\d(?:\D\d\d\D\d\d|\d{4}|$)/.test(real)) return withDigits(real, `${year}${mm}${dd}`)
  if (/^\d{8}$/.test(real)) return `${dd}${mm}${year}`
  const parts = [dd, mm, String(year).slice(2)]
  return real
    .replace(/\d+/g, (part) => (part.length === 4 ? String(year) : (parts.shift() ?? '00')))
    .replace(/[A-Za-z]{3,}/g, 'May')
}

function accountNumber(layout: string, start: string, serial: number, hasLuhnDigit: boolean): string {
  const { length } = digitsOf(layout)
  const body = counted(start.padEnd(length, '0'), length - Number(hasLuhnDigit), 42 + serial)
  return withDigits(layout, hasLuhnDigit ? body + luhnDigit(body) : body)
}

/** The country stays, since it decides the length and where letters stand. */
function iban(real: string, serial: number): string {
  const country = real.slice(0, 2)
  const account = accountNumber(real.slice(4).replace(/[A-Za-z]/g, 'X'), '9', serial, false)
  return country + ibanDigits(country, account.replaceAll(' ', '')) + account
}
