import { isIPv4, isIPv6 } from 'node:net'

export type StringFormat = 'uuid' | 'date-time' | 'date' | 'email' | 'uri' | 'ipv4' | 'ipv6' | 'binary'

const DAY = /\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])/.source
const TIME = /(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d+)?(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)/.source
const DATE = new RegExp(`^${DAY}$`)
const DATE_TIME = new RegExp(`^${DAY}T${TIME}$`)
const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i
const EMAIL = /^[\w+-]+(?:\.[\w+-]+)*@(?:[a-z\d](?:[a-z\d-]*[a-z\d])?\.)+[a-z]{2,}$/i
const URI =
  /^(?:https?|wss?|ftp):\/\/[\w.-]+(?::\d+)?(?:[/?][\w.~!$&'()*+,;=:@/?%-]*)?(?:#[\w.~!$&'()*+,;=:@/?%-]*)?$/
const BROKEN_ESCAPE = /%(?![\da-f]{2})/i
/** Node also accepts a zone, as in `fe80::1%eth0`, which validators do not. */
const IPV6_CHARACTERS = /^[\da-f:]{3,39}$/i
const LONGEST_EMAIL = 254

/** Each test is at least as strict as its standard, so that a validator accepts whatever passes. */
const TESTS: Record<StringFormat, (text: string) => boolean> = {
  uri: (text) => URI.test(text) && !(text.includes('%') && BROKEN_ESCAPE.test(text)),
  'date-time': (text) => DATE_TIME.test(text) && dayExists(text),
  uuid: (text) => UUID.test(text),
  date: (text) => DATE.test(text) && dayExists(text),
  email: (text) => text.length <= LONGEST_EMAIL && EMAIL.test(text),
  ipv4: isIPv4,
  ipv6: (text) => IPV6_CHARACTERS.test(text) && isIPv6(text),
  binary: () => false,
}
const FORMATS = Object.keys(TESTS) as StringFormat[]

export function formatOf(text: string): StringFormat | undefined {
  return FORMATS.find((format) => TESTS[format](text))
}

export function fitsFormat(text: string, format: StringFormat): boolean {
  return TESTS[format](text)
}

function dayExists(text: string): boolean {
  const day = Number(text.slice(8, 10))
  if (day <= 28) return true
  // The calendar repeats every 400 years, and `Date` misreads years below 100.
  const year = 2000 + (Number(text.slice(0, 4)) % 400)
  return new Date(Date.UTC(year, Number(text.slice(5, 7)) - 1, day)).getUTCDate() === day
}
