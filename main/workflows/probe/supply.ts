import type { Bindings, Resource } from './bound'
import type { Need, Supplier } from './catalogue'
import type { Scalar } from './request'
import type { Workbench } from './workbench'

export interface Supplied {
  value: Scalar
  resource: Resource
  /** The value is what the resource is known by, and not one that it only mentions, such as its owner's id. */
  isIdentity: boolean
  supplier: Supplier
}

/** Where a request gets its live values. Making one may need another, so this stands between `Scene` and its binders. */
export interface Supply {
  readonly bench: Workbench
  /** If set, nothing is made or read, and this resource alone is supplied. */
  readonly only?: Resource
  /** The fresh names and ids of what has been made, by the recorded ones. */
  readonly renames: ReadonlyMap<string, string>
  /** Fresh values, the likeliest first. Each may make a resource, so stop at the first that will do. */
  supply(need: Need, inherited: Bindings, accepts?: (supplier: Supplier) => boolean): AsyncGenerator<Supplied>
  /** A value that the server has now, by a link from a GET. The recorded one is preferred. */
  lookUp(
    need: Need,
    inherited: Bindings,
    mustBeInside: boolean,
  ): Promise<{ value: Scalar; isInside: boolean } | undefined>
}
