import { ensureNode, type Node } from '../document/nodes'
import { built } from './schemas'

/** Builds one object of a document in place. `done` goes back to the builder that it came from. */
export class PartBuilder<Parent> {
  constructor(
    protected readonly node: Node,
    private readonly parent: Parent,
  ) {}

  /** Sets any fields, also extensions and those that have no method here. */
  with(fields: Node): this {
    Object.assign(this.node, built(fields))
    return this
  }

  done(): Parent {
    return this.parent
  }

  protected append(key: string, ...items: unknown[]): this {
    this.node[key] = [...((this.node[key] as unknown[]) ?? []), ...items]
    return this
  }

  /** The object at the end of these keys, made if it is not there. */
  protected part(...keys: string[]): Node {
    return keys.reduce(ensureNode, this.node)
  }
}

export class DescribedBuilder<Parent> extends PartBuilder<Parent> {
  description(description: string): this {
    return this.with({ description })
  }
}
