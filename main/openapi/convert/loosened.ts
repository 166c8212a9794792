import { entryOf } from '../../inference/collections'
import { asList, type Node } from '../document/nodes'
import { referenceOf, type References } from '../document/references'
import { walkDocument } from '../document/walk'

/** The keywords that refuse values, and that OpenAPI 3.0 cannot say. */
export const NEWER_LIMITS = [
  'if',
  'contains',
  'prefixItems',
  'unevaluatedItems',
  'patternProperties',
  'propertyNames',
  'unevaluatedProperties',
  'dependentRequired',
  'dependentSchemas',
  '$dynamicRef',
]

/** The schemas that will accept more in 3.0, by a keyword of their own or of a schema that they use. */
export function loosenedSchemas(references: References): Set<unknown> {
  const loosened = new Set<unknown>()
  const users = new Map<unknown, Node[]>()
  walkDocument(references.document, (node, kind) => {
    if (kind !== 'schema') return
    if (NEWER_LIMITS.some((keyword) => keyword in node)) loosened.add(node)
    const reference = referenceOf(node)
    const used = [
      reference && references.target(reference)?.value,
      node.items,
      node.additionalProperties,
      node.not,
      ...Object.values(node.properties ?? {}),
      ...[node.allOf, node.anyOf, node.oneOf].flatMap(asList),
    ]
    for (const inner of used) if (inner) entryOf(users, inner, () => []).push(node)
  })
  for (const schema of loosened) for (const user of users.get(schema) ?? []) loosened.add(user)
  return loosened
}
