// The shapes of a WebSocket's messages, by direction and kind.
import type { MessageFormat } from '../../../shared/endpoints'
import type { Exchange } from '../../../shared/exchange'
import { bodiesOf, shapeOf, type Calls } from './calls'
import { MessageReader, type Message } from './message-kinds'
import { NO_CONTEXT, observe, OPAQUE_TEXT } from './observer'
import { WrittenNumbers } from './written-numbers'

/** A tuple is kept as an object with these keys, so that each place has a shape of its own. Later places are not kept. */
export const TUPLE_KEYS = ['first', 'second', 'third', 'fourth', 'fifth', 'sixth', 'seventh', 'eighth']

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

/** No name says what a bare text in a list is, and it may be a password or a keystroke. So none is kept. */
function valueToKeep({ format, value = OPAQUE_TEXT }: Message): unknown {
  if (!Array.isArray(value)) return value
  const opaque = (item: unknown, depth: number = 0): unknown =>
    typeof item === 'string'
      ? OPAQUE_TEXT
      : Array.isArray(item) && depth < TUPLE_KEYS.length
        ? item.map((inner) => opaque(inner, depth + 1))
        : item
  const items = opaque(value) as unknown[]
  if (!isTuple(format)) return items
  return Object.fromEntries(items.slice(0, TUPLE_KEYS.length).map((item, index) => [TUPLE_KEYS[index], item]))
}
