// A discriminator is a field whose value says which of several schemas an object follows.
import { entryOf } from '../../inference/collections'
import { asList, asNode, asText, valueAt, type Located, type Node } from '../document/nodes'
import { referenceOf, type References } from '../document/references'

/** The values of a field that choose one variant. */
export interface Tag {
  field: string
  values: string[]
}

const SCHEMAS = ['components', 'schemas']

export class Discriminators {
  #children: Map<Node, Located[]> | undefined
  readonly #subtypes = new Map<Node, Located[]>()
  readonly #choices = new Map<Node, { values: Map<Node, string[]>; nodes: Set<Node> }>()

  constructor(readonly references: References) {}

  /** What a schema with a discriminator and no union stands for: those that it maps, and those that extend it. */
  subtypesOf(parent: Node): Located[] {
    if (!parent.discriminator || parent.oneOf || parent.anyOf) return []
    return entryOf(this.#subtypes, parent, () => {
      const found = new Map(this.#mappingOf(parent).map(([, target]) => [target.node, target]))
      const line = new Set([parent])
      for (const ancestor of line)
        for (const child of this.#childrenOf(ancestor)) {
          found.set(child.node, child)
          // A child with its own discriminator lists its descendants itself.
          if (!child.node.discriminator) line.add(child.node)
        }
      found.delete(parent)
      return [...found.values()]
    })
  }

  /** Whether `schema` is a member of the union `owner`, or else one of its subtypes. */
  offers(owner: Node, schema: unknown): boolean {
    return this.#choicesOf(owner).nodes.has(schema as Node)
  }

  /** For each discriminator among the parts of a variant, the values that lead to that variant. */
  tagsOf(parts: readonly Located[]): Tag[] {
    return parts.flatMap(({ node: owner }) => {
      const field = asText(asNode(owner.discriminator).propertyName)
      const values = field === undefined ? [] : this.#valuesFor(parts, owner)
      return values.length > 0 ? [{ field: field!, values }] : []
    })
  }

  #valuesFor(parts: readonly Located[], owner: Node): string[] {
    const { values: mappedValues, nodes: choices } = this.#choicesOf(owner)
    const mappedTo = (node: Node): string[] => mappedValues.get(node) ?? []
    const others = parts.filter(({ node }) => node !== owner)
    const mapped = others.map(({ node }) => mappedTo(node)).find((values) => values.length > 0)
    if (mapped) return mapped
    const named = others.find(({ node, path }) => choices.has(node) && path.length === 3)
    return named ? [String(named.path[2])] : mappedTo(owner)
  }

  /** The values that are mapped to each schema, and all the schemas that can be chosen. */
  #choicesOf(owner: Node): { values: Map<Node, string[]>; nodes: Set<Node> } {
    return entryOf(this.#choices, owner, () => {
      const values = new Map<Node, string[]>()
      for (const [value, { node }] of this.#mappingOf(owner)) entryOf(values, node, () => []).push(value)
      const members = asList(owner.oneOf ?? owner.anyOf).map((member) => this.references.follow(member))
      return { values, nodes: new Set([...members, ...this.subtypesOf(owner)].map(({ node }) => node)) }
    })
  }

  #mappingOf(owner: Node): [value: string, target: Located][] {
    return Object.entries(asNode(asNode(owner.discriminator).mapping)).flatMap(([value, given]) => {
      const target = typeof given === 'string' && this.references.target(mappingReference(given))
      return target ? [[value, this.references.follow(target.value, target.path)]] : []
    })
  }

  #childrenOf(parent: Node): Located[] {
    if (!this.#children) {
      this.#children = new Map()
      for (const [name, schema] of Object.entries(asNode(valueAt(this.references.document, SCHEMAS))))
        for (const base of asList(asNode(schema).allOf).filter(referenceOf))
          entryOf(this.#children, this.references.follow(base).node, () => []).push({
            node: asNode(schema),
            path: [...SCHEMAS, name],
          })
    }
    return this.#children.get(parent) ?? []
  }
}

/** A mapping gives either a reference or the bare name of a schema. */
export function mappingReference(target: string): string {
  return /[/#]/.test(target) ? target : `#/components/schemas/${target}`
}
