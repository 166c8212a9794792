// A `$ref` can name any JSON or YAML file nearby, such as `../package.json`. A stranger's description must not
// get that file changed by calling it a response.
import { childOf, entriesAlong, type KeyPath, type Node } from '../../../shared/merge/structured-tree'

const TELLING_KEY =
  /^(?:openapi|operationId|parameters|responses|content|schema|\$ref|properties|additionalProperties|items|(?:all|any|one)Of|enum|const)$/
const SCHEMA_TYPE = /^(?:object|array|string|number|integer|boolean|null)$/
/** Other files have these too, so they tell something only where they stand alone. */
const COMMON_KEY = /^(?:description|summary|title|required|headers|servers|tags|x-.*)$/

/** Whether the object that an edit at `path` changes reads like a part of a description, or lies in one. */
export function isInDescription(root: Node, path: KeyPath): boolean {
  const maps = [root, ...entriesAlong(root, path.slice(0, -1)).map(({ node }) => node)].filter(
    ({ kind }) => kind === 'map',
  )
  const entries = maps.at(-1)?.entries ?? []
  if (maps.some(isTelling) || (entries.length > 0 && entries.every(({ key }) => COMMON_KEY.test(key))))
    return true
  // A file may be just a map of schemas, responses or operations, or of paths with theirs.
  return entries.some(({ key, node }) => key.startsWith('/') || /^\d{3}$/.test(key) || isTelling(node))
}

function isTelling(node: Node): boolean {
  const type = childOf(node, 'type')?.node
  return (
    SCHEMA_TYPE.test(String((type?.entries[0]?.node ?? type)?.scalar)) ||
    node.entries.some(({ key }) => TELLING_KEY.test(key))
  )
}
