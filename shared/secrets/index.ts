// The one opinion on what is secret. `Masker` follows values through a whole recording. The functions here
// judge one thing by itself, by names, formats and context.
import type { Body, Exchange } from '../exchange'
import * as bodies from './bodies'
import * as headers from './headers'
import { Masker } from './masker'
import * as texts from './text'
import * as values from './values'
import { Walk } from './walk'

export { isCredentialLabel, isKeyShaped, mayBeCredential } from './doubt'
export { holdsSecretValue, isRandomValue, looksRandom, MASK, MASKED_JWT, maskSecretValues } from './formats'
export { schemeOf } from './headers'
export { createKnownSecrets, mergeKnownSecrets, TOO_MANY_SECRETS, type KnownSecrets } from './known'
export { learnSecrets } from './learn'
export { Masker, type MaskerOptions } from './masker'
export { isDeclaredKey, isKnownScheme, isSecretHeader, isSecretName, isSecretParameter } from './names'
export { describeMasking } from './report'
export type { MaskedValues, MaskingReport, SecretKind, SecretPlace, SuspectValues } from './report'
export type { Field, Replacer } from './walk'

/** A copy without the secrets that this one exchange gives away. Names, types and structure stay. */
export function maskExchange(exchange: Exchange): Exchange {
  return new Masker().mask(exchange)
}

export function maskHeader(name: string, value: string): string {
  return headers.maskHeader(new Walk(), name, value)
}

/** The decoded value of a query or form parameter. */
export function maskParameter(name: string, value: string): string {
  return values.maskParameter(new Walk(), name, value)
}

/** Free text or a URL. */
export function maskText(text: string): string {
  return texts.maskText(new Walk(), text)
}

/** A copy of a parsed value, such as an example. `name` is the field or parameter that holds it. */
export function maskValue<Value>(value: Value, name: string = ''): Value {
  return values.maskValue(new Walk(), value, name)
}

export function maskBody(body: Body, contentType?: string): Body {
  return bodies.maskBody(new Walk(), body, contentType)
}
