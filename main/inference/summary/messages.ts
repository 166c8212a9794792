// The shapes of a WebSocket's messages, by direction and kind.
import type { MessageFormat } from '../../../shared/endpoints'
import type { Exchange } from '../../../shared/exchange'
import { memoize } from '../../../shared/memoize'
import { isSecretName } from '../../../shared/secrets'
import { wordsOf } from '../words'
import { bodiesOf, shapeOf, type Calls } from './calls'
import { MessageReader, type Message } from './message-kinds'
import { DEEPEST_NESTING, NO_CONTEXT, observe, OPAQUE_TEXT } from './observer'
import { WrittenNumbers } from './written-numbers'

/** A tuple is kept as an object with these keys, so that each place has a shape of its own. Later places are not kept. */
export const TUPLE_KEYS = ['first', 'second', 'third', 'fourth', 'fifth', 'sixth', 'seventh', 'eighth']

const PRIVATE_KIND =
  /\b(?:(?:log|sign) ?(?:in|on|up)|auth(?:enticat|ori[sz])\w+|identify|stdin|input|key ?(?:stroke|press|down|up)s?)\b/

export function isTuple(format: string): boolean {
  return format === 'tuple' || format === 'socket.io'
}

/** What a key of `Calls.messages` says. Each part comes from a fixed list, which bounds their number. */
export function readMessagesKey(key: string): {
  direction: string
  format: MessageFormat
  discriminator: string
} {
  const [direction = '', format, discriminator = ''] = key.split(' ')
  return { direction, format: format as MessageFormat, discriminator }
}

export function foldMessages(calls: Calls, { request, frames = [] }: Exchange): void {
  const reader = new MessageReader(request.query.some(([name]) => name === 'EIO'))
  for (const frame of frames) {
    const numbers = new WrittenNumbers(frame.body.text ?? '')
    for (const message of reader.read(frame)) {
      const { format, discriminator, kind } = message
      const bodies = bodiesOf((calls.messages ??= new Map()), `${frame.direction} ${format} ${discriminator}`)
      bodies.count++
      observe(shapeOf(bodies, kind), valueToKeep(message), NO_CONTEXT, numbers)
    }
  }
}

/** A message that signs in or carries keystrokes holds secrets under any name, such as `params`, `key` or `data`. */
const isPrivateKind = memoize((kind) => {
  const words = wordsOf(kind)
  return PRIVATE_KIND.test(words.join(' ')) || words.some((word) => isSecretName(word))
})

function valueToKeep({ format, kind, value = OPAQUE_TEXT }: Message): unknown {
  const kept = isPrivateKind(kind) ? withoutValues(value) : withoutBareTexts(value)
  if (!isTuple(format) || !Array.isArray(kept)) return kept
  return Object.fromEntries(kept.slice(0, TUPLE_KEYS.length).map((item, index) => [TUPLE_KEYS[index], item]))
}

/** No name says what a bare text in a list is, and it may be a password or a keystroke. So none is kept. */
function withoutBareTexts(value: unknown, depth: number = 0): unknown {
  if (typeof value === 'string') return OPAQUE_TEXT
  return Array.isArray(value) && depth < DEEPEST_NESTING
    ? value.map((item) => withoutBareTexts(item, depth + 1))
    : value
}

/** Only keys and types stay. */
function withoutValues(value: unknown, depth: number = 0): unknown {
  if (typeof value === 'string') return OPAQUE_TEXT
  if (typeof value === 'number') return Number.isInteger(value) ? 1 : 0.5
  if (typeof value !== 'object' || value === null || depth >= DEEPEST_NESTING) return value
  const inner = (item: unknown): unknown => withoutValues(item, depth + 1)
  if (Array.isArray(value)) return value.map(inner)
  return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, inner(field)]))
}
