import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { WebSocketServer, type WebSocket } from 'ws'
import { headerValue } from '../../../shared/exchange'
import { plural } from '../../../shared/format'
import type { Log } from '../../openapi/mock/server'
import { MAX_BODY_BYTES } from '../../traffic/limits'
import {
  bestQuestion,
  conversationOf,
  isIncidental,
  replyTo,
  type Message,
  type Question,
  type Reply,
} from './conversation'
import { listDifferences, type Difference } from './differences'
import type { Match } from './matcher'
import type { Recording, Turn } from './recording'

export interface SocketScript {
  recording: Recording
  match: Match
  /** Other connections to the same path. A client with several may ask on any of them. */
  others: Turn[]
  rewrite(text: string): string
  log: Log
}

const LONGEST_GAP_MS = 1000
const MAX_OTHERS = 20
const OTHERS_BYTES = 8_000_000

/** Sends what the server said first, and then answers each message as the most like one was answered. */
export function replayWebSocket(request: IncomingMessage, socket: Duplex, script: SocketScript): void {
  const { recording, match, log } = script
  const details = recording.details(match.turn)
  const recorded = headerValue(details.headers, 'sec-websocket-protocol') ?? ''
  const server = new WebSocketServer({
    noServer: true,
    maxPayload: MAX_BODY_BYTES,
    // Some recordings lack the handshake, and a browser that has offered protocols demands one.
    handleProtocols: (offered) => (offered.has(recorded) ? recorded : ([...offered][0] ?? false)),
  })
  server.handleUpgrade(request, socket, Buffer.alloc(0), (client) => {
    const warning = details.frames === undefined ? 'The recording has no messages of it.' : undefined
    log({ status: 101, source: match.source, reason: match.reason, seq: details.seq, warning })
    converse(client, script, details.seq)
  })
}

function converse(
  client: WebSocket,
  { recording, match, others, rewrite, log }: SocketScript,
  seq: number,
): void {
  const { greeting, questions } = conversationOf(recording.frames(recording.details(match.turn)))
  const unasked = new Set(questions)
  let elsewhere: Question[] | undefined

  async function send(replies: readonly Reply[], differences: readonly Difference[]): Promise<void> {
    for (const reply of replies) {
      if (reply.gapMs >= 1) await sleep(Math.min(reply.gapMs, LONGEST_GAP_MS), undefined, { ref: false })
      if (client.readyState !== client.OPEN) return
      const text = replyTo(reply, [...match.differences.filter(isIncidental), ...differences])
      await new Promise((resolve) =>
        client.send(reply.isBinary ? Buffer.from(text, 'latin1') : rewrite(text), resolve),
      )
    }
  }

  function answer(message: Message): void {
    const found =
      bestQuestion([...unasked, ...[...questions].reverse()], message) ??
      bestQuestion((elsewhere ??= questionsOf(recording, others)), message)
    if (!found)
      return log({
        status: 101,
        source: 'none',
        reason: 'A message of a kind that was never recorded got no reply.',
        seq,
      })
    const { question, differences } = found
    unasked.delete(question)
    const real = differences.filter((each) => !isIncidental(each))
    const replies = plural(question.replies.length, 'reply', 'replies')
    const reason =
      real.length > 0
        ? `A message got the ${replies} of the nearest, which differs in ${listDifferences(real)}.`
        : `A recorded message got its ${replies}.`
    log({ status: 101, source: real.length > 0 ? 'nearest' : 'recording', reason, seq })
    void send(question.replies, differences)
  }

  client.on('error', () => client.terminate())
  client.on('message', (data: Buffer, isBinary) =>
    answer({ text: data.toString(isBinary ? 'latin1' : 'utf8'), isBinary }),
  )
  void send(greeting, [])
}

function questionsOf(recording: Recording, turns: Turn[]): Question[] {
  let room = OTHERS_BYTES
  return turns.slice(0, MAX_OTHERS).flatMap((turn) => {
    const details = recording.details(turn)
    room -= details.frames === undefined ? 0 : recording.file.lengthAt(details.frames)
    return room < 0 ? [] : conversationOf(recording.frames(details)).questions
  })
}
