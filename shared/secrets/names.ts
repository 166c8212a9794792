// What the name of a field, header, parameter or path segment says about secrets.
import type { ExchangeDocs } from '../exchange'
import { memoize } from '../memoize'

const SECRET_ENDING = new RegExp(
  `(?:${[
    'pass(?:word|wd|phrase|code)s?(?:confirm(?:ation)?|repeat|again|\\d)?',
    'secrets?',
    'token',
    'credentials?',
    'authorization',
    'cookies?',
    'signature',
    'assertion',
    'jwt',
    'mnemonic',
    '(?:api|app|application|access|auth|secret|private|session|signing|encryption|subscription|client|consumer|licen[cs]e|master|account|functions|admin|shared|stream|write|integration|webhook|hmac|recovery|activation|otp)keys?',
    'sess(?:ion)?id',
    'codeverifier',
    '(?:auth|authorization|recovery|backup|security|verification|device|reset|otp|mfa|2fa|scratch)codes?',
    '(?:otp|mfa|2fa)seed',
    '(?:seed|recovery)phrase',
    'connectionstring',
    'secretkeybase',
    '(?:card|cc)(?:number|num|no)',
    'saml(?:response|request)',
  ].join('|')})(?:value|header|string|hash|digest|base64|b64|pem|encrypted|plain(?:text)?)?$`,
)
/** Too short to be looked for inside other words. */
const SECRET_LAST_WORD =
  /(?:^| )(?:pwd?|pass|pin|[th]?otp|psk|cvv2?|cvc2?|ssn|auth|authentication|bearer|csrf|xsrf|sig|hmac)(?: header| hash)?$/
/** Pagination cursors are often called tokens, but are not secrets. */
const CURSOR = /(?:page|next|prev|previous|continuation|pagination|cursor|sync|skip|delta|idempotency)token$/
/** In a URL or a form these are credentials when their value is long, and ordinary words otherwise. */
const SECRET_WHEN_LONG = /^(?:key|code|sid|session|ticket|appid)$/i
const LONG_VALUE = 16
/** Keys that find or order something, and let nobody in. */
const ORDINARY_KEY =
  /(?:^| )(?:idempoten\w+|dedup\w*|request|correlation|transaction|websocket|cache|surrogate|partition|shard|routing|sort|row|range|object|file|message|collapse|page|next|start|cursor|public|pub) key$/

/** The last word of every name above, for finding texts that are worth a closer look. */
export const SECRET_STEMS =
  'pass|word|wd|pw|phrase|secret|token|credential|auth|tion|cookie|signature|sig|jwt|mnemonic|key|sid|n_?id|verifier|code|seed|string|number|num|no|response|request|value|header|hash|digest|64|pem|plain|text|pin|otp|psk|cv[vc]|ssn|bearer|srf|hmac|session|ticket|appid|confirm|repeat|again|base|encrypted'

const MAX_NAME_LENGTH = 100

/** `X-API-Key` and `xApiKey` both give `x api key`. Of a very long name, only the end counts. */
export function phraseOf(name: string): string {
  return name
    .slice(-MAX_NAME_LENGTH)
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim()
}

/** A test of a name's words, which remembers its answers. */
export function nameTest(test: RegExp | ((phrase: string) => boolean)): (name: string) => boolean {
  const memoized = memoize((name) =>
    test instanceof RegExp ? test.test(phraseOf(name)) : test(phraseOf(name)),
  )
  return (name) => memoized(name.length > MAX_NAME_LENGTH ? name.slice(-MAX_NAME_LENGTH) : name)
}

/** Whether a header, parameter or field of this name holds a secret, in any spelling of the name. */
export const isSecretName = nameTest((phrase) => {
  const joined = phrase.replaceAll(' ', '')
  return (SECRET_ENDING.test(joined) && !CURSOR.test(joined)) || SECRET_LAST_WORD.test(phrase)
})

/** In a body, a secret's id only names it. Sent as a header, it is how the client gets in. */
const isKeyHeader = nameTest((phrase) => / (?:key|secret id)$/.test(phrase) && !ORDINARY_KEY.test(phrase))

export function isSecretHeader(name: string): boolean {
  return isSecretName(name) || isKeyHeader(name)
}

/** For query and form parameters. */
export function isSecretParameter(name: string, value: string): boolean {
  return isSecretName(name) || (value.length >= LONG_VALUE && SECRET_WHEN_LONG.test(name))
}

/** Such as `secrets`: all that lies under it is secret, however deep. */
export const holdsSecrets = nameTest(/(?:^| )(?:secrets|tokens|credentials?|passwords|api ?keys|cookies)$/)

/** Such as `id`, `orderIds` and `commit_sha`. */
export const isIdName = nameTest(
  /(?:^| )(?:[gu]?u?id|sid|kid|oid|arn|urn|sha|hash|digest|checksum|fingerprint|etag|ref|rev|revision|version|slug|cursor|commit|number)s?$/,
)

/** A field that says which thing or what kind of thing this is. Even a secret has such fields. */
export const isLabelName = nameTest(
  /(?:^| )(?:[gu]?u?id|kid|arn|name|slug|title|label|description|type|kind|status|state|role|scope|permission|visibility|provider|format|alg|algorithm|version|count|at|url|href)s?$/,
)

export const isUserName = nameTest(/(?:^| )(?:user|user ?name|login|account|database|db ?name)$/)

/** Names that a user has added, in any spelling. */
export function addedNameTest(names: Iterable<string>): ((name: string) => boolean) | undefined {
  const joined = (phrase: string): string => phrase.replaceAll(' ', '')
  const wanted = new Set([...names].map((name) => joined(phraseOf(name))).filter(Boolean))
  return wanted.size === 0 ? undefined : nameTest((phrase) => wanted.has(joined(phrase)))
}

/** Whether the source of an exchange says that this header or query parameter carries an API key. */
export function isDeclaredKey(
  docs: ExchangeDocs | undefined,
  place: 'header' | 'query',
  name: string,
): boolean {
  const isSame = (other: string): boolean =>
    place === 'header' ? other.toLowerCase() === name.toLowerCase() : other === name
  return docs?.parameters?.some((each) => each.apiKey && each.in === place && isSame(each.name)) ?? false
}

/** Any other first word of `Authorization` may be a part of the credential. */
export function isKnownScheme(word: string): boolean {
  return /^(?:basic|bearer|digest|token|oauth2?|jwt|api-?key|key|negotiate|ntlm|dpop|hoba|mutual|vapid|hawk|mac|hmac(?:-sha\d+)?|signature|scram-sha-\d+|aws(?:4-hmac-sha256)?|sharedkey(?:lite)?|sharedaccesssignature|ssws|bot)$/i.test(
    word,
  )
}
