// Which clashes between the user and traffic are worth asking about.
import type { Side, TreeClash } from '../../../shared/merge/structured-merge'
import { childOf, sameWriting, type Node } from '../../../shared/merge/structured-tree'

/** Where the user's word simply wins: traffic can only guess at these. */
const WORDING = /^(?:description|summary|title|operationId|examples?|tags|servers|links|info|openapi|x-.*)$/

/** The keywords that give a schema its form. */
const FORMS = ['$ref', 'anyOf', 'oneOf', 'allOf', 'properties', 'items']

/** Gives nothing for a true clash. */
export function obviousSide({ path, base, ours, theirs }: TreeClash): Side | undefined {
  const isDeleted = !ours || ours.node.scalar === null
  if (isDeleted || path.some((key, index) => WORDING.test(key) && !holdsNames(path, index - 1))) return 'ours'
  if (theirs) return undefined
  // A field or a component does not stop existing because inference now files it elsewhere.
  if (holdsNames(path, path.length - 2) || (path[0] === 'components' && path.length < 3)) return 'ours'
  const wasRequired = new Set(base?.node.entries.map(({ node }) => node.scalar))
  const asksNoMore =
    ours.node.kind === 'list' && ours.node.entries.every(({ node }) => wasRequired.has(node.scalar))
  return path.at(-1) === 'required' && asksNoMore ? 'theirs' : undefined
}

/** Traffic gives up a form that the user has worked in. Half of each would describe nothing. */
export function changesForm(base: Node, ours: Node, theirs: Node, path: readonly string[]): boolean {
  if (holdsNames(path, path.length - 1)) return false
  return FORMS.some((key) => {
    const [before, mine] = [childOf(base, key), childOf(ours, key)]
    return before && mine && !childOf(theirs, key) && !sameWriting(before, mine)
  })
}

/** Whether the keys under this step of the path are names from the API, such as a property called `title`. */
function holdsNames(path: readonly string[], index: number): boolean {
  if (index === 1 && path[0] === 'components') return true
  return ['properties', 'headers', 'parameters'].includes(path[index] ?? '') && !holdsNames(path, index - 1)
}
