// What an author has taken out of a description, by the names of `partName`, so that traffic does not bring it back.
import { isObject } from '../../../shared/exact-json'
import type { DocumentPath } from '../../../shared/spec-problems'
import { entryOf } from '../../inference/collections'
import { Description } from '../document/description'
import { asList, asNode, valueAt, type Node } from '../document/nodes'
import { operationLabel, parametersOf } from '../document/operations'
import { referenceOf } from '../document/references'
import type { Draft } from './draft'
import { parameterName, partKey, partKeysIn, partName } from './part-names'

interface Part {
  name: string
  /** A field may be written in several members of an `allOf` or a union. */
  paths: DocumentPath[]
  /** The key of the part that holds it. */
  owner?: string
  /** Set on a property. */
  field?: string
  /** False for what traffic never adds by itself, such as a component. */
  isLearnt: boolean
}

/** The parts of a description, by `partKey`. */
export class Parts {
  readonly byKey = new Map<string, Part>()
  readonly description: Description

  constructor(readonly document: Node) {
    this.description = new Description(document)
    for (const operation of this.description.operations) {
      const label = operationLabel(operation)
      const owner = this.#add(operation.path, { name: label })
      for (const { node, path } of parametersOf(this.description.references, operation))
        if (node.in === 'query') this.#add(path, { owner, name: `${label} ${parameterName(node)}` })
      this.#addBody(operation.node.requestBody, [...operation.path, 'requestBody'], owner)
      for (const [status, response] of Object.entries(asNode(operation.node.responses)))
        this.#addBody(response, [...operation.path, 'responses', status], owner)
    }
    for (const section of ['schemas', 'responses', 'requestBodies'])
      for (const [name, value] of Object.entries(asNode(valueAt(document, ['components', section])))) {
        const path = ['components', section, name]
        if (section === 'schemas') this.#addSchema(value, path, this.#add(path, { isLearnt: false }))
        else this.#addBody(value, path)
      }
  }

  /** The parts that `later` lacks, leaving out those that went with their owner or have only moved. */
  missingFrom(later: Parts): Part[] {
    return [...this.byKey].flatMap(([key, part]) => {
      if (!part.isLearnt || later.byKey.has(key)) return []
      const { owner, field } = part
      const holder = later.byKey.get(owner ?? '')
      if (owner !== undefined && !holder) return []
      const hasMoved = (path: DocumentPath): boolean => {
        const value = valueAt(later.document, path)
        if (field === undefined) return referenceOf(value) !== undefined
        const { variants } = later.description.schemas.of(value, path)
        return later.#isUnread(value) || variants.some(({ properties }) => properties.has(field))
      }
      if (!holder) return later.#isUnread(valueAt(later.document, part.paths[0]!.slice(0, 2))) ? [] : [part]
      return holder.paths.some(hasMoved) ? [] : [part]
    })
  }

  /** The same names, after any renaming of a schema on the way to `later`. */
  renamed(names: readonly string[], later: Parts): string[] {
    const [before, now] = [this, later].map(({ document }) =>
      asNode(valueAt(document, ['components', 'schemas'])),
    )
    const added = Object.keys(now!).filter((name) => !Object.hasOwn(before!, name))
    const fieldsOf = (parts: Parts, name: string): string => {
      const path = ['components', 'schemas', name]
      const { variants } = parts.description.schemas.of(valueAt(parts.document, path), path)
      return variants.flatMap(({ properties }) => [...properties.keys()]).join()
    }
    const gone = Object.keys(before!).filter((name) => !Object.hasOwn(now!, name))
    return names.map((name) => {
      const old = gone.find((each) => name.startsWith(`${each}.`) || name.startsWith(`${each}[`))
      const successor = old && added.find((each) => fieldsOf(later, each) === fieldsOf(this, old))
      return successor ? successor + name.slice(old.length) : name
    })
  }

  /** Behind a reference that leads nowhere for the moment, all may still be there. */
  #isUnread(value: unknown): boolean {
    const reference = referenceOf(value)
    return reference !== undefined && !this.description.references.target(reference)
  }

  #add(path: DocumentPath, { name = partName(this.document, path), ...rest }: Partial<Part>): string {
    const key = partKey(name)
    entryOf(this.byKey, key, () => ({ name, paths: [], isLearnt: true, ...rest })).paths.push(path)
    return key
  }

  #addBody(body: unknown, path: DocumentPath, operation?: string): void {
    if (!isObject(body)) return
    const owner = this.#add(path, { owner: operation, isLearnt: operation !== undefined })
    for (const [mediaType, media] of Object.entries(asNode(body.content))) {
      this.#add([...path, 'content', mediaType], { owner })
      const place = [...path, 'content', mediaType, 'schema']
      this.#addSchema(asNode(media).schema, place, this.#add(place, { isLearnt: false }))
    }
  }

  #addSchema(schema: unknown, path: DocumentPath, owner: string): void {
    if (!isObject(schema)) return
    for (const [field, inner] of Object.entries(asNode(schema.properties))) {
      const place = [...path, 'properties', field]
      this.#addSchema(inner, place, this.#add(place, { owner, field }))
    }
    for (const keyword of ['items', 'additionalProperties'].filter((each) => isObject(schema[each])))
      this.#addSchema(schema[keyword], [...path, keyword], this.#add([...path, keyword], { isLearnt: false }))
    for (const keyword of ['allOf', 'anyOf', 'oneOf'])
      asList(schema[keyword]).forEach((member, index) =>
        this.#addSchema(member, [...path, keyword, index], owner),
      )
  }
}

/** A new operation may come with a part that was deleted before. `mayRemove` spares what the author has written. */
export function removeParts(
  draft: Draft,
  names: readonly string[],
  mayRemove: (path: DocumentPath) => boolean = () => true,
): void {
  if (names.length === 0) return
  const { byKey, description } = new Parts(draft.document)
  const found = [...partKeysIn(description.operations, names)]
    .flatMap((key) => byKey.get(key) ?? [])
    .filter(({ isLearnt }) => isLearnt)
  const targets = found.flatMap(({ paths, field }) =>
    // A response's key also leads to its schema.
    paths
      .filter((path) => mayRemove(path) && (field !== undefined || path.at(-1) !== 'schema'))
      .map((path) => ({ path, field, node: draft.get(path) })),
  )
  for (const { path, field, node } of targets) {
    const holder = path.slice(0, -1)
    if (Array.isArray(draft.get(holder))) draft.removeItem(holder, node)
    else draft.remove(path)
    if (field !== undefined) draft.removeItem([...path.slice(0, -2), 'required'], field)
    if (holder.length === 2 && Object.keys(asNode(draft.get(holder))).length === 0) draft.remove(holder)
  }
}
