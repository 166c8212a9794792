import type { ValueEdit } from '../../../shared/merge/structured-edit'
import type { DocumentPath } from '../../../shared/spec-problems'
import { asList, copyOf, fieldOf, setField, valueAt, type Node } from '../document/nodes'

/** Changes a copy of a document and records each change, so that one fix builds on the one before. */
export class Draft {
  readonly document: Node
  readonly edits: ValueEdit[] = []

  constructor(original: Node) {
    this.document = copyOf(original)
  }

  get(path: DocumentPath): unknown {
    return valueAt(this.document, path)
  }

  set(path: DocumentPath, value: unknown): void {
    // In YAML, a key with nothing after it holds null.
    const empty = path.findIndex((_key, length) => this.get(path.slice(0, length)) === null)
    if (empty > 0)
      return this.set(
        path.slice(0, empty),
        path.slice(empty).reduceRight((inner, key) => ({ [key]: inner }), value),
      )
    const parent = path.slice(0, -1).reduce<object>((node, key) => {
      if (fieldOf(node, key) === undefined) setField(node, key, {})
      return fieldOf(node, key) as object
    }, this.document)
    setField(parent, path.at(-1)!, copyOf(value))
    this.edits.push({ path: [...path], value })
  }

  append(path: DocumentPath, value: unknown): void {
    const list = this.get(path)
    if (!Array.isArray(list)) return this.set(path, [value])
    list.push(copyOf(value))
    this.edits.push({ path: [...path, '-'], value })
  }

  remove(path: DocumentPath): void {
    if (this.get(path) === undefined) return
    const parent = this.get(path.slice(0, -1))
    if (Array.isArray(parent)) parent.splice(Number(path.at(-1)), 1)
    else delete (parent as Node)[path.at(-1)!]
    this.edits.push({ path: [...path] })
  }

  /** An empty list goes too, since 3.0 allows none for `required`. */
  removeItem(path: DocumentPath, item: unknown): void {
    const list = asList(this.get(path))
    if (list.includes(item)) this.remove(list.length === 1 ? path : [...path, list.indexOf(item)])
  }
}
