// Personal data that is known by its form, also inside URLs and sentences. Every repeat has a bound, so time is linear.
import { isIban, passesLuhn } from './check-digits'
import { kindAt } from './by-name'
import type { PersonalKind, PersonalSpan } from './kinds'
import { anyOf, phraseOf } from './vocabulary'

interface Form {
  kind: PersonalKind
  /** A quick test that nearly all texts fail. */
  sign: RegExp
  pattern: RegExp
  /** `name` is that of the field, as `phraseOf` gives it. */
  confirm?(found: string, name: string): boolean
}

const BYTE = String.raw`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`
/** Where a URL's host stands. That is a server, and a spec must keep it. */
const NOT_A_HOST = String.raw`(?<!:\/\/\[?|%2F%2F|@)`
const STREET_TYPE = anyOf(
  'Street St Road Rd Avenue Ave Lane Ln Drive Boulevard Blvd Court Terrace Parkway Way Place',
)
/** As likely a version or a clause as an address, unless its field says which. */
const SECTION_NUMBER = /^\d\.\d\d?\.\d\.\d$/
const ADDRESS_NAME = /(?:^| )(?:ip|ipv|addr|address|client|remote|origin|forwarded)(?: |$)/
const isAddressOfClient = (name: string): boolean =>
  !/(?:^| )(?:version|host|authority|oid|mask|netmask)$/.test(name)

const FORMS: Form[] = [
  {
    kind: 'email',
    sign: /@|%40/,
    // What follows `://` is a user of that host, and `logo@2x.png` is a file.
    pattern:
      /(?<=^|%[\dA-F]{2}|[^\p{L}\d_.+%-])(?<!:\/\/(?:[^\s/@]{1,100}:)?)[\p{L}\d_](?:[\p{L}\d_.+-]|%2B|'(?=\p{L})){0,63}(?:@|%40)(?:[\p{L}\d-]{1,63}\.){1,6}\p{L}{2,24}(?![\p{L}\d])/gu,
    confirm: (found) => !/^git@|\.(?:png|jpe?g|gif|svg|webp|js|css|tgz)$/i.test(found),
  },
  {
    // As git and mail headers write it: Ada Lovelace <ada@example.com>
    kind: 'name',
    sign: /<[^\s<>@]{1,64}@/,
    pattern: /(?<![\p{L}-])\p{Lu}[\p{L}'’.-]{0,30}(?: \p{Lu}[\p{L}'’.-]{0,30}){0,3}(?="? <[^\s<>@]{1,64}@)/gu,
  },
  // An avatar's address holds a plain hash of its owner's e-mail address.
  { kind: 'emailHash', sign: /avatars?\//, pattern: /(?<=avatars?\/)[\da-f]{32}(?:[\da-f]{32})?(?!\w)/g },
  {
    kind: 'ip',
    sign: /\d\.\d+\.\d+\.\d/,
    // `Chrome/120.0.0.1` is a version, and `10.0.0.0/8` a network.
    pattern: new RegExp(
      String.raw`${NOT_A_HOST}(?<![\w.]|[A-Z][A-Za-z]{1,20}\/|[a-z]-|[Vv]ersion:? )(?:${BYTE}\.){3}${BYTE}(?!\w|\.\d|\/(?:[12]?\d)\b)`,
      'g',
    ),
    confirm: (found, name) =>
      !/^(?:0|127|255|169\.254)\.|\.0\.0$/.test(found) &&
      isAddressOfClient(name) &&
      (!SECTION_NUMBER.test(found) || ADDRESS_NAME.test(name)),
  },
  {
    kind: 'ip',
    sign: /[\da-f]{4}:[\da-f]{0,4}:/i,
    pattern: new RegExp(
      String.raw`${NOT_A_HOST}(?<![\w:])[23f][\da-f]{3}(?::[\da-f]{0,4}){2,7}(?![\w:])(?<!:)`,
      'gi',
    ),
    confirm: (found, name) =>
      (found.includes('::') || found.split(':').length === 8) && isAddressOfClient(name),
  },
  {
    kind: 'iban',
    sign: /[A-Z]{2}\d\d/,
    pattern: /\b[A-Z]{2}\d\d(?:[A-Z\d]{11,30}|(?: [A-Z\d]{4}){2,7}(?: [A-Z\d]{1,3})?)\b/g,
    confirm: isIban,
  },
  {
    kind: 'card',
    sign: /\d{4}[ -]?\d{4}/,
    pattern:
      /(?<![\w./-])(?:(?:4\d|5[1-5]|6[05])\d\d(?:[ -]?\d{4}){3}|3[47]\d\d[ -]?\d{6}[ -]?\d{5})(?![\w-])/g,
    // One in ten long ids passes the check by chance.
    confirm: (found, name) => passesLuhn(found.replace(/\D/g, '')) && !/(?:^| )id$/.test(name),
  },
  { kind: 'nationalId', sign: /\d-\d\d-\d{4}/, pattern: /(?<![\w-])\d{3}-\d\d-\d{4}(?![\w-])/g },
  {
    kind: 'phone',
    sign: /(?:\+|%2B)\d|\d{3}[ .-]\d{4}/,
    pattern:
      /(?<![\w+/.-])(?:(?:\+|%2B)[1-9](?:[ .-]?\(?\d\)?){8,14}|(?:\(\d{3}\) ?|\d{3}[.-])\d{3}[.-]\d{4})(?![\w-]|\.\d)/g,
    confirm: (found) => !/^\+\d+\.\d{1,6}$/.test(found),
  },
  {
    kind: 'street',
    sign: /\d[A-Za-z]? [A-Z]/,
    pattern: new RegExp(String.raw`\b\d{1,5}[A-Za-z]? (?:[A-Z][a-z]{1,20} ){1,3}${STREET_TYPE}\b`, 'g'),
  },
]

/** A name and its value inside a text: in a URL's query, in quoted JSON or GraphQL, and in XML. */
const LABELLED = [
  /(?<=[?&])([\w.%[\]-]{1,60})=([^\s&#"'<>]{1,200})/g,
  /(?<![\w-])([\w-]{1,60})"? ?[:=] ?"([^"\\\n]{1,200})(?=")/g,
  /<(?:\w{1,20}:)?([\w.-]{1,60})>([^<>]{1,200})(?=<\/)/g,
]

/** In no order, and they may overlap. `name` is that of the field that holds the text. */
export function spansByValue(text: string, name: string): PersonalSpan[] {
  const spans: PersonalSpan[] = []
  for (const { kind, sign, pattern, confirm } of FORMS) {
    if (!sign.test(text)) continue
    for (const { 0: found, index } of text.matchAll(pattern))
      if (confirm?.(found, phraseOf(name)) ?? true)
        spans.push({ start: index, end: index + found.length, kind })
  }
  if (!/[="<]/.test(text)) return spans
  for (const pattern of LABELLED)
    for (const { 0: found, 1: label = '', 2: value = '', index } of text.matchAll(pattern)) {
      const kind = kindAt({ name: label }, decoded(value))
      const end = index + found.length
      if (kind) spans.push({ start: end - value.length, end, kind })
    }
  return spans
}

/** A value as it was before it went into a URL. A `+` at its start is a phone number's. */
export function decoded(value: string): string {
  if (!/[%+]/.test(value)) return value
  try {
    return decodeURIComponent(
      value.includes('@') || value.includes('%40') ? value : value.replace(/(?<=\p{L}|,)\+/gu, ' '),
    )
  } catch {
    return value
  }
}
