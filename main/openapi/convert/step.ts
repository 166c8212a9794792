import { isObject } from '../../../shared/exact-json'
import { fieldNamed } from '../document/grammar'
import { isExtension, replaceField, type Node } from '../document/nodes'
import type { References } from '../document/references'
import type { Kind, Shape } from '../document/shapes'
import type { OpenApiVersion } from '../generate/versions'

export interface Conversion {
  references: References
  /** The schemas that accept more once they are in 3.0. */
  loosened: ReadonlySet<unknown>
  /** About the object that is being converted, or about its field `key`. */
  warn(message: string, key?: string): void
}

/** Marks an `anyOf` that stands in for a `oneOf`. */
export const WAS_ONE_OF = 'x-exactlyOne'
/** Marks an `http` security scheme that stands in for mutual TLS. */
export const WAS_MUTUAL_TLS = 'x-mutualTLS'

/** Changes one object in place, on the way from one version to its neighbour. */
export type Step = (node: Node, kind: Kind, conversion: Conversion) => void

/** Keeps the fields that came with `version` as extensions, from which `restoreFields` takes them back. */
export function moveFieldsToExtensions(
  node: Node,
  kind: Kind,
  version: OpenApiVersion,
  { warn }: Conversion,
): void {
  for (const key of Object.keys(node)) {
    if (key === '$ref' || fieldNamed(kind, key)?.since !== version) continue
    const name = moveToExtension(node, key)
    warn(`"${key}" needs OpenAPI ${version}, so it is kept as "${name}", which most tools ignore.`, key)
  }
}

/** Turns a field into an extension, and gives its name. An extension that the author wrote is not replaced. */
export function moveToExtension(node: Node, key: string): string {
  let name = `x-${key}`
  for (let count = 2; name in node; count++) name = `x-${key}-${count}`
  replaceField(node, key, { [name]: node[key] })
  return name
}

export function restoreFields(node: Node, kind: Kind, version: OpenApiVersion): void {
  for (const key of Object.keys(node).filter(isExtension)) {
    const name = key.slice(2)
    const field = fieldNamed(kind, name)
    if (field?.since === version && !(name in node) && looksLike(node[key], field))
      replaceField(node, key, { [name]: node[key] })
  }
}

/** Other tools have extensions of the same names, such as an `x-examples` that is no list. */
function looksLike(value: unknown, shape: Shape): boolean {
  if (shape.is === 'list') return Array.isArray(value)
  if (shape.is === 'map') return isObject(value)
  if (shape.is === 'boolean') return typeof value === 'boolean'
  if (shape.is === 'object') return isObject(value) || typeof value === 'boolean'
  return (
    shape.is === 'anything' || (shape.is === 'text' || shape.is === 'choice') === (typeof value === 'string')
  )
}
