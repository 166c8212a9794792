// How the window reaches a running capture, whichever process it is in. What a schema-only capture
// holds in memory can leave it only this way.
import { randomBytes, timingSafeEqual } from 'node:crypto'
import { once } from 'node:events'
import { createServer, request as httpRequest, type IncomingMessage } from 'node:http'
import { json } from 'node:stream/consumers'
import type { Remedy } from '../../../shared/calls/capture'
import { settle, toWharfError, unwrap, type Outcome } from '../../../shared/errors'
import type { Exchange } from '../../../shared/exchange'
import type { PausedDecision, PausedExchange, PausedMessage } from '../../../shared/rules/paused'
import type { IdentifiedRule } from '../../../shared/rules/rule'
import { listen, LOOPBACK } from '../../base/listen'
import type { NovelExchange } from '../inspector/novelty-filter'
import type { CountedRule } from '../store/rules'

export interface ControlAddress {
  port: number
  token: string
}

/** The latest exchanges of a schema-only capture, masked. */
export interface Recent {
  exchanges: Exchange[]
  /** How many there have been, up to and including these. */
  count: number
  /** Also those of exchanges that are no longer held. Their `seq` counts from 1. */
  sightings: NovelExchange[]
}

export interface OpenExchange {
  id: number
  exchange: Exchange
}

export interface RuleControl {
  setRules(rules: IdentifiedRule[]): void
  /** The rules of a `--rules` file, and what is wrong with it. */
  fileRules(): { rules: CountedRule[]; file?: string; problem?: string }
  listPaused(): PausedExchange[]
  readPaused(id: string): PausedMessage
  resume(id: string, decision: PausedDecision): void
}

/** What a proxy with a password holds in memory only. */
export interface Credentials {
  password: string
  setupPath: string
}

export interface CaptureControl extends RuleControl {
  remedy(remedy: Remedy): Promise<void>
  credentials(): Promise<Credentials | undefined>
  pause(isPaused: boolean): Promise<void>
  stop(): Promise<void>
  recent(afterCount: number): Promise<Recent>
  /** Exchanges that have been under way for a while, masked and without their bodies. */
  listOpen(): Promise<OpenExchange[]>
  /** All that has passed so far, or null if it has ended. */
  readOpen(id: number): Promise<Exchange | null>
}

const TIMEOUT_MS = 120_000

export async function serveControl(
  control: CaptureControl,
): Promise<{ address: ControlAddress; close(): void }> {
  const token = randomBytes(24).toString('hex')
  const server = createServer(async (request, response) => {
    if (!holdsToken(request, token)) return void response.writeHead(403).end()
    const outcome = await settle(async () =>
      Reflect.get(control, request.url!.slice(1))(...((await json(request)) as unknown[])),
    )
    response.end(JSON.stringify(outcome))
  })
  return { address: { port: await listen(server, 0), token }, close: () => void server.close() }
}

export async function callCapture<Name extends keyof CaptureControl>(
  { port, token }: ControlAddress,
  name: Name,
  ...args: Parameters<CaptureControl[Name]>
): Promise<Awaited<ReturnType<CaptureControl[Name]>>> {
  const options = {
    host: LOOPBACK,
    port,
    method: 'POST',
    path: `/${name}`,
    headers: { authorization: token },
  }
  const request = httpRequest({ ...options, agent: false, signal: AbortSignal.timeout(TIMEOUT_MS) })
  try {
    const [response] = await once(request.on('error', () => {}).end(JSON.stringify(args)), 'response')
    return unwrap((await json(response)) as Outcome<never>)
  } catch (thrown) {
    throw toWharfError(thrown, 'The capture does not answer')
  }
}

function holdsToken({ headers }: IncomingMessage, token: string): boolean {
  const given = Buffer.from(headers.authorization ?? '')
  return given.length === token.length && timingSafeEqual(given, Buffer.from(token))
}
