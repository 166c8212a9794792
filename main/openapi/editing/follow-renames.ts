// Traffic renames nothing in an edited description. A correction does, since it is the user's own choice.
import { WharfError } from '../../../shared/errors'
import { childOf, type Tree } from '../../../shared/merge/structured-tree'
import { asNode, type Node } from '../document/nodes'
import { parameterNamesIn, templateKey } from '../document/operations'
import type { Lineage } from './align'
import { basePathOf } from './base-path'
import { withPathParameterRenamed } from './rename'

/** Renames the path parameters that have got one of `givenNames` since the last merge, or have lost such a name. */
export function followRenames(
  text: Tree,
  lineage: Lineage,
  generated: Node,
  givenNames: readonly string[],
): Tree {
  const routeOf = (document: Node, path: string): string => templateKey(basePathOf(document) + path)
  const earlier = new Map(pathsOf(lineage.generated).map((path) => [routeOf(lineage.generated, path), path]))
  let tree = text
  for (const path of pathsOf(generated)) {
    const before = parameterNamesIn(earlier.get(routeOf(generated, path)) ?? path)
    for (const [index, name] of parameterNamesIn(path).entries()) {
      if (name === before[index]) continue
      const spellings = [templateKey(path), routeOf(generated, path)]
      const own = childOf(tree.root, 'paths')?.node.entries.find(({ key }) =>
        spellings.includes(templateKey(key)),
      )
      const present = parameterNamesIn(own?.key ?? '')[index]
      if (present === undefined || present === name) continue
      const isTakenBack = present === before[index] && lineage.givenNames?.includes(present)
      if (givenNames.includes(name) || isTakenBack) tree = renamedIfFree(tree, own!.key, present, name)
    }
  }
  return tree
}

function pathsOf({ paths }: Node): string[] {
  return Object.keys(asNode(paths))
}

/** The user may have given that name to another parameter in the editor, and then both stay as they are. */
function renamedIfFree(...args: Parameters<typeof withPathParameterRenamed>): Tree {
  try {
    return withPathParameterRenamed(...args)
  } catch (thrown) {
    if (thrown instanceof WharfError) return args[0]
    throw thrown
  }
}
