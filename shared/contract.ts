import type { z } from 'zod'
import { aboutCalls } from './calls/about'
import { captureCalls, type CaptureEvents } from './calls/capture'
import type { ResultOfCall } from './calls/define'
import { endpointCalls, type EndpointEvents } from './calls/endpoints'
import { importCalls } from './calls/imports'
import { jobCalls, type JobEvents } from './calls/jobs'
import { maskingCalls } from './calls/masking'
import { probeCalls } from './calls/probe'
import { reviewCalls, type ReviewEvents } from './calls/review'
import { ruleCalls, type RuleEvents } from './calls/rules'
import { s3ServerCalls, type S3ServerEvents } from './calls/s3-server'
import { sessionCalls, type SessionEvents } from './calls/sessions'
import { specCalls, type SpecEvents } from './calls/spec'
import { storageCalls, type StorageEvents } from './calls/storage'
import { syncCalls, type SyncEvents } from './calls/sync'
import { trafficCalls, type TrafficEvents } from './calls/traffic'

/** Everything the interface can ask of the engine. */
export const calls = {
  ...aboutCalls,
  ...jobCalls,
  ...sessionCalls,
  ...importCalls,
  ...trafficCalls,
  ...captureCalls,
  ...ruleCalls,
  ...endpointCalls,
  ...specCalls,
  ...reviewCalls,
  ...maskingCalls,
  ...probeCalls,
  ...storageCalls,
  ...syncCalls,
  ...s3ServerCalls,
}

/** Every event that the engine sends to the interface. */
export type Events = JobEvents &
  SessionEvents &
  TrafficEvents &
  CaptureEvents &
  RuleEvents &
  EndpointEvents &
  SpecEvents &
  ReviewEvents &
  StorageEvents &
  SyncEvents &
  S3ServerEvents

export type CallName = keyof typeof calls
export type ArgsOf<Name extends CallName> = z.input<(typeof calls)[Name]['schema']>
export type ResultOf<Name extends CallName> = ResultOfCall<(typeof calls)[Name]>

export type EventName = keyof Events
export type EngineEvent = { [Name in EventName]: { name: Name; payload: Events[Name] } }[EventName]
