import { WharfError } from '../../../shared/errors'
import { isObject } from '../../../shared/exact-json'
import type { DocumentPath, Problem } from '../../../shared/spec-problems'
import { GRAMMAR } from '../document/grammar'
import {
  asNode,
  copyOf,
  ensureNode,
  isSwaggerDocument,
  setField,
  valueAt,
  versionOf,
  type Node,
} from '../document/nodes'
import { pathOfPointer, referenceOf, References, referenceTo } from '../document/references'
import { isInVersion, object, type Shape } from '../document/shapes'
import { forEachChild, shapeOfDocument } from '../document/walk'
import { refusalToRead, resolveAddress } from './addresses'
import { MAX_REPEATED_VALUES, MAX_SPEC_DEPTH } from './limits'
import type { FileSet } from './file-set'

/** Where a part of the bundle is written. */
export interface Origin {
  file: string
  path: DocumentPath
}

/** A reference that leads to another file, or was written in one. */
interface Link {
  reference: string
  /** The file that it is written in. */
  file: string
  /** Of the object that holds the `$ref`, or of a discriminator's mapping entry. */
  path: DocumentPath
  shape: Shape
  /** The targets that were inlined on the way here. Meeting one again is a circular reference. */
  within: readonly string[]
}

/**
 * Makes one document of a description that is split over files. What can be a component becomes one, so
 * that cycles and sharing survive; anything else is copied to where it is referred to.
 */
export class Bundler {
  readonly problems: Problem[] = []
  readonly #origins = new Map<string, Origin>()
  /** For each target that is in the bundle already, the reference to it. */
  readonly #bundledReferences = new Map<string, string>()
  readonly #references: References
  /** What holds the sections of shared parts. In Swagger 2.0 it is the document itself. */
  readonly #components: readonly string[]
  #links: Link[] = []
  #copiedValues = 0

  constructor(
    readonly root: string,
    readonly document: Node,
    readonly files: FileSet,
  ) {
    this.#references = new References(document)
    this.#components = isSwaggerDocument(document) ? [] : ['components']
  }

  async run(): Promise<void> {
    this.#collect(this.document, shapeOfDocument(this.document), [], this.root, [])
    while (this.#links.length > 0) {
      // Components go first, so that the names which the author gave them are the ones that are used.
      const isComponent = ({ path }: Link): boolean =>
        (this.#components.length > 0 ? path[0] === 'components' : path[0] !== 'paths') &&
        path.length <= this.#components.length + 2
      const first = this.#links.filter(isComponent)
      const round = first.length > 0 ? first : this.#links
      this.#links = first.length > 0 ? this.#links.filter((link) => !isComponent(link)) : []
      for (const link of round) await this.#follow(link)
    }
  }

  originOf(path: DocumentPath): Origin {
    for (let length = path.length; length > 0 && this.#origins.size > 0; length--) {
      const origin = this.#origins.get(referenceTo(path.slice(0, length)))
      if (origin) return { file: origin.file, path: [...origin.path, ...path.slice(length)] }
    }
    return { file: this.root, path }
  }

  /** The reverse of `originOf`. What is included twice is found at one of its places. */
  pathOf({ file, path }: Origin): DocumentPath | undefined {
    for (const [reference, origin] of this.#origins)
      if (origin.file === file && origin.path.every((key, index) => String(key) === String(path[index])))
        return [...pathOfPointer(reference.slice(1)), ...path.slice(origin.path.length)]
    return file === this.root ? path : undefined
  }

  #collect(
    value: unknown,
    shape: Shape,
    path: (string | number)[],
    file: string,
    within: Link['within'],
  ): void {
    const add = (reference: string, at: DocumentPath, target: Shape): void => {
      const staysPut = file === this.root && (reference.startsWith('#') || this.#references.target(reference))
      if (!staysPut) this.#links.push({ reference, file, path: at, shape: target, within })
    }
    if (file !== this.root) this.#copiedValues++
    const reference = referenceOf(value)
    if (reference !== undefined) add(reference, [...path], shape)
    if (shape.is === 'object' && shape.kind === 'discriminator')
      for (const [name, target] of Object.entries(asNode(asNode(value).mapping)))
        if (typeof target === 'string' && /[#/]|\.(?:json|ya?ml)$/.test(target))
          add(target, [...path, 'mapping', name], object('schema'))
    forEachChild(value, shape, (key, child, childShape) => {
      path.push(key)
      this.#collect(child, childShape, path, file, within)
      path.pop()
    })
  }

  async #follow(link: Link): Promise<void> {
    const [address = '', pointer = ''] = link.reference.split('#')
    const file = address === '' ? link.file : resolveAddress(link.file, address)
    if (file === undefined)
      return this.#fail(link, 'only web addresses, and relative paths in the same storage, are followed')
    if (file === this.root) return this.#repoint(link, `#${pointer}`)
    const refusal = refusalToRead(this.root, file)
    if (refusal) return this.#fail(link, refusal)
    // Validation warns about the references that are left.
    if (!this.files.canRead(file)) return
    const target = `${file}#${pointer}`
    const section = this.#sectionFor(link.shape)
    const home = section && this.#bundledReferences.get(`${section} ${target}`)
    if (home) return this.#repoint(link, home)

    const source = await this.#read(file, pointer)
    if (typeof source === 'string') return this.#fail(link, source)
    if (link.within.includes(target)) return this.#fail(link, 'it leads back to itself')
    if (this.#copiedValues > MAX_REPEATED_VALUES || link.path.length > MAX_SPEC_DEPTH)
      return this.#fail(link, 'the files include each other too often or too deeply')

    const holder = valueAt(this.document, link.path)
    const isItsHome =
      section !== undefined &&
      referenceTo(link.path.slice(0, -1)) === referenceTo([...this.#components, section])
    const path = section && !isItsHome ? this.#newComponent(section, file, source.path) : link.path
    const value = copyOf(source.value)
    if (section) this.#bundledReferences.set(`${section} ${target}`, referenceTo(path))
    if (path !== link.path) this.#repoint(link, referenceTo(path))
    this.#collect(value, link.shape, [...path], file, section ? [] : [...link.within, target])
    if (path === link.path && isObject(value))
      for (const [key, sibling] of Object.entries(asNode(holder)))
        if (key !== '$ref') setField(value, key, sibling)
    if (path.length > 0) this.#put(path, value)
    this.#origins.set(referenceTo(path), { file, path: source.path })
  }

  /** Gives the reason when it cannot. */
  async #read(file: string, pointer: string): Promise<{ value: unknown; path: DocumentPath } | string> {
    const parsed = await this.files.open(file)
    if (parsed instanceof WharfError) return parsed.message.replace(/\.$/, '')
    if (parsed.document === undefined) return `${file} cannot be read`
    const path = pathOfPointer(pointer)
    const value = pointer === '' || pointer.startsWith('/') ? valueAt(parsed.document, path) : undefined
    return value === undefined ? `${file} has nothing at #${pointer}` : { value, path }
  }

  /** A path item is copied into place, because few tools look for one among the components. */
  #sectionFor(shape: Shape): string | undefined {
    const section =
      shape.is === 'object' && shape.kind !== 'pathItem' ? GRAMMAR[shape.kind].section : undefined
    return section && isInVersion(section, versionOf(this.document)) ? section.name : undefined
  }

  #newComponent(section: string, file: string, path: DocumentPath): DocumentPath {
    const taken = [...this.#components, section].reduce(ensureNode, this.document)
    const fileName = file.replace(/^.*[/\\:]|\.\w+$/g, '')
    const stem = String(path.at(-1) ?? fileName).replace(/[^\w.-]+/g, '_') || 'Part'
    let name = stem
    for (let count = 2; Object.hasOwn(taken, name); count++) name = `${stem}${count}`
    return [...this.#components, section, name]
  }

  #repoint({ path }: Link, reference: string): void {
    this.#put(isObject(valueAt(this.document, path)) ? [...path, '$ref'] : path, reference)
  }

  #put(path: DocumentPath, value: unknown): void {
    const parent = valueAt(this.document, path.slice(0, -1))
    if (typeof parent === 'object' && parent !== null) setField(parent, path.at(-1)!, value)
  }

  #fail({ reference, path }: Link, why: string): void {
    const at = isObject(valueAt(this.document, path)) ? [...path, '$ref'] : path
    this.problems.push({ severity: 'error', message: `Cannot follow "${reference}": ${why}.`, path: at })
  }
}

/** Whether a problem is only that a `$ref` leads nowhere, while all else could be read. */
export function isDeadReference({ message }: Problem): boolean {
  return message.startsWith('Cannot follow')
}
