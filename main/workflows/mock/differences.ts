// How a request or message differs from a recorded one, and how its own values get into the recorded answer.
import { isRandomValue, MASK, maskSecretValues } from '../../../shared/secrets'
import { isIdName } from '../../../shared/secrets/names'
import { forEachField, withValues, type Field, type JsonField } from './fields'

/** A side that lacks the field has no value. */
export interface Difference {
  path: string
  name: string
  recorded?: string
  live?: string
}

const CORRELATION_NAME = /^(?:seq(?:uence)?|nonce|cid|rid|tag|(?:in_?)?reply_?to|\[\d\])$/i
const MAX_NAMED = 3

/** A value that was masked in the recording fits any. */
export function differencesOf(recorded: readonly Field[], live: readonly Field[]): Difference[] {
  const left = new Map(recorded.map((field) => [field.path, field]))
  const differences: Difference[] = []
  for (const { path, name, value } of new Map(live.map((field) => [field.path, field])).values()) {
    const old = left.get(path)?.value
    left.delete(path)
    if (old !== value && !old?.includes(MASK)) differences.push({ path, name, recorded: old, live: value })
  }
  for (const { path, name, value } of left.values())
    if (!value.includes(MASK)) differences.push({ path, name, recorded: value })
  return differences
}

/** Another value asks for something else, while a field that one side lacks may only spell out a default. */
export function distanceOf(differences: readonly Difference[]): number {
  return differences.reduce((sum, each) => sum + (isChange(each) ? 3 : 2), 0)
}

export function isChange(difference: Difference): difference is Required<Difference> {
  return difference.recorded !== undefined && difference.live !== undefined
}

/** Such as `?page, title and 2 more`. */
export function listDifferences(differences: readonly Difference[]): string {
  const names = differences
    .slice(0, MAX_NAMED)
    .map(({ path }) => maskSecretValues(path).slice(0, 60) || 'the value')
  const rest = differences.length - names.length
  return `${names.join(', ')}${rest > 0 ? ` and ${rest} more` : ''}`
}

/** Whether a field may be what ties an answer to its question. */
export function isCorrelationId({ name, value }: Pick<Field, 'name' | 'value'>): boolean {
  return (
    isRandomValue(value) ||
    (CORRELATION_NAME.test(name) ? /\d/.test(value) : isIdName(name) && !/version/i.test(name))
  )
}

/** The fields of an answer that repeat one of its question: anywhere if the value is random, else the outermost by name. */
export function echoesOf(asked: Pick<Field, 'name' | 'value'>, answer: readonly JsonField[]): JsonField[] {
  const equal = answer.filter(({ value }) => value === asked.value)
  if (isRandomValue(asked.value)) return equal
  const named = equal.filter(({ name }) => name === asked.name)
  const isRenamed = ({ name, depth }: JsonField): boolean =>
    depth === 1 &&
    isCorrelationId(asked) &&
    /^(?:(?:in_?)?reply_?to|(?:request|req|correlation)_?(?:id|seq))$/i.test(name)
  const outermost = named.reduce((least, { depth }) => Math.min(least, depth), Infinity)
  return [...named.filter(({ depth }) => depth === outermost), ...equal.filter(isRenamed)]
}

/** Recorded JSON, with the live values where it repeated the recorded ones. `from` is where the JSON starts. */
export function carryOver(text: string, differences: readonly Difference[], from: number = 0): string {
  const changes = differences.filter(isChange)
  if (changes.length === 0) return text
  const byValue = new Map<string, JsonField[]>(changes.map(({ recorded }) => [recorded, []]))
  forEachField(text, (field) => byValue.get(field.value)?.push(field), from)
  const values = new Map<JsonField, string>()
  for (const { path, name, recorded, live } of changes) {
    // The items of a list are things of their own: a filter that they fit says nothing of how to change them.
    const echoes = echoesOf({ name, value: recorded }, byValue.get(recorded)!).filter(
      (field) => !/\[\d+\]\./.test(field.path) || path.includes('['),
    )
    const exact = echoes.filter((field) => field.path.endsWith(path) && path.includes('['))
    for (const field of exact.length > 0 ? exact : echoes) values.set(field, live)
  }
  return withValues(text, values)
}
