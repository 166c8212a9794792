// The messages of a recorded WebSocket, as questions with their replies.
import type { WebSocketFrame } from '../../../shared/exchange'
import { MASK } from '../../../shared/secrets'
import { entryOf } from '../../inference/collections'
import { isKindField } from '../../inference/vocabulary'
import {
  carryOver,
  differencesOf,
  distanceOf,
  echoesOf,
  isChange,
  isCorrelationId,
  type Difference,
} from './differences'
import { jsonFields, type Field, type JsonField } from './fields'

export interface Message {
  /** Of a binary message, each character stands for a byte. */
  text: string
  isBinary: boolean
}

export interface Reply extends Message {
  /** Since the message before it. */
  gapMs: number
}

export interface Question {
  fields: Field[]
  replies: Reply[]
}

export interface Conversation {
  /** What the server sent before the client spoke. */
  greeting: Reply[]
  questions: Question[]
}

const VERB_NAME = /^(?:method|action|op|cmd|command|(?:msg|message)_?type)$/i
/** The outermost fields say what a message is. Deeper ones are its data. */
const DEEPEST_VERB = 2

/** A reply belongs to the latest question whose id it repeats, or else to the last one before it. */
export function conversationOf(frames: readonly WebSocketFrame[]): Conversation {
  const conversation: Conversation = { greeting: [], questions: [] }
  const askers = new Map<string, { id: Field; question: Question; uses: number }>()
  let previous: number | undefined
  for (const { direction, body, time } of frames) {
    const text = body.encoding ? Buffer.from(body.text ?? '', 'base64').toString('latin1') : (body.text ?? '')
    const message = { text, isBinary: body.encoding !== undefined }
    const gapMs = time && previous ? time - previous : 0
    previous = time
    if (direction === 'sent') {
      const question: Question = { fields: messageFields(message), replies: [] }
      conversation.questions.push(question)
      for (const id of question.fields.filter(isCorrelationId)) {
        const asker = entryOf(askers, `${id.path} ${id.value}`, () => ({ id, question, uses: 0 }))
        // An id that every message has, such as that of the session, ties nothing.
        if (++asker.uses === 1) askers.set(id.value, asker)
      }
      continue
    }
    const fields = embeddedFields(message)
    const asker = fields
      .map(({ value }) => askers.get(value))
      .find((each) => each?.uses === 1 && echoesOf(each.id, fields).length > 0)
    const owner = asker?.question ?? conversation.questions.at(-1)
    ;(owner?.replies ?? conversation.greeting).push({ ...message, gapMs })
  }
  return conversation
}

/** The question that fits a message best, the earlier among equals. One of another kind never fits. */
export function bestQuestion(
  questions: readonly Question[],
  message: Message,
): { question: Question; differences: Difference[] } | undefined {
  const fields = messageFields(message)
  let best: { question: Question; differences: Difference[]; distance: number } | undefined
  for (const question of questions) {
    const differences = differencesOf(question.fields, fields)
    const shared = fields.length - differences.filter(({ recorded }) => recorded === undefined).length
    if ((shared <= 0 && differences.length > 0) || differences.some(isOfKind)) continue
    const distance = distanceOf(differences.filter((each) => !isIncidental(each)))
    if (!best || distance < best.distance) best = { question, differences, distance }
    if (distance === 0) break
  }
  if (!best) return undefined
  // What was masked fits anything, but a reply that repeats it must have the client's own value.
  const masked = best.question.fields.filter(({ value }) => value.includes(MASK))
  const unmasked = masked.map(({ path, name, value }) => ({
    path,
    name,
    recorded: value,
    live: fields.find((field) => field.path === path)?.value,
  }))
  return { question: best.question, differences: [...best.differences, ...unmasked] }
}

/** An id, a credential or a time of day, which may differ between any two messages. */
export function isIncidental(difference: Difference): boolean {
  if (difference.recorded?.includes(MASK)) return true
  if (!isChange(difference)) return false
  const { name, recorded: value } = difference
  return (
    isCorrelationId({ name, value }) ||
    /^(?:\d{4}-\d\d-\d\dT[\d:.+Z-]+|1\d{9}(?:\d{3})?(?:\.\d+)?)$/.test(value)
  )
}

/** A reply with the ids and other values of the live question. */
export function replyTo({ text, isBinary }: Message, differences: readonly Difference[]): string {
  const start = jsonStart({ text, isBinary })
  // A binary message may state the lengths of its parts, so only values of the same length can be exchanged.
  const usable = differences.filter(({ recorded, live }) => !isBinary || recorded?.length === live?.length)
  return start < 0 ? text : carryOver(text, usable, start)
}

function isOfKind({ name, path, recorded = '', live = '' }: Difference): boolean {
  // In a list such as `["join", {}]`, a word says what is meant.
  if (/^\[\d\]$/.test(name)) return !/\d/.test(recorded + live)
  return (isKindField(name) || VERB_NAME.test(name)) && path.split('.').length <= DEEPEST_VERB
}

/** A message without JSON is one value, which must be the same unless it is binary. */
function messageFields(message: Message): Field[] {
  if (jsonStart(message) >= 0) return embeddedFields(message)
  return [{ path: 'the message', name: message.isBinary ? '' : 'type', value: message.text }]
}

function embeddedFields(message: Message): JsonField[] {
  const start = jsonStart(message)
  return start < 0 ? [] : jsonFields(message.text, start)
}

/** Protocols put a code or a binary head before their JSON. */
function jsonStart({ text, isBinary }: Message): number {
  return text.search(isBinary ? /\{"\w/ : /\{\s*"|\[\s*(?:["{[\d]|null)/)
}
