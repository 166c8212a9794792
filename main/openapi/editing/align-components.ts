// Inference names and shares schemas anew each time, and the user renames, extracts and inlines them.
// Wherever the user has done any work, a generated document is recast in their names and shapes.
import { isObject } from '../../../shared/exact-json'
import { asList, asNode, fieldOf, type Node } from '../document/nodes'
import { referenceOf, References, referenceTo } from '../document/references'
import { object, type Shape } from '../document/shapes'
import { shapeInside } from '../document/walk'
import { combine, UNIONS } from './combine'
import { componentOf, componentsOf, withRenames, withUsedComponents } from './components'
import type { IsEdited } from './edited-parts'
import { keyOfParameter } from './parameter-lists'

export function alignComponents(generated: Node, ours: Node, isEdited: IsEdited): Node {
  return generated.paths ? new Aligner(generated, ours, isEdited).run() : generated
}

/** Walks both documents side by side. What stands in the same place is the same thing, whatever its name. */
class Aligner {
  readonly #generated: Node
  readonly #ours: References
  readonly #isEdited: IsEdited
  readonly #original: Map<string, unknown>
  readonly #ourComponents: Map<string, unknown>
  /** Generated components that keep their own name, with their insides aligned. */
  readonly #visited = new Map<string, unknown>()
  /** For each edited component: the generated parts found in its place, and what they add up to. */
  readonly #claims = new Map<string, { sources: Set<unknown>; content?: unknown }>()
  readonly #renames = new Map<string, string>()

  constructor(generated: Node, ours: Node, isEdited: IsEdited) {
    this.#generated = generated
    this.#ours = new References(ours)
    this.#isEdited = isEdited
    this.#original = componentsOf(generated)
    this.#ourComponents = componentsOf(ours)
  }

  run(): Node {
    const paths = this.#pair(this.#generated.paths, (this.#ours.document as Node).paths, object('paths'))
    this.#matchSecuritySchemes()
    const available = new Map<string, unknown>()
    for (const [reference, part] of this.#original) {
      const claim = this.#claims.get(reference)
      // The user has this name for something else.
      if (claim && !claim.sources.has(part) && !this.#renames.has(reference))
        this.#renames.set(reference, this.#freeName(reference))
      available.set(this.#renames.get(reference) ?? reference, this.#visited.get(reference) ?? part)
    }
    for (const [reference, { content }] of this.#claims) {
      available.set(reference, content)
      this.#renames.set(settled(reference), reference)
    }
    for (const [reference, part] of available) available.set(reference, withRenames(part, this.#renames))
    return withUsedComponents(withRenames({ ...this.#generated, paths }, this.#renames), available)
  }

  #pair(theirs: unknown, ours: unknown, shape: Shape | undefined): unknown {
    if (Array.isArray(theirs) && Array.isArray(ours) && shape?.is === 'list')
      return theirs.map((item, index) =>
        this.#pair(item, this.#partner(theirs, index, ours, shape.of), shape.of),
      )
    if (!isObject(theirs) || !isObject(ours) || !shape) return theirs
    if (shape.is === 'object' && shape.kind === 'schema') {
      const [theirUnion, ourUnion] = [theirs, ours].map((schema) =>
        UNIONS.find((key) => Array.isArray(schema[key])),
      )
      if (theirUnion && !ourUnion) return this.#pairWithUnion(theirs, theirUnion, ours, shape)
      const members =
        ourUnion && !theirUnion ? asList(ours[ourUnion]).filter((member) => !isNull(member)) : []
      if (members.length === 1) {
        const aligned = this.#pair(theirs, members[0], shape)
        const wrapped = asList(ours[ourUnion!]).map((member) => (isNull(member) ? member : aligned))
        return this.#isEdited(members[0]) ? { [ourUnion!]: wrapped } : aligned
      }
    }
    const [theirReference, ourReference] =
      shape.is === 'object' ? [referenceOf(theirs), referenceOf(ours)] : []
    if (ourReference !== undefined) return this.#pairWithReference(theirs, ourReference, shape)
    if (theirReference === undefined) {
      const pairField = ([key, value]: [string, unknown]): unknown[] => [
        key,
        this.#pair(value, fieldOf(ours, key), shapeInside(shape, key)),
      ]
      return Object.fromEntries(Object.entries(theirs).map(pairField))
    }
    const part = this.#original.get(theirReference)
    if (part === undefined || referenceOf(part) !== undefined) return theirs
    const { $ref: _reference, ...beside } = theirs
    if (this.#isEdited(ours)) return this.#pair({ ...asNode(part), ...beside }, ours, shape)
    if (!this.#visited.has(theirReference)) {
      this.#visited.set(theirReference, part)
      this.#visited.set(theirReference, this.#pair(part, ours, shape))
    }
    return theirs
  }

  /** A schema has become nullable, or one of several. */
  #pairWithUnion(theirs: Node, key: string, ours: Node, shape: Shape): unknown {
    const ourTarget = this.#ours.follow(ours).node
    if (referenceOf(ours) !== undefined && UNIONS.some((union) => union in ourTarget))
      return this.#pairWithReference(theirs, referenceOf(ours)!, shape)
    const members = asList(theirs[key])
    const others = members.filter((member) => !isNull(member))
    const partner =
      others.length === 1 ? others[0] : others.find((member) => referenceOf(member) === referenceOf(ours))
    const aligned = this.#pair(partner, ours, shape)
    // A schema that is written in place can say `null` by itself, and so keep the user's edits where they are.
    if (
      others.length === 1 &&
      referenceOf(ours) === undefined &&
      typeof asNode(aligned).type === 'string' &&
      this.#isEdited(ours)
    ) {
      const { [key]: _members, ...rest } = theirs
      return { ...orNull(asNode(aligned), members.find(isNull)), ...rest }
    }
    return { ...theirs, [key]: members.map((member) => (member === partner ? aligned : member)) }
  }

  #pairWithReference(theirs: Node, reference: string, shape: Shape): unknown {
    const component = this.#ourComponents.get(reference)
    // What is in another file, or deep inside something else, is left as the user has it.
    if (component === undefined)
      return componentOf(reference) && !this.#ours.target(reference) ? theirs : { $ref: reference }
    if (!this.#isEdited(component))
      return referenceOf(component) === undefined ? this.#pair(theirs, component, shape) : theirs
    const theirReference = referenceOf(theirs)
    const source = theirReference === undefined ? theirs : this.#original.get(theirReference)
    if (!isObject(source) || !mayBeSame(source, asNode(component))) return theirs
    if (
      theirReference !== undefined &&
      !this.#ourComponents.has(theirReference) &&
      !this.#renames.has(theirReference)
    )
      this.#renames.set(theirReference, reference)
    const claim = this.#claims.get(reference) ?? { sources: new Set() }
    this.#claims.set(reference, claim)
    if (!claim.sources.has(source)) {
      claim.sources.add(source)
      const content = this.#pair(source, component, shape)
      claim.content = combine(claim.content, content)
    }
    return { ...(theirReference !== undefined && theirs), $ref: settled(reference) }
  }

  #partner(theirs: unknown[], index: number, ours: unknown[], shape: Shape): unknown {
    if (shape.is === 'object' && shape.kind === 'parameter') {
      const wanted = keyOfParameter(this.#original.get(referenceOf(theirs[index]) ?? '') ?? theirs[index])
      return ours.find((parameter) => keyOfParameter(this.#ours.follow(parameter).node) === wanted)
    }
    const reference = referenceOf(theirs[index])
    const same =
      reference === undefined ? undefined : ours.find((member) => referenceOf(member) === reference)
    return same ?? (theirs.length === ours.length ? ours[index] : undefined)
  }

  #matchSecuritySchemes(): void {
    const schemes = (all: Map<string, unknown>, without: Map<string, unknown>): [string, string][] =>
      [...all]
        .filter(([reference]) => componentOf(reference)![1] === 'securitySchemes' && !without.has(reference))
        .map(([reference, scheme]) => [
          ['type', 'scheme', 'in', 'name']
            .map((key) => fieldOf(scheme, key))
            .join()
            .toLowerCase(),
          reference,
        ])
    const ours = new Map(schemes(this.#ourComponents, this.#original))
    for (const [meaning, reference] of schemes(this.#original, this.#ourComponents))
      if (ours.has(meaning)) this.#renames.set(reference, ours.get(meaning)!)
  }

  #freeName(reference: string): string {
    const [top, section, name] = componentOf(reference)!
    for (let number = 2; ; number++) {
      const free = referenceTo([top, section, `${name}${number}`])
      const isTaken = this.#original.has(free) || this.#isEdited(this.#ourComponents.get(free))
      if (!isTaken) return free
    }
  }
}

/** Marks a reference that is in the user's names already, so that no renaming mistakes it for a generated one. */
function settled(reference: string): string {
  return `ours:${reference}`
}

/** As 3.1 and as 3.0 write it. */
function isNull(schema: unknown): boolean {
  const { type, enum: values } = asNode(schema)
  return type === 'null' || (asList(values).length === 1 && asList(values)[0] === null)
}

function orNull(schema: Node, nullMember: unknown): Node {
  if (!nullMember) return schema
  const values = Array.isArray(schema.enum) && { enum: [...schema.enum, null] }
  return {
    ...schema,
    ...values,
    ...(asNode(nullMember).nullable ? { nullable: true } : { type: [schema.type, 'null'] }),
  }
}

function mayBeSame(theirs: Node, ours: Node): boolean {
  const [seen, declared] = [theirs, ours].map(({ type }) =>
    [type ?? []].flat().map((name) => (name === 'integer' ? 'number' : name)),
  )
  return seen!.length === 0 || declared!.length === 0 || seen!.some((type) => declared!.includes(type))
}
