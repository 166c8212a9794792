import type { DocumentPath } from '../../../shared/spec-problems'
import { asList, copyOf, fieldOf, setField, valueAt, type Node } from '../document/nodes'
import { valueKey } from '../schemas/variant'

/** Changes a document in place, so that one fix builds on the one before, and remembers what it added. */
export class Draft {
  changeCount = 0
  readonly #added = new WeakSet<object>()

  constructor(readonly document: Node) {}

  get(path: DocumentPath): unknown {
    return valueAt(this.document, path)
  }

  /** Whether the object at `path` is the draft's work, and not the author's. */
  hasAdded(path: DocumentPath): boolean {
    return this.#added.has(this.get(path) as object)
  }

  set(path: DocumentPath, value: unknown): void {
    const old = this.get(path)
    if (old === undefined || valueKey(old) !== valueKey(value)) this.#put(path, this.#adopt(copyOf(value)))
  }

  append(path: DocumentPath, value: unknown): void {
    const list = this.get(path)
    if (Array.isArray(list)) this.#put([...path, list.length], this.#adopt(copyOf(value)))
    else this.set(path, [value])
  }

  /** Makes the schema at `path` the first of two alternatives. */
  addAlternative(path: DocumentPath, alternative: unknown): void {
    const union = { anyOf: [this.get(path), this.#adopt(copyOf(alternative))] }
    if (this.hasAdded(path)) this.#added.add(union)
    this.#put(path, union)
  }

  remove(path: DocumentPath): void {
    if (this.get(path) === undefined) return
    const parent = this.get(path.slice(0, -1))
    if (Array.isArray(parent)) parent.splice(Number(path.at(-1)), 1)
    else delete (parent as Node)[path.at(-1)!]
    this.changeCount++
  }

  /** An empty list goes too, since 3.0 allows none for `required`. */
  removeItem(path: DocumentPath, item: unknown): void {
    const list = asList(this.get(path))
    if (list.includes(item)) this.remove(list.length === 1 ? path : [...path, list.indexOf(item)])
  }

  #put(path: DocumentPath, value: unknown): void {
    const parent = path.slice(0, -1).reduce<object>((node, key) => {
      // In YAML, a key with nothing after it holds null.
      const inner = fieldOf(node, key)
      if (typeof inner !== 'object' || inner === null) setField(node, key, this.#adopt({}))
      return fieldOf(node, key) as object
    }, this.document)
    setField(parent, path.at(-1)!, value)
    this.changeCount++
  }

  #adopt(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value
    this.#added.add(value)
    for (const inner of Object.values(value)) this.#adopt(inner)
    return value
  }
}
