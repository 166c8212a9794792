import type { Body, WebSocketFrame } from '../../../shared/exchange'
import { fieldsOf, listOf, optionalAmount, textOf, type Fields } from '../lenient-fields'

export const TEXT_OPCODE = 1
export const BINARY_OPCODE = 2

/** Chrome counts seconds and Playwright milliseconds. As seconds, this would be after the year 5000. */
const MILLISECONDS_FROM = 1e11

export function readFrames(entry: Fields): WebSocketFrame[] | undefined {
  const frames = listOf(entry._webSocketMessages).map((message): WebSocketFrame => {
    const { type, time, opcode, data } = fieldsOf(message)
    const amount = optionalAmount(time)
    return {
      direction: type === 'send' ? 'sent' : 'received',
      time: amount && Math.round(amount * (amount < MILLISECONDS_FROM ? 1e6 : 1e3)) / 1e3,
      body: opcode === BINARY_OPCODE ? { text: textOf(data), encoding: 'base64' } : { text: textOf(data) },
    }
  })
  return frames.length > 0 ? frames : undefined
}

/** The stream of server-sent events, for exporters that list the events in place of the body. */
export function eventStreamBody(entry: Fields): Body | undefined {
  const events = listOf(entry._eventSourceMessages).map((message) => {
    const { eventName, eventId, data } = fieldsOf(message)
    const name = eventName && eventName !== 'message' ? `event: ${textOf(eventName)}\n` : ''
    const id = eventId ? `id: ${textOf(eventId)}\n` : ''
    return `${name}${id}${textOf(data).replace(/^/gm, 'data: ')}\n\n`
  })
  return events.length > 0 ? { text: events.join('') } : undefined
}
