// Recorded requests with live values, and the resources that those values come from.
import type { Exchange } from '../../../shared/exchange'
import type { Sample } from './recording'
import type { EditableRequest, Scalar } from './request'

/** Something that the probe has made. */
export interface Resource {
  /** The recorded create that it was made with. */
  sample: Sample
  /** The create as it went, with the path as recordings have it. */
  exchange: Pick<Exchange, 'request' | 'response'>
  identity: Map<string, Scalar>
  /** It has no second id, such as a `number`, that paths might take instead. */
  hasOneId: boolean
  bindings: Bound['bindings']
  /** The fresh names of itself and its parents, by the recorded ones. */
  renames: Bound['renames']
  /** Those that its path leads through. */
  parents: Resource[]
  /** Whether a path leads to it, for the paths that were looked up. */
  addresses: Map<string, boolean>
  isRemoved?: boolean
  /** A changed request to remove it was accepted, and may have done less than the recorded one. */
  mayBeRemoved?: boolean
}

/** The value that a path parameter gets. */
export interface Binding {
  value: string
  /** The path up to and with it. */
  path: string
  /** `own` names what the probe has made or is making, and `inside` was read from within such a thing. */
  kind: 'own' | 'inside' | 'foreign'
  resource?: Resource
}

/** A recorded request with values that suit the server as it is now. */
export interface Bound {
  sample: Sample
  request: EditableRequest
  /** By `Slot.pattern`. */
  bindings: Map<string, Binding>
  /** Inputs that say which of the probe's resources the operation acts on, where its path does not. */
  selectors: Map<string, Resource[]>
  /** Inputs that were left out, since they point to something that the probe has not made. */
  dropped: Set<string>
  /** A trial has changed it. */
  isChanged?: boolean
  /** For each name or id that was replaced by a fresh one. */
  renames: Map<string, string>
}

export type Bindings = ReadonlyMap<string, Binding>

/** With its recorded values. */
export function unbound(sample: Sample, request: EditableRequest): Bound {
  return {
    sample,
    request,
    bindings: new Map(),
    selectors: new Map(),
    dropped: new Set(),
    renames: new Map(),
  }
}
