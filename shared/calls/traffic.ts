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
  /** Why it failed. Left out for a large exchange, which would have to be read whole. */
  error?: string
}

export interface TrafficPage {
  rows: TrafficRow[]
  matching: number
  total: number
  /** Present while a long search goes on: the share that is done, from 0 to 1. Ask again for more. */
  searched?: number
  /** Stored exchanges that `traffic:clear` has hidden. They are not in `total`. */
  cleared?: number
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
/** Without `sort`, rows are in order of arrival. */
const trafficView = sessionRef.extend({ filter, sort: trafficSort.optional() })
const valuePlace = z.object({
  side: z.enum(['request', 'response']),
  in: z.enum(['path', 'query', 'header', 'cookie', 'body', 'status']),
  path: z.array(z.union([z.string(), z.int()])),
})
const filterName = z.string().trim().min(1).max(100)

export type TrafficSort = z.infer<typeof trafficSort>
export type TrafficView = z.infer<typeof trafficView>

export const trafficCalls = {
  /** With `fromEnd`, `offset` counts back from the last row, so that a page can follow new traffic. */
  'traffic:page': call(
    trafficView.extend({ ...pageRange, fromEnd: z.boolean().optional() }),
  ).returns<TrafficPage>(),
  /** The `seq` of each row from one position to another, for selecting them. */
  'traffic:seqs': call(trafficView.extend({ from: z.int().min(0), to: z.int().min(0) })).returns<number[]>(),
  /** A row's position, or null if it is not in the view. */
  'traffic:locate': call(trafficView.extend({ seq: z.int() })).returns<number | null>(),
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
  'traffic:filters': call(z.void()).returns<SavedFilter[]>(),
  'traffic:saveFilter': call(z.object({ name: filterName, filter })).returns<void>(),
  'traffic:deleteFilter': call(z.object({ name: filterName })).returns<void>(),
  /** Sends one request and records it in the session. A failure of the network is the exchange's `error`. */
  'traffic:send': call(
    sessionRef.extend({
      method: z.string().max(100),
      url: z.string().max(100_000),
      headers: z.array(z.tuple([z.string(), z.string()]).readonly()).max(1000),
      body: z.object({ text: z.string().optional(), encoding: z.literal('base64').optional() }).optional(),
      /** Accepts any certificate. Otherwise the session's capture settings decide. */
      insecure: z.boolean().optional(),
    }),
  ).returns<JobRef<SentRequest>>(),
}
