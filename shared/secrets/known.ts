// The values that have proved to be secrets. They are held in memory only, and never stored.
import { formatCount } from '../format'
import { ownCopy } from '../memoize'
import { decodeBase64Text, decodePercent } from './encodings'
import { isDate, isRandomValue, isUuid, isWords, MASK } from './formats'
import type { SecretKind } from './report'

export const MAX_FOLLOWED_VALUES = 100_000
export const MAX_FOLLOWED_CHARACTERS = 20_000_000
/** Of a longer value, the start is followed. */
export const MAX_FOLLOWED_LENGTH = 2048
export const MIN_FOLLOWED_LENGTH = 6
/** Cookies that change with every response must leave room for a password that comes late. */
const SHARE_FOR_LIKELY = 0.8

/** Plain data, so that it can be posted between threads. */
export interface KnownSecrets {
  /** Names that the user has added. */
  names: string[]
  /** Looked for everywhere else. It only grows. */
  followed: Set<string>
  /** What each followed value was first known as. */
  kinds: Map<string, SecretKind>
  /** Handed out, and perhaps only ids. Followed as weak values are. */
  handedOut: Set<string>
  /** Secret where they stood, but too ordinary to look for. No example may be one of them. */
  placed: Set<string>
  /** A password that is also a user's name is not followed: that would only give it away. */
  userNames: Set<string>
  characters: number
  /** Some value found no room. */
  isFull: boolean
}

/** A `sure` secret was used or named as one. A `likely` one only stood among secrets, or in a cookie. */
export type Certainty = 'sure' | 'likely' | 'handed out'

export function createKnownSecrets(names: readonly string[] = []): KnownSecrets {
  const [followed, handedOut, placed, userNames] = Array.from({ length: 4 }, () => new Set<string>())
  return {
    names: [...names],
    followed: followed!,
    kinds: new Map(),
    handedOut: handedOut!,
    placed: placed!,
    userNames: userNames!,
    characters: 0,
    isFull: false,
  }
}

export function mergeKnownSecrets(into: KnownSecrets, from: KnownSecrets): void {
  into.names = [...new Set([...into.names, ...from.names])]
  for (const set of ['followed', 'handedOut', 'placed', 'userNames'] as const)
    for (const value of from[set]) add(into, into[set], value, set === 'followed' ? 1 : SHARE_FOR_LIKELY)
  for (const [value, kind] of from.kinds)
    if (into.followed.has(value) && !into.kinds.has(value)) into.kinds.set(value, kind)
  into.isFull ||= from.isFull
}

export const TOO_MANY_SECRETS = `The traffic holds more secrets than can be followed (${formatCount(MAX_FOLLOWED_VALUES)} values, or ${formatCount(MAX_FOLLOWED_CHARACTERS)} characters). The rest are masked only where their name, place or format gives them away.`

/** What people write in place of a secret, and passwords that are everyday words of APIs. */
const NO_SECRET =
  /^(?:\{\{.*\}\}|\$\{.*\}|<.*>|\[\w*\]|(.)\1*|.*\*{3}.*|password|passwd|secret|string|default|example|testing|bearer|undefined|unknown|required|optional|enabled|disabled|include|same-origin|hidden|masked|filtered|deleted|expired|invalid|missing|private|public|administrator)$/i

/** Notes a secret, and the secrets inside it. */
export function addSecret(known: KnownSecrets, whole: string, certainty: Certainty, kind: SecretKind): void {
  const value = whole.trim().slice(0, MAX_FOLLOWED_LENGTH)
  if (value === '' || known.followed.has(value) || value.includes(MASK)) return
  if (certainty === 'handed out') return add(known, known.handedOut, value, SHARE_FOR_LIKELY)
  const isFollowed =
    value.length >= MIN_FOLLOWED_LENGTH &&
    !NO_SECRET.test(value) &&
    !isDate(value) &&
    (certainty === 'sure' || mayBePassword(value))
  if (!isFollowed) return add(known, known.placed, value, SHARE_FOR_LIKELY)
  add(known, known.followed, value, certainty === 'sure' ? 1 : SHARE_FOR_LIKELY)
  if (!known.followed.has(value)) return
  known.kinds.set(ownCopy(value), kind)
  for (const part of partsOf(known, value)) addSecret(known, part, certainty, kind)
}

export function addUserName(known: KnownSecrets, name: string): void {
  if (name.length >= MIN_FOLLOWED_LENGTH && name.length <= 32 && !isRandomValue(name))
    add(known, known.userNames, name, 0.1)
}

/** A word, a number or a short text, which may well stand elsewhere by chance. */
export function isWeak(value: string): boolean {
  return value.length < 8 || /^\d{1,11}$/.test(value) || (value.length < 16 && isWords(value))
}

function mayBePassword(value: string): boolean {
  if (isUuid(value) || /\s|:\/\/|^\/|@.*\.[a-z]+$/.test(value)) return false
  return isRandomValue(value) || (value.length >= 8 && /[a-z]/i.test(value) && /[\d!#$%&*?@^]/.test(value))
}

/** The secrets inside a value, and the groups of four in which a one-time seed is shown to people. */
function partsOf(known: KnownSecrets, value: string): string[] {
  if (/^[A-Z2-7]{16,64}$/.test(value) && decodeBase64Text(value) === undefined)
    return [value.match(/.{1,4}/g)!.join(' ')]
  const inner = /^(?:(?:Bearer|Basic|Token) +(.+)|"(.+)")$/i.exec(value)?.slice(1).find(Boolean)
  if (inner) return [inner]
  const decoded = decodePercent(value)
  if (decoded !== value) return [decoded]
  const text = value.length >= 8 ? decodeBase64Text(value) : undefined
  if (text === undefined) {
    // As in `17|kQ3…` and `key-id:kQ3…`.
    const last = value.slice(Math.max(value.lastIndexOf('|'), value.lastIndexOf(':')) + 1)
    return last !== value && isRandomValue(last) ? [last] : []
  }
  const [, user, password] = /^([^:{]*):(.*)$/.exec(text) ?? []
  if (user === undefined || password === undefined) return [text]
  // Many APIs take their key as the user's name, with no password or a fixed one.
  if (password.length <= 1 || isRandomValue(user)) return isWords(password) ? [user] : [user, password]
  addUserName(known, user)
  return [password]
}

function add(known: KnownSecrets, values: Set<string>, value: string, share: number): void {
  if (values.has(value)) return
  const isFollowed = values === known.followed
  if (
    values.size >= MAX_FOLLOWED_VALUES * share ||
    known.characters + value.length > MAX_FOLLOWED_CHARACTERS * (isFollowed ? share : SHARE_FOR_LIKELY)
  ) {
    known.isFull ||= values !== known.userNames
    return
  }
  values.add(ownCopy(value))
  known.characters += value.length
}
