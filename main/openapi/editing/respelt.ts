// Switching to OpenAPI 3.0 and back does not give the same text: a list of types returns as `anyOf`. What traffic
// gave last time is converted along with the user's text, so it then seems that traffic has changed.
import { isDeepStrictEqual } from 'node:util'
import { isObject } from '../../../shared/exact-json'
import { convertDocument } from '../convert/convert'
import { asNode, fieldOf, type Node } from '../document/nodes'

/** Whether the schema at `path`, or the one that holds it, says the same in both documents. */
export function isRespelt(before: Node, now: Node, path: readonly string[]): boolean {
  return [path, path.slice(0, -1)].some((place) => {
    const [old, current] = [before, now].map((document) => place.reduce(childAt, document))
    return isObject(old) && isObject(current) && isDeepStrictEqual(plainest(old), plainest(current))
  })
}

function childAt(holder: unknown, key: string): unknown {
  if (!Array.isArray(holder)) return fieldOf(holder, key)
  // A clash names a parameter as `limit (query)`.
  const isNamed = (item: Node): boolean => `${item.name} (${item.in})`.toLowerCase() === key.toLowerCase()
  return holder.map(asNode).find(isNamed) ?? holder[Number(key)]
}

/** 3.0 has the fewest ways to say a thing. */
function plainest(schema: Node): unknown {
  const { document } = convertDocument({ openapi: '3.1.0', components: { schemas: { schema } } }, '3.0')
  return asNode(document.components).schemas
}
