import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { headerValue } from '../../../shared/exchange'
import { bodyKindOf } from '../../inference/summary/bodies'
import type { Mock } from '../../openapi/mock/respond'
import type { Answer, Log } from '../../openapi/mock/server'
import { spreadOf } from './best-fit'
import { carryOver, isChange } from './differences'
import { isNavigation, type LiveRequest } from './live-request'
import { Matcher, pathDifferences, type Match } from './matcher'
import { Origins } from './origins'
import { withOwnAddress, withPathValues, type Sample } from './path-echoes'
import { partOf, rangeIn } from './ranges'
import { eventStream, LARGEST_HELD, recordedBody, recordedHeaders, recordedPart } from './recorded-response'
import type { Details, Recording } from './recording'
import { targetOf } from './request-fields'
import { Story } from './story'
import { replayWebSocket } from './websocket'

/** An answer that took this long was a long poll. Given at once, its repeats would make the client spin. */
const LONG_POLL_MS = 10_000
const LONGEST_WAIT_MS = 30_000
const MAX_SAMPLES = 8

/** Answers requests from a recording. */
export class Replay {
  readonly origins: Origins
  readonly story: Story
  readonly #matcher: Matcher

  constructor(readonly recording: Recording) {
    this.origins = new Origins(recording)
    this.story = new Story(recording)
    this.#matcher = new Matcher(recording, this.origins, this.story)
  }

  /** With `onlySame`, it answers only a request that was recorded, with all of its response. */
  async answer(
    live: LiveRequest,
    mock: Mock,
    onlySame: boolean,
    signal: AbortSignal,
  ): Promise<Answer | undefined> {
    if (isNavigation(live)) this.story.reload()
    const match = this.#matcher.match(live, mock, onlySame)
    if (!match) return undefined
    const { turn, source, reason, isRepeat, siblings } = match
    const { method, status, origin, mediaType, lacksBody, isNoise, isWrite } = this.recording.traits(turn)
    if (lacksBody && onlySame) return undefined
    const details = this.recording.details(turn)
    const ownAddress = (text: string): string =>
      siblings ? withOwnAddress(text, this.recording.path(turn), live.request.path) : text
    const rewrite = (text: string): string => this.origins.rewrite(ownAddress(text), live.ownHost)
    const headers = recordedHeaders(details, live.ownHost, (name, value) =>
      name === 'location'
        ? this.origins.rewriteLocation(ownAddress(value), origin, live.ownHost)
        : rewrite(value),
    )
    const { range } = live.headers
    const part = status === 206 && rangeIn(details.fields) !== range ? partOf(details, range) : undefined
    if (part && details.body !== undefined) {
      const others = headers.filter(([name]) => !/^content-range$/i.test(name))
      return {
        status: part.contentRange ? 206 : 200,
        headers: part.contentRange ? [...others, ['content-range', part.contentRange]] : others,
        body: recordedPart(this.recording, details.body, part),
        source,
        reason,
        seq: details.seq,
      }
    }
    const isJson = ['json', 'lines'].includes(bodyKindOf(mediaType))
    let body: Answer['body'] = recordedBody(this.recording, details, (text, isWhole) =>
      rewrite(isJson && isWhole ? this.#withLiveValues(text, match, live, mock) : text),
    )
    if (mediaType === 'text/event-stream' && (!body || Buffer.isBuffer(body)))
      body = this.#events(String(body ?? ''), details, match, live, signal)
    else if (isRepeat && !isNoise && !isWrite && details.durationMs >= LONG_POLL_MS)
      await sleep(Math.min(details.durationMs, LONGEST_WAIT_MS), undefined, { signal })
    const statedLength = method === 'HEAD' ? headerValue(details.headers, 'content-length') : undefined
    const length = Buffer.isBuffer(body) ? String(body.length) : statedLength?.match(/^\d+$/)?.[0]
    if (length) headers.push(['content-length', length])
    const warning = lacksBody
      ? `The recording ${body ? 'has only the start of' : 'lacks'} this body.`
      : undefined
    return { status, headers, body, source, reason, seq: details.seq, warning }
  }

  /** False if it leaves the socket alone. */
  openWebSocket(
    message: IncomingMessage,
    socket: Duplex,
    live: LiveRequest,
    mock: Mock,
    onlySame: boolean,
    log: Log,
  ): boolean {
    const { recording } = this
    const match = this.#matcher.match(live, mock, onlySame, 'WS')
    if (!match) return false
    const others = recording
      .turnsAt(targetOf('WS', recording.path(match.turn)))
      .filter((turn) => turn !== match.turn)
    const rewrite = (text: string): string => this.origins.rewrite(text, live.ownHost)
    replayWebSocket(message, socket, { recording, match, others, rewrite, log })
    return true
  }

  #withLiveValues(
    text: string,
    { turn, differences, siblings }: Match,
    live: LiveRequest,
    mock: Mock,
  ): string {
    const changes = siblings ? pathDifferences(this.recording, turn, live, mock).filter(isChange) : []
    if (changes.length === 0) return carryOver(text, differences)
    const { method, path } = live.request
    const last = /\{\+?([^{}]+)\}\/?$/.exec(mock.match(method, path)!.operation.template)?.[1]
    const samples = spreadOf(siblings!, MAX_SAMPLES).flatMap((sibling): Sample[] => {
      const { body } = this.recording.details(sibling)
      if (body === undefined || this.recording.file.lengthAt(body) > LARGEST_HELD) return []
      const { pathValues } = mock.match(method, this.recording.path(sibling))!
      return [{ pathValues, read: () => this.recording.file.read(body).toString() }]
    })
    return carryOver(withPathValues(text, changes, samples, last), differences)
  }

  #events(
    text: string,
    details: Details,
    { isRepeat }: Match,
    { request, headers }: LiveRequest,
    signal: AbortSignal,
  ): AsyncIterable<string> {
    // A browser connects again whenever a stream ends, and must not get the same events twice.
    const isReconnection = isRepeat && request.method === 'GET' && headers['sec-fetch-dest'] !== undefined
    const lastEventId = headers['last-event-id']?.toString()
    const staysOpen = request.method !== 'HEAD' && (details.isCutOff || isReconnection)
    return eventStream(isReconnection && !lastEventId ? '' : text, details, {
      lastEventId,
      staysOpen,
      signal,
    })
  }
}
