import { entryOf } from '../../inference/collections'
import { fieldOf, type Node } from '../document/nodes'
import { referenceTo } from '../document/references'
import type { Schema, SchemaSet } from '../schemas/schema-set'

/**
 * Knows the schemas that are written the same in two documents, with all that they refer to. Between two
 * releases that is most of them, and it is several times quicker to see this than to compare their meaning.
 */
export class Unchanged {
  /** For each reference that has been looked into, whether all that it leads to is the same. */
  readonly #references = new Map<string, boolean>()

  constructor(
    readonly old: SchemaSet,
    readonly now: SchemaSet,
  ) {}

  has(old: Schema, now: Schema): boolean {
    if (this.old.hasNullable !== this.now.hasNullable || old.targets.length !== now.targets.length)
      return false
    const references: string[] = []
    const isSame = old.targets.every(({ value }, index) =>
      this.#isTextuallyEqual(value, now.targets[index]!.value, references),
    )
    return (
      isSame &&
      references.every((reference) => this.#references.get(reference) ?? this.#compareReachable(reference))
    )
  }

  /** Settles every reference that can be reached from `start`. A change spreads to all that lead to it. */
  #compareReachable(start: string): boolean {
    const users = new Map<string, string[]>([[start, []]])
    const changed = new Set<string>()
    for (const reference of users.keys()) {
      const inner: string[] = []
      const [before, after] = [this.old, this.now].map(
        ({ references }) => references.target(reference)?.value,
      )
      if (!(this.#references.get(reference) ?? this.#isTextuallyEqual(before, after, inner)))
        changed.add(reference)
      else for (const used of inner) entryOf(users, used, () => []).push(reference)
    }
    for (const reference of changed) for (const user of users.get(reference)!) changed.add(user)
    for (const reference of users.keys()) this.#references.set(reference, !changed.has(reference))
    return !changed.has(start)
  }

  /** Adds the references that it meets to `references`. */
  #isTextuallyEqual(a: unknown, b: unknown, references: string[]): boolean {
    if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b
    const entries = Object.entries(a)
    if (Array.isArray(a) !== Array.isArray(b) || entries.length !== Object.keys(b).length) return false
    return entries.every(([key, value]) => {
      if (key === '$ref' && typeof value === 'string') references.push(value)
      if (key === 'discriminator' && !this.#haveSameSubtypes(a as Node, b as Node, references)) return false
      return this.#isTextuallyEqual(value, fieldOf(b, key), references)
    })
  }

  /** A discriminator's parent also depends on its subtypes, even if it does not refer to them. */
  #haveSameSubtypes(old: Node, now: Node, references: string[]): boolean {
    const subtypes = ({ discriminators }: SchemaSet, parent: Node): string[] =>
      discriminators.subtypesOf(parent).map(({ path }) => referenceTo(path))
    const before = subtypes(this.old, old)
    for (const reference of before) references.push(reference)
    return before.join() === subtypes(this.now, now).join()
  }
}
