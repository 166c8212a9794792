import { posix } from 'node:path'
import { diffArrays } from 'diff'
import { toWharfError, WharfError } from '../../../shared/errors'
import { isObject } from '../../../shared/exact-json'
import { likeOriginal, readTree } from '../../../shared/merge/structured-read'
import { rewrite } from '../../../shared/merge/structured-text'
import { commentsIn, entriesAlong, type Tree } from '../../../shared/merge/structured-tree'
import type { DocumentPath } from '../../../shared/spec-problems'
import { positionFinder } from '../../../shared/text-places'
import { entryOf } from '../../inference/collections'
import { copyOf, setField, type Node } from '../document/nodes'
import { pathOfPointer, referenceOf, referenceTo } from '../document/references'
import { isWebAddress } from '../read/addresses'
import type { Origin } from '../read/bundle'
import type { LoadedSpec } from '../read/load'
import { applyDocumentEdit, editsBetween, type DocumentEdit } from './document-edits'
import { isInDescription } from './foreign-files'
import { Aliases, withAliasesFollowing } from './yaml-aliases'

/** Carries changes to a bundled description back to the files that it is written in. */
export class SpecFiles {
  readonly #read = new Map<string, { tree: Tree; aliases: Aliases }>()
  readonly #written = new Map<string, { tree: Tree; positionAt: ReturnType<typeof positionFinder> }>()

  constructor(readonly spec: LoadedSpec & { document: Node }) {}

  /** A copy in which all that is written once is one object, so that a change shows wherever it will apply. */
  workingCopy(document: Node = this.spec.document): Node {
    const [files, texts] = [this.spec.files, this.spec.texts!]
    const mayHaveAliases = (file: string): boolean =>
      /(?:^|[\s[{,])&[^\s&]/.test(texts.get(file) ?? '') && !/^\s*\{\s*"/.test(texts.get(file)!)
    const withAliases = new Set(files.filter(mayHaveAliases))
    if (files.length === 1 && withAliases.size === 0) return copyOf(document)
    const copies = new Map<string, unknown>()
    const copy = (value: unknown, path: DocumentPath): unknown => {
      if (!Array.isArray(value) && !isObject(value)) return value
      const origin = this.#originOf(path)
      const written = withAliases.has(origin.file)
        ? this.#fileAt(origin.file).aliases.resolve(origin.path)
        : origin.path
      return entryOf(copies, [origin.file, ...written].join('\n'), () => {
        if (Array.isArray(value)) return value.map((item, index) => copy(item, [...path, index]))
        const node: Node = {}
        for (const [key, inner] of Object.entries(value)) setField(node, key, copy(inner, [...path, key]))
        return node
      })
    }
    return copy(document, []) as Node
  }

  /** The new text of each file that has to change. Those with new components come first, as others refer to them. */
  textsFor(changed: Node): Map<string, string> {
    const byFile = new Map<string, Map<string, DocumentEdit>>()
    const isComponent = ({ action, path }: DocumentEdit): boolean =>
      action === 'add' && path[0] === 'components' && path.length <= 3
    const all = editsBetween(this.spec.document, changed)
    for (const { path } of all.filter(isComponent)) byFile.set(this.#originOf(path).file, new Map())
    for (const edit of all) {
      const { file, path } = this.#originOf(edit.path)
      if (isWebAddress(file))
        throw new WharfError('unsupported', `${file} would have to change, and is on the web.`)
      const written = this.#fileAt(file).aliases.resolve(path, true)
      if (file !== this.spec.location && !isInDescription(this.#fileAt(file).tree.root, written))
        throw new WharfError(
          'bad-input',
          `${file} would have to change, but does not read like a part of a description. Check the $ref that names it.`,
        )
      const placed = { action: edit.action, path: written, value: this.#seenFrom(file, edit.value) }
      // What is written once and used twice gives the same edit twice.
      entryOf(byFile, file, () => new Map()).set(JSON.stringify(placed), placed)
    }
    return new Map(Array.from(byFile, ([file, edits]) => [file, this.#textWith(file, [...edits.values()])]))
  }

  /** Like the spec's own `locate`, but in the texts that `textsFor` gave. */
  readonly locate = (path: DocumentPath): { file: string; line: number; column: number } => {
    const origin = this.#originOf(path)
    const written = this.#written.get(origin.file)
    if (!written) return this.spec.locate(path)
    const start = entriesAlong(written.tree.root, origin.path).at(-1)?.place!.start ?? 0
    return { file: origin.file, ...written.positionAt(start) }
  }

  hasComments(path: DocumentPath): boolean {
    const origin = this.#originOf(path)
    const entry = entriesAlong(this.#fileAt(origin.file).tree.root, origin.path)[origin.path.length - 1]
    return entry !== undefined && commentsIn(entry).length > 0
  }

  #originOf(path: DocumentPath): Origin {
    return this.spec.files.length === 1 ? { file: this.spec.location, path } : this.spec.locate(path)
  }

  #fileAt(file: string): { tree: Tree; aliases: Aliases } {
    return entryOf(this.#read, file, () => {
      const tree = naming(file, () => readTree(this.spec.texts!.get(file)!))
      return { tree, aliases: new Aliases(tree) }
    })
  }

  #textWith(file: string, edits: readonly DocumentEdit[]): string {
    const { tree: old } = this.#fileAt(file)
    const tree = naming(file, () => {
      const root = edits.reduce(applyDocumentEdit, old.root)
      return rewrite(old, old.hasAliases ? withAliasesFollowing(root) : root)
    })
    this.#written.set(file, { tree, positionAt: positionFinder(tree.text) })
    return withOwnLineEnds(tree.text, this.spec.texts!.get(file)!)
  }

  /** `value` with its references leading from `file`. */
  #seenFrom(file: string, value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.#seenFrom(file, item))
    if (!isObject(value) || this.spec.files.length === 1) return value
    const fields = Object.entries(value).map(([key, inner]) => [key, this.#seenFrom(file, inner)])
    const reference = referenceOf(value)
    if (!reference?.startsWith('#/')) return Object.fromEntries(fields)
    const target = this.#originOf(pathOfPointer(reference.slice(1)))
    const pointer = target.path.length > 0 || target.file === file ? referenceTo(target.path) : ''
    return { ...Object.fromEntries(fields), $ref: addressOf(target.file, file) + pointer }
  }
}

/** Where a file mixes LF and CRLF, each old line keeps its own. */
function withOwnLineEnds(text: string, original: string): string {
  const uniform = likeOriginal(text, original)
  if (!original.includes('\r\n') || !/(?<!\r)\n/.test(original)) return uniform
  const [old, lines] = [original, uniform].map((each) => each.split(/(?<=\n)/)) as [string[], string[]]
  const plain = (each: string[]): string[] => each.map((line) => line.replace('\r\n', '\n'))
  let [oldAt, at] = [0, 0]
  for (const { added, removed, count } of diffArrays(plain(old), plain(lines))) {
    for (let index = 0; !added && !removed && index < count; index++) lines[at + index] = old[oldAt + index]!
    if (!added) oldAt += count
    if (!removed) at += count
  }
  return lines.join('')
}

function naming<Result>(file: string, work: () => Result): Result {
  try {
    return work()
  } catch (thrown) {
    const { kind, message } = toWharfError(thrown)
    throw new WharfError(kind, `${file} cannot be changed: ${message.replace(/\.$/, '')}.`, { cause: thrown })
  }
}

function addressOf(target: string, from: string): string {
  if (target === from) return ''
  if (isWebAddress(target)) return target
  const slashed = (location: string): string => location.replaceAll('\\', '/').replace(':', ':/')
  const relative = posix.relative(posix.dirname(slashed(from)), slashed(target))
  return `${relative.startsWith('../') ? '' : './'}${relative.split('/').map(encodeURIComponent).join('/')}`
}
