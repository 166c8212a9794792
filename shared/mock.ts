// A mock's settings, and what it tells of its work, for the command and the window.
import { plural } from './format'

export type AnswerSource =
  | 'recording' // this very request was recorded
  | 'nearest' // a like one was
  | 'spec'
  | 'fallback'
  | 'refused' // the request breaks the spec, or may not be made
  | 'none' // nothing had an answer

/** A request, or a WebSocket message, and why it got its answer. It holds no value of a query, header or body. */
export interface MockLogEntry {
  method: string
  path: string
  status: number
  source: AnswerSource
  reason: string
  /** The recorded exchange that gave the answer: its row in a session, or its position in the files. */
  seq?: number
  warning?: string
}

export interface MockSettings {
  /** The address of a server for the requests that were never recorded or, without a recording, are not described. */
  fallback?: string
  /** Refuses requests that break the description. */
  validate?: boolean
}

export interface RecordingCounts {
  exchanges: number
  /** Of those, how many lack their response's body, or a part of it. */
  withoutBody: number
}

/** Paths below this one are the mock's own. */
export const OWN_PATH = '/__wharf'
/** A POST here starts a replay over. */
export const RESTART_PATH = `${OWN_PATH}/restart`

export function missingBodiesNote({ withoutBody }: RecordingCounts): string {
  return `The recording lacks all or part of ${plural(withoutBody, 'response body', 'response bodies')}. Record with the browser's cache disabled and a high enough limit on bodies, and export with content.`
}
