import { isRandomValue, isUuid, isWords } from './formats'
import { isIdName, isKnownScheme, isSecretHeader, isSecretName } from './names'
import { maskString } from './values'
import type { Walk } from './walk'

/** They say how a message is to be read, and a weak secret in them is there by chance. */
const PROTOCOL_HEADER =
  /^(?:host|content-(?:type|length|encoding)|accept.*|user-agent|date|access-control-.*|:.*)$/

/** Keeps the scheme of an `Authorization` header, and the names and attributes of cookies. */
export function maskHeader(walk: Walk, name: string, value: string): string {
  const lowerName = name.toLowerCase()
  const maskEach = (cookie: string): string => maskCookie(walk, cookie)
  if (lowerName === 'cookie') return value.replace(/[^;]+/g, maskEach)
  if (lowerName === 'set-cookie') return value.replace(/^[^;\n]+|(?<=, ?)[^\s;,=]+=[^;\n]*/gm, maskEach)
  if (lowerName.endsWith('authorization')) return maskAuthorization(walk, name, value)
  if (lowerName !== ':path' && PROTOCOL_HEADER.test(lowerName)) return walk.follow(value, name, false)
  if (isSecretHeader(name) || walk.isNamedSecret(name)) return walk.hide(value, name)
  // A browser cannot set headers on a WebSocket, so tokens travel as protocols.
  if (lowerName === 'sec-websocket-protocol')
    return maskString(
      walk,
      value.replace(/[^\s,]+/g, (each) => (isRandomValue(each) ? walk.hide(each, name, 'token') : each)),
      name,
    )
  return maskString(walk, value, name)
}

/** The first word of an `Authorization` header, unless it may be a part of the credential. */
export function schemeOf(authorization: string): string | undefined {
  const word = /^[A-Za-z][\w-]{0,29}(?= +\S)/.exec(authorization)?.[0]
  return word &&
    (isKnownScheme(word) || /^(?:[A-Z]?[a-z]{2,}-?|[A-Z]{2,}-?){1,4}(?:SHA\d+|[Vv]?\d)?$/.test(word))
    ? word
    : undefined
}

function maskAuthorization(walk: Walk, name: string, value: string): string {
  const credential = value.slice(schemeOf(value)?.length ?? 0).trimStart()
  for (const [, field = '', inner = ''] of credential.matchAll(
    /(?<![\w-])([\w-]{1,40})="?([^\s",=][^\s",]*)/g,
  ))
    if (isSecretName(field) || /^(?:key|response)$/i.test(field)) walk.learn(inner, 'likely')
  if (credential === value) for (const word of value.split(' ', 4)) walk.learn(word, 'likely')
  return value.slice(0, value.length - credential.length) + walk.hide(credential, name, 'token')
}

const SESSION_COOKIE = /sess|auth|token|jwt|srf|remember|login|sid$/i

/** Every value is masked. Many are settings or ids, so only those that look like credentials are followed. */
function maskCookie(walk: Walk, cookie: string): string {
  const valueStart = cookie.indexOf('=') + 1
  const name = cookie.slice(0, Math.max(0, valueStart - 1)).trim()
  const value = cookie.slice(valueStart).trim()
  const bare = value.replace(/^"(.*)"$/, '$1')
  if (SESSION_COOKIE.test(name) || walk.isSecretName(name)) {
    if (!isWords(bare) && bare.length >= 8)
      walk.learn(bare, isUuid(bare) && /user|account/i.test(name) ? 'likely' : 'sure', 'cookie')
  } else if (!isIdName(name) && isRandomValue(bare)) walk.learn(bare, 'likely', 'cookie')
  return walk.follow(cookie.slice(0, valueStart), '', false) + walk.hide(value, name, 'cookie', 'none')
}
