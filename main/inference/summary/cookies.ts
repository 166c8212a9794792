// What cookies do, by name alone: masked traffic has no values, and a summary must keep none.
import type { Exchange } from '../../../shared/exchange'
import { firstKeysEntry } from '../collections'

/** How often a cookie was set as `HttpOnly`. */
export interface IssuedCookie {
  byLogin: number
  elsewhere: number
}

export type IssuedCookies = Map<string, IssuedCookie>

const MAX_ISSUED = 500
const MAX_SENT = 64
/** A cookie that is set this many times elsewhere for each login is not the login's. */
const MAX_RENEWALS = 3
const SESSION_NAME = /sess|auth|jwt|(?:^|[._-])(?:sid|token)$/i
const CSRF_NAME = /[cx]srf|forgery/i
const COOKIE_NAME = /(?:^|;)\s*([\w.-]{1,100})=/g
/** Some recorders join several `Set-Cookie` headers with commas or newlines. */
const BETWEEN_COOKIES = /\n|,\s*(?=[\w.-]+=)/
const PASSWORD_FIELD = /(?:passw(?:or)?d|passcode|pwd|\bpass)(?:\]|%5D)?["=]/i
const LOGIN_PATH = /(?:log|sign)[-_]?(?:in|on)\b|\b(?:sessions?|o?auth\w*|sso|callback)\b/i
const TOKEN_PARAMETER = /^(?:\w*token|ticket)$/i
const SEARCHED_LENGTH = 4000

export function cookieNamesIn(header: string): string[] {
  return [...new Set(Array.from(header.matchAll(COOKIE_NAME), (match) => match[1]!))]
}

export function isNamedLikeSession(name: string): boolean {
  return SESSION_NAME.test(name) && !CSRF_NAME.test(name)
}

export function addSentCookie(sent: Map<string, number>, name: string, count: number = 1): void {
  const known = firstKeysEntry(sent, name, MAX_SENT, () => 0)
  if (known !== undefined) sent.set(name, known + count)
}

export function addIssuedCookie(issued: IssuedCookies, name: string, counts: IssuedCookie): void {
  const known = firstKeysEntry(issued, name, MAX_ISSUED, () => ({ byLogin: 0, elsewhere: 0 }))
  if (!known) return
  known.byLogin += counts.byLogin
  known.elsewhere += counts.elsewhere
}

export function observeSetCookie(issued: IssuedCookies, header: string, exchange: Exchange): void {
  for (const cookie of header.split(BETWEEN_COOKIES)) {
    const name = /^\s*([\w.-]{1,100})=/.exec(cookie)?.[1]
    const isRemoval = /;\s*(?:max-age=(?:0|-)|expires=[^;]*\b1970\b)/i.test(cookie)
    if (!name || isRemoval || CSRF_NAME.test(name) || !/;\s*httponly/i.test(cookie)) continue
    const byLogin = Number(isLogin(exchange))
    addIssuedCookie(issued, name, { byLogin, elsewhere: 1 - byLogin })
  }
}

/** It sent a password, went to an address named for signing in, or traded a token in its address for a cookie. */
function isLogin({ request, response }: Exchange): boolean {
  if (response.status >= 400) return false
  return (
    PASSWORD_FIELD.test(request.body?.text?.slice(0, SEARCHED_LENGTH) ?? '') ||
    LOGIN_PATH.test(request.path) ||
    request.query.some(([name]) => TOKEN_PARAMETER.test(name) && !/page|next/i.test(name))
  )
}

/** The likeliest session cookie among those sent. A load balancer's cookie is set by a login too, but not only there. */
export function sessionCookieOf(
  sent: ReadonlyMap<string, number>,
  issued: IssuedCookies,
): string | undefined {
  const standing = (name: string): number => {
    const { byLogin = 0, elsewhere = 0 } = issued.get(name) ?? {}
    if (byLogin === 0) return 0
    return isNamedLikeSession(name)
      ? 2
      : byLogin < elsewhere / MAX_RENEWALS
        ? 0
        : byLogin / (byLogin + elsewhere)
  }
  return [...sent.keys()]
    .filter((name) => standing(name) > 0)
    .sort()
    .sort((a, b) => standing(b) - standing(a) || sent.get(b)! - sent.get(a)!)[0]
}
