// Values that are secret because of what stands around them.
import type { Exchange } from '../exchange'
import { decodePercent } from './encodings'
import { isDate, isRandomValue, isUuid } from './formats'
import { holdsSecrets, isIdName, isLabelName, isSecretName, nameTest } from './names'
import type { Scope, Walk } from './walk'

const isStoreSegment = nameTest(/^(?:\w+ )?(?:secrets?|credentials|passwords)$/)
const isIssuerSegment = nameTest(
  /(?:^| )(?:tokens?|(?:api|app|application|access) ?keys?|password|t?otp|mfa|2fa)$/,
)
const isPayloadName = nameTest(/^(?:|data|string data|(?:\w+ )?values?|content|payload|text|plaintext|body)$/)
/** Under these a UUID is a key, and not an id. */
const isKeyName = nameTest(/(?:^| )(?:key|code|ticket|session|value|nonce|seed)$/)
const isChangeName = nameTest(/^(?:old|new|current|confirm|confirmation|repeat)$/)

/** For the body of the request, or of the response. */
export function scopeOf({ request, response }: Exchange, isResponse: boolean, isLive: boolean): Scope {
  if (isResponse && response.status >= 400) return undefined
  const segments = /secret|cred|pass|token|key|otp|fa\b/i.test(request.path)
    ? request.path
        .split('/')
        .filter(Boolean)
        .map((segment) => decodePercent(segment))
    : []
  const last = segments.slice(-2)
  if (last.some(isStoreSegment)) return 'store'
  if (segments.some(isStoreSegment)) return 'below store'
  if (last.some(isIssuerSegment)) return 'issuer'
  return isLive && isResponse && /^(?:POST|PUT|PATCH)$/.test(request.method) ? 'write' : undefined
}

/** Whether all is secret that an object or array of this name holds. */
export function isContainer(walk: Walk, name: string): boolean {
  if (walk.isNamedSecret(name) || holdsSecrets(name)) return true
  return walk.scope === 'below store' && name !== '' && isPayloadName(name)
}

/** The mask of a string that its context makes a secret, or nothing. */
export function maskByContext(
  walk: Walk,
  value: string,
  name: string,
  isContained: boolean,
): string | undefined {
  const { scope } = walk
  if (!isContained && !scope) return undefined
  if (isLabel(name, value) || isDate(value)) return undefined
  const isNamed = scope !== undefined && scope !== 'write'
  if (isNamed && (isPayloadName(name) || isChangeName(name)))
    return walk.hide(value, name, 'secret', scope === 'store' && name !== '' ? 'sure' : 'likely')
  if (isContained || scope === 'store') return walk.hide(value, name, 'secret', 'likely')
  if (isIdName(name) || !isRandomValue(value) || (isUuid(value) && !isKeyName(name))) return undefined
  if (isNamed) return walk.hide(value, name, 'token')
  return walk.wasSent(value) ? undefined : walk.hide(value, name, 'new value', 'handed out')
}

/** `DATABASE_URL` and `webhook_url` are named like a secret's own link, but among secrets they are one. */
function isLabel(name: string, value: string): boolean {
  if (!isLabelName(name) || /^[A-Z\d]+_[A-Z\d_]+$|[Hh]ook.?[Uu]rl$/.test(name)) return false
  return !/^(?!https?:)[a-z][\w+]*:\/\//.test(value)
}

/** Steps to which a link from an e-mail leads. */
const isLinkStep = nameTest(
  /(?:^| )(?:reset|verify|verification|confirm|confirmation|activate|unsubscribe|magic ?link|invite)(?: password| email)?$/,
)

/** As in `/reset/kQ3…` and `/token/kQ3…`. After a plural stands an id. */
export function isSecretSegment(segment: string, before: string): boolean {
  if (!isRandomValue(segment) && !isUuid(segment)) return false
  return (
    isLinkStep(before) ||
    (isSecretName(before) && !before.endsWith('s') && !isUuid(segment) && !/auth/i.test(before))
  )
}
