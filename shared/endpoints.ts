// What inference and the window both know of an API.

/** A dead end is a path that only ever got a 404 or no answer. */
export type NoiseKind = 'asset' | 'page' | 'tracker' | 'preflight' | 'deadEnd'

/** A user's override of inference. Of two for the same thing, the later wins. */
export type Correction =
  | {
      kind: 'segment'
      /** The template before the segment, without parameter names: `/repos/{}/{}/labels`. */
      parent: string
      /** As sent. Without it, the correction is for every segment in that place. */
      value?: string
      /** Without `value`: the segments that stood there, which then stay literals however many others come. */
      values?: string[]
      isParameter: boolean
    }
  | {
      kind: 'map'
      endpointId: string
      /** `request`, or a status. */
      body: string
      /** The keys that lead to the object. Arrays add nothing, and `*` is any value of a map. */
      keys: string[]
      isMap: boolean
    }
  /** A whole path with its parameters' names, such as `/repos/{owner}/{repo}/contents/{+path}`. `+` spans segments. */
  | { kind: 'template'; template: string }
  /** Names the parameter that follows `parent`, in every path that starts so. `parent` is as for a segment. */
  | { kind: 'parameterName'; parent: string; name: string }
  /** Leaves out one operation. `target` is its method and whole template, such as `GET /v1/pets/{petId}`. */
  | { kind: 'ignoredOperation'; target: string }
  /** Leaves out the operations that a pattern such as `/internal/**` matches. */
  | { kind: 'ignoredPath'; pattern: string }
  /** Leaves out the query parameters and headers of a name. */
  | { kind: 'ignoredParameter'; name: string }
  /** `target` is an operation, such as `GET /pets/{petId}`. */
  | { kind: 'operationName'; target: string; name: string }
  /** `target` is a place, such as `GET /pets/{petId} 200 owner`, or the name that inference gave. */
  | { kind: 'schemaName'; target: string; name: string }
  | { kind: 'host'; origin: string; isShown: boolean }
  | { kind: 'noise'; noise: NoiseKind; isShown: boolean }

export interface PathSegment {
  /** `/users`, `/{userId}`, or an ending such as `.json` or `:cancel`. */
  text: string
  isParameter: boolean
  /** The parameter's values may hold slashes. */
  isMultiSegment?: boolean
  /** Why it is what it is, strongest first, as sentences. */
  reasons: string[]
  /** Some of a parameter's values, as sent, the least certain first. */
  values: string[]
  /** False where a correction can change nothing: an ending, or values that were too many to keep. */
  isCorrectable: boolean
  /** There are too many values for `values` to list them all. */
  hasMoreValues?: boolean
  /** From 0.5, a toss-up between literal and parameter, to 1. */
  certainty?: number
  /** The user chose what it is, apart from any template. */
  isCorrected?: boolean
}

/** Whether a segment is so close to being the other of literal and parameter that the user should have a look. */
export function isDoubtful({ certainty = 1, isCorrectable }: PathSegment): boolean {
  return isCorrectable && certainty < 0.9
}

/** The whole path as a correction spells it, such as `/api/files/{+path}`. */
export function templateOfSegments(segments: readonly PathSegment[]): string {
  return segments
    .map(({ text, isMultiSegment }) => (isMultiSegment ? text.replace('{', '{+') : text))
    .join('')
}

export interface HostInfo {
  /** Such as `https://api.example.com`, or '' for traffic that named no host. */
  origin: string
  /** Without hidden noise. */
  exchanges: number
  isShown: boolean
}

export interface NoiseInfo {
  noise: NoiseKind
  exchanges: number
  /** Third parties, all of whose traffic is of this kind. */
  hosts?: string[]
  isShown: boolean
}

/**
 * How a WebSocket message is written. A `batch` is a list of messages, a `tuple` a list that starts with its kind, and a
 * `reply` a JSON-RPC response. `socket.io` is an event or its acknowledgement, and `packet` any other of its packets.
 */
export type MessageFormat = 'json' | 'batch' | 'tuple' | 'reply' | 'socket.io' | 'packet' | 'text' | 'binary'

export interface MessageInfo {
  /** As the client sees it. */
  direction: 'sent' | 'received'
  /** Unique within the direction. */
  name: string
  format: MessageFormat
  /** The field that holds the name, such as `header.msg_type`, or its index in a list. */
  discriminator?: string
  samples: number
}
