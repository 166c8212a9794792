import { z } from 'zod'
import type { Conformance, FieldSchema } from '../conformance'
import type { Exchange } from '../exchange'
import { call } from './define'
import type { JobRef } from './jobs'
import { sessionRef } from './sessions'

/** What the list shows of an exchange. */
export interface TrafficRow {
  /** Unique within the session, and rising in the order of arrival. See also `memoryKindOf`. */
  seq: number
  method: string
  status: number
  host: string
  /** With the query. */
  path: string
  mediaType: string
  /** Bytes in the response body. */
  size?: number
  /** Milliseconds since the epoch. */
  startedAt?: number
  durationMs?: number
  /** The GraphQL operation or JSON-RPC method. */
  operation?: string
  /** Why it failed. Left out for a large exchange, which would have to be read whole. */
  error?: string
  /** The names of the proxy rules that touched it. */
  rules?: string
}

export interface TrafficPage {
  rows: TrafficRow[]
  matching: number
  total: number
  /** Present while a long search goes on: the share that is done, from 0 to 1. Ask again for more. */
  searched?: number
  /** Stored exchanges that `traffic:clear` has hidden. They are not in `total`. */
  cleared?: number
  /** Rows that match the filter, but that `hide` leaves out. They are in `total`. */
  hidden?: number
  /** Changes when rows leave the session, or come back. */
  removals?: number
}

/** What occurs in a session, most frequent first, for completing a filter. */
export type TrafficValues = Record<'status' | 'method' | 'host' | 'type', string[]>

export interface Lessons {
  /** By `seq`: what was first seen in that exchange, in short phrases. Most rows have no entry. */
  taught: Record<number, string[]>
  /** False while earlier exchanges are still being read. Ask again for more. */
  isComplete: boolean
}

export interface SavedFilter {
  name: string
  filter: string
}

export interface SentRequest {
  /** With its secrets. What was recorded is masked. */
  exchange: Exchange
  seq: number
}

export const pageRange = { offset: z.int().min(0), limit: z.int().min(1).max(1000) }

const filter = z.string().max(2000)
const trafficSort = z.object({
  by: z.enum(['method', 'status', 'host', 'path', 'type', 'size', 'time', 'start']),
  descending: z.boolean(),
})
/** What inference takes for noise: exchanges of these kinds, and all others of these hosts. */
const hiddenNoise = z.object({ kinds: z.array(z.string()).max(20), hosts: z.array(z.string()).max(10_000) })
/** Without `sort`, rows are in order of arrival. */
const trafficView = sessionRef.extend({ filter, sort: trafficSort.optional(), hide: hiddenNoise.optional() })
const valuePlace = z.object({
  side: z.enum(['request', 'response']),
  in: z.enum(['path', 'query', 'header', 'cookie', 'body', 'status']),
  path: z.array(z.union([z.string(), z.int()])),
})
const filterName = z.string().trim().min(1).max(100)
const body = z.object({ text: z.string().optional(), encoding: z.literal('base64').optional() })
const seqs = z.array(z.int())
/** How a session's list was left. */
const listState = z.object({
  filter,
  sort: trafficSort.optional(),
  /** Absent until the user has chosen. */
  hidesNoise: z.boolean().optional(),
  selected: seqs,
  cursor: z.int().optional(),
})

export type TrafficSort = z.infer<typeof trafficSort>
export type TrafficView = z.infer<typeof trafficView>
export type HiddenNoise = z.infer<typeof hiddenNoise>
export type ListState = z.infer<typeof listState>

export const trafficCalls = {
  /** With `fromEnd`, `offset` counts back from the last row, so that a page can follow new traffic. */
  'traffic:page': call(
    trafficView.extend({ ...pageRange, fromEnd: z.boolean().optional() }),
  ).returns<TrafficPage>(),
  /** The `seq` of each row from one position to another, for selecting them. */
  'traffic:seqs': call(trafficView.extend({ from: z.int().min(0), to: z.int().min(0) })).returns<number[]>(),
  /** A row's position, or null if it is not in the view. */
  'traffic:locate': call(trafficView.extend({ seq: z.int() })).returns<number | null>(),
  /** The `seq` and position of those of these rows that are in the view, as far as it has been searched. */
  'traffic:positions': call(trafficView.extend({ seqs })).returns<[seq: number, index: number][]>(),
  'traffic:exchange': call(sessionRef.extend({ seq: z.int() })).returns<Exchange>(),
  /** The exchange held against the session's spec. Null if that has no operation for it. */
  'traffic:conformance': call(sessionRef.extend({ seq: z.int() })).returns<Conformance | null>(),
  /** What the spec says of one value in the exchange, if anything. */
  'traffic:fieldSchema': call(
    sessionRef.extend({ seq: z.int(), place: valuePlace }),
  ).returns<FieldSchema | null>(),
  'traffic:lessons': call(sessionRef.extend({ seqs: z.array(z.int()).max(1000) })).returns<Lessons>(),
  'traffic:values': call(sessionRef).returns<TrafficValues>(),
  /** Empties the list until the app closes, or shows all again. Stored exchanges and the spec stay as they are. */
  'traffic:clear': call(sessionRef.extend({ isCleared: z.boolean() })).returns<void>(),
  /** Deletes every stored exchange of the session. */
  'traffic:removeAll': call(sessionRef).returns<void>(),
  /** Takes stored exchanges out of the session and its spec. Gives those that it took. */
  'traffic:delete': call(sessionRef.extend({ seqs })).returns<number[]>(),
  /** Undoes `traffic:delete`, for as long as the engine runs. Gives the exchanges that came back. */
  'traffic:restore': call(sessionRef.extend({ seqs })).returns<number[]>(),
  'traffic:listState': call(sessionRef).returns<ListState | null>(),
  'traffic:saveListState': call(sessionRef.extend({ state: listState })).returns<void>(),
  'traffic:filters': call(z.void()).returns<SavedFilter[]>(),
  'traffic:saveFilter': call(z.object({ name: filterName, filter })).returns<void>(),
  'traffic:deleteFilter': call(z.object({ name: filterName })).returns<void>(),
  /**
   * Sends one request and records it in the session. A failure of the network is the exchange's `error`.
   * Cancelling the job after the response has begun ends the exchange, and records what came.
   */
  'traffic:send': call(
    sessionRef.extend({
      method: z.string().max(100),
      url: z.string().max(100_000),
      headers: z.array(z.tuple([z.string(), z.string()]).readonly()).max(1000),
      body: body.optional(),
      /** To send on a WebSocket, which a `ws://` or `wss://` address or an `Upgrade` header asks for. */
      messages: z.array(body).optional(),
      /** A response that has begun is not cut after a minute: the caller will stop it. */
      isWatched: z.boolean().optional(),
      /** Accepts any certificate. Otherwise the session's capture settings decide. */
      insecure: z.boolean().optional(),
    }),
  ).returns<JobRef<SentRequest>>(),
}

export interface TrafficEvents {
  /** The response to `traffic:send` goes on, and its row, which is under way, has changed. */
  'traffic:sending': { sessionId: string; jobId: string; seq: number }
}
