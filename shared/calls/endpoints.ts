import { z } from 'zod'
import type { Correction, HostInfo, MessageInfo, NoiseInfo, PathSegment } from '../endpoints'
import type { EndpointLinks } from '../links'
import { call } from './define'
import { sessionRef } from './sessions'
import { pageRange, type TrafficPage } from './traffic'

export type { Correction, NoiseKind, PathSegment } from '../endpoints'

const text = z.string().max(10_000)
export const template = text.regex(
  /^\/(?:[^{}?#\s]|\{\+?[\w.~-]+\})*$/,
  'must be a path such as /pets/{petId} or /files/{+path}',
)
export const schemaName = text.regex(
  /^[\w.-]+$/,
  'may hold only letters, digits, dots, dashes and underscores',
)

export const parameterName = text.regex(
  /^[\w.~-]+$/,
  'may hold only letters, digits, dots, dashes and underscores',
)

export const correction = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('segment'),
    parent: text,
    value: text.optional(),
    values: z.array(text).max(1000).optional(),
    isParameter: z.boolean(),
  }),
  z.object({
    kind: z.literal('map'),
    endpointId: text,
    body: text,
    keys: z.array(text).max(100),
    isMap: z.boolean(),
  }),
  z.object({ kind: z.literal('template'), template }),
  z.object({ kind: z.literal('parameterName'), parent: text, name: parameterName }),
  z.object({
    kind: z.literal('ignoredOperation'),
    target: text.regex(/^\S+ +\//, 'must be a method and a path, such as GET /pets/{petId}'),
  }),
  z.object({ kind: z.literal('ignoredPath'), pattern: text.min(1) }),
  z.object({ kind: z.literal('ignoredParameter'), name: text.min(1) }),
  z.object({ kind: z.literal('operationName'), target: text, name: text.min(1) }),
  z.object({ kind: z.literal('schemaName'), target: text, name: schemaName }),
  z.object({ kind: z.literal('host'), origin: text, isShown: z.boolean() }),
  z.object({
    kind: z.literal('noise'),
    noise: z.enum(['asset', 'page', 'tracker', 'preflight', 'deadEnd']),
    isShown: z.boolean(),
  }),
]) satisfies z.ZodType<Correction>

export interface EndpointInfo {
  /** Unique within the session. */
  id: string
  method: string
  /** The template, as it stands under `paths` in the description. */
  path: string
  /** The whole template, as a correction spells it. */
  template: string
  summary: string
  tag: string
  /** Where it was called, most used first. */
  origins: string[]
  isWebSocket: boolean
  samples: number
  statuses: number[]
  /** From 0 to 1. */
  confidence: number
}

/** An object in a body that can be read either as a map or as fixed fields. */
export interface MapChoice {
  body: string
  keys: string[]
  isMap: boolean
}

export interface MessageSchema extends MessageInfo {
  yaml: string
}

/** A segment that could well be the other of literal and parameter. */
export interface DoubtfulSegment {
  /** One of the endpoints that have it. */
  endpointId: string
  /** Among that endpoint's segments. */
  index: number
  /** The template up to and with the segment. */
  path: string
  isParameter: boolean
}

export interface EndpointDetail extends EndpointInfo {
  operationId: string
  segments: PathSegment[]
  mapChoices: MapChoice[]
  /** Set for a WebSocket. */
  messages?: MessageSchema[]
  links: EndpointLinks
  /** The operation as it stands in the generated description, but for its links to others. */
  yaml: string
}

export interface EndpointList {
  endpoints: EndpointInfo[]
  /** How many exchanges the session had when this was asked for. */
  storedExchanges: number
  /** The least certain first. */
  doubtfulSegments: DoubtfulSegment[]
  hosts: HostInfo[]
  noise: NoiseInfo[]
  /** Oldest first. */
  corrections: { id: number; correction: Correction }[]
  warnings: string[]
}

const endpointRef = sessionRef.extend({ endpointId: z.string() })

export const endpointCalls = {
  'endpoints:list': call(sessionRef).returns<EndpointList>(),
  /** Null once new traffic or a correction has changed the endpoint's template. */
  'endpoints:detail': call(endpointRef).returns<EndpointDetail | null>(),
  'endpoints:exchanges': call(endpointRef.extend(pageRange)).returns<TrafficPage>(),
  /** The endpoint that a request belongs to, if it is not hidden. */
  'endpoints:find': call(
    sessionRef.extend({ method: z.string(), path: z.string() }),
  ).returns<EndpointInfo | null>(),
  /** `file` is the project file, if the correction went there. */
  'endpoints:correct': call(sessionRef.extend({ correction })).returns<{ id: number; file?: string }>(),
  'endpoints:undo': call(sessionRef.extend({ correctionId: z.int() })).returns<void>(),
}

export interface EndpointEvents {
  /** The session's API model may have changed. It can come often: wait for one answer before asking again. */
  'endpoints:changed': { sessionId: string }
}
