// What kind a WebSocket message is. Each connection is read by itself, so that summaries merge in any order.
import type { MessageFormat } from '../../../shared/endpoints'
import { isObject } from '../../../shared/exact-json'
import type { WebSocketFrame } from '../../../shared/exchange'
import { mayBeCredential } from '../../../shared/secrets'
import { spellingOf } from './spelling'

export interface Message {
  format: MessageFormat
  /** Empty where nothing names it. `*` stands for a part that is data, as in `status/*`. */
  kind: string
  /** Where the kind is written, with dots between keys. Empty if it is not written in the message. */
  discriminator: string
  /** The parsed JSON, if there is any. */
  value?: unknown
}

/** The most telling first. */
const KIND_FIELDS =
  `msg_type msgType message_type messageType type _type __typename event event_type eventType
  event_name eventName method action command cmd kind t e op opcode`.split(/\s+/)
const NUMBERED_KIND = /^(?:op|opcode|cmd|\w*type)$/i
const inside = (holders: string[]): string[][] =>
  holders.flatMap((holder) => KIND_FIELDS.filter((key) => key.length > 3).map((key) => [holder, key]))
/** An envelope's header speaks for the whole message. A field in its payload counts only for want of any other. */
const DISCRIMINATORS = [
  ...inside(['header', 'headers']),
  ...KIND_FIELDS.map((key) => [key]),
  ['topic'],
  ...inside(['meta', 'metadata', 'message', 'payload', 'data', 'body']),
]

const KIND = /^[A-Za-z_$][\w$.:/-]{0,79}$/
const HEARTBEAT = /^(?:ping|pong|heartbeat|keep-?alive)$/i
/** The packet's type, any count of attachments, a namespace, an id to acknowledge, and JSON. */
const SOCKET_IO = /^(4[0-6]|[0-6])(?:\d+-)?(\/[^,]*,)?(\d*)([[{][^]*|probe)?$/
const PACKETS: Record<string, string> = {
  0: 'open',
  1: 'close',
  2: 'ping',
  3: 'pong',
  5: 'upgrade',
  6: 'noop',
  40: 'connect',
  41: 'disconnect',
  44: 'connect_error',
}

/** Reads the frames of one connection, in order. It remembers the calls, since a reply does not say what it answers. */
export class MessageReader {
  readonly #calls = new Map<string, string>()

  /** Without `isSocketIo`, only an event is known for one of Socket.IO's packets. */
  constructor(private readonly isSocketIo: boolean) {}

  /** Nothing for a frame whose content was not kept, and several for a batch. */
  read({ direction, body: { text, encoding, truncated } }: WebSocketFrame): Message[] {
    if (text === undefined || (truncated && !encoding)) return []
    const content = encoding ? Buffer.from(text, 'base64').toString() : text
    const value = parsed(content)
    if (value !== undefined) return this.#json(value, direction)
    if (encoding) return [unnamed('binary')]
    const heartbeat = HEARTBEAT.test(text) ? text : ''
    return [this.#socketIo(text, direction) ?? { ...unnamed('text'), kind: heartbeat }]
  }

  #json(value: unknown, direction: string): Message[] {
    if (!Array.isArray(value)) return [this.#object(value, direction)]
    const items =
      value.length > 0 && value.every(isObject) ? value.map((item) => this.#object(item, direction)) : []
    if (items.length > 0 && items.every(({ kind }) => kind))
      return items.map((item) => ({ ...item, format: 'batch' }))
    // Phoenix channels put two references and a topic before the event.
    const index = value.length === 5 && isObject(value[4]) && !kindOf(value[0]) ? 3 : 0
    // A bare list of names has no kind.
    const isNames = value.length > 2 && value.every((item) => kindOf(item))
    const kind = isNames ? '' : kindOf(value[index])
    return [kind ? { format: 'tuple', kind, discriminator: String(index), value } : unnamed('json', value)]
  }

  #object(value: unknown, direction: string): Message {
    if (!isObject(value)) return unnamed('json', value)
    const outcome = 'error' in value && value.error !== null ? 'error' : 'result' in value ? 'result' : ''
    if (outcome && !('method' in value)) {
      const method = this.#answered(direction, value.id)
      if (method || 'jsonrpc' in value)
        return { ...unnamed('reply', value), kind: `${method} ${outcome}`.trim() }
    }
    for (const keys of DISCRIMINATORS) {
      const [first, key = first!] = keys
      const holder = keys.length === 1 ? value : value[first!]
      const kind = isObject(holder) ? kindOf(holder[key], key) : ''
      if (!kind) continue
      if (key === 'method') this.#called(direction, value.id, kind)
      return { format: 'json', kind, discriminator: keys.join('.'), value }
    }
    return unnamed('json', value)
  }

  #socketIo(text: string, direction: string): Message | undefined {
    const [, type = '', namespace = '', id, json = ''] = SOCKET_IO.exec(text) ?? []
    const value = parsed(json)
    if (/^4[25]$/.test(type) && Array.isArray(value)) {
      const kind = kindOf(value[0])
      if (id) this.#called(direction, namespace + id, kind)
      return { format: 'socket.io', kind, discriminator: '0', value }
    }
    if (/^4[36]$/.test(type) && Array.isArray(value))
      return {
        ...unnamed('socket.io', value),
        kind: `${this.#answered(direction, namespace + id)} ack`.trim(),
      }
    return this.isSocketIo && PACKETS[type] ? { ...unnamed('packet', value), kind: PACKETS[type] } : undefined
  }

  #called(direction: string, id: unknown, kind: string): void {
    if (id !== undefined) this.#calls.set(`${direction} ${JSON.stringify(id)}`, kind)
  }

  #answered(direction: string, id: unknown): string {
    return this.#calls.get(`${direction === 'sent' ? 'received' : 'sent'} ${JSON.stringify(id)}`) ?? ''
  }
}

function unnamed(format: MessageFormat, value?: unknown): Message {
  return { format, kind: '', discriminator: '', value }
}

/** A kind is kept even by a schema-only capture, so it must be a name that a programmer chose. */
function kindOf(value: unknown, key: string = ''): string {
  if (typeof value === 'number')
    return NUMBERED_KIND.test(key) && Number.isInteger(value) && value >= 0 && value < 1000
      ? String(value)
      : ''
  if (typeof value !== 'string' || !KIND.test(value)) return ''
  const parts = value.split(/([.:/])/)
  const isData = (part: string, index: number): boolean =>
    index % 2 === 0 && (spellingOf(part) === 'id' || /^\d/.test(part) || mayBeCredential(part, false))
  // What follows the start of a topic mostly says whose it is.
  const end = key === 'topic' && parts.length > 1 && !isData(parts[0]!, 0) ? 2 : parts.findIndex(isData)
  return end < 0 ? value : end === 0 ? '' : `${parts.slice(0, end).join('')}*`
}

function parsed(text: string): unknown {
  try {
    return /^\s*[[{]/.test(text) ? JSON.parse(text) : undefined
  } catch {
    return undefined
  }
}
