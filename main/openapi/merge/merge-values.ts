import { isObject } from '../../../shared/exact-json'
import type { DocumentPath } from '../../../shared/spec-problems'
import { asList, asNode, copyOf, fieldOf, replaceField, setField, type Node } from '../document/nodes'
import { declaredParameters, defaultStyleIn, parameterKey } from '../document/operations'
import { referenceOf, References } from '../document/references'
import { anything, type Kind, type Shape } from '../document/shapes'
import { shapeInside } from '../document/walk'
import { valueKey } from '../schemas/variant'
import type { Clashes } from './clashes'

/** Objects that are taken whole from one input, since a mix of two would be meaningless. */
const ATOMIC_FIELDS: Kind[] = ['contact', 'license', 'externalDocs', 'example', 'link', 'server', 'encoding']
/** Pairs of fields that no object may have both of. */
const MUTUALLY_EXCLUSIVE = new Map([
  ['example', 'examples'],
  ['examples', 'example'],
  ['schema', 'content'],
  ['content', 'schema'],
])

/** Merges the values of a later document into an earlier one. Where they disagree, it says so. */
export class ValueMerger {
  readonly #earlier: References
  readonly #later: References

  constructor(
    earlier: Node,
    later: Node,
    readonly clashes: Clashes,
  ) {
    this.#earlier = new References(earlier)
    this.#later = new References(later)
  }

  merge(first: unknown, second: unknown, shape: Shape, path: DocumentPath): unknown {
    if (first === undefined) return second
    const kind = shape.is === 'object' ? shape.kind : undefined
    if (valueKey(first) === valueKey(second)) return first
    if (kind === 'schema') return this.#eitherSchema(first, second, path)
    if (shape.is === 'list' && Array.isArray(first) && Array.isArray(second))
      return this.#lists(first, second, shape.of, path)
    if (
      isObject(first) &&
      isObject(second) &&
      (shape.is === 'map' || (kind && !ATOMIC_FIELDS.includes(kind)))
    )
      return this.#objects(first, second, shape, path)
    this.clashes.giveWay(path, second)
    return first
  }

  #objects(first: Node, second: Node, shape: Shape, path: DocumentPath): Node {
    const kind = shape.is === 'object' ? shape.kind : undefined
    const isShared = kind !== 'pathItem' && referenceOf(first) !== undefined
    const target = isShared ? copyOf(this.#earlier.follow(first).node) : first
    const isReferred = kind !== 'pathItem' && referenceOf(second) !== undefined
    const source = isReferred ? copyOf(this.#later.follow(second).node) : second
    if (kind === 'operation') {
      this.#spellOutInherited(target, source)
      this.#relaxOneSidedParameters(target, source, path)
      this.#relaxOneSided(target, source, 'requestBody', path)
    }
    if (kind === 'response')
      this.#alignHeaders(asNode(target.headers), asNode(source.headers), [...path, 'headers'])
    if (kind === 'parameter' || kind === 'requestBody' || kind === 'header')
      this.#requireOnlyIfBoth(target, source, path)
    // An input that does not say how a parameter is written means the default, and the two may clash.
    if (kind === 'parameter') spellOutStyles(target, source)
    for (const [key, value] of Object.entries(source)) {
      const place = [...path, key]
      if (kind && MUTUALLY_EXCLUSIVE.has(key) && MUTUALLY_EXCLUSIVE.get(key)! in target)
        this.clashes.giveWay(place, value)
      else if (key !== 'required' || !kind)
        setField(
          target,
          key,
          this.merge(fieldOf(target, key), value, shapeInside(shape, key) ?? anything, place),
        )
    }
    return target
  }

  #spellOutInherited(first: Node, second: Node): void {
    for (const key of ['security', 'servers']) {
      if (first[key] === undefined && second[key] === undefined) continue
      for (const operation of [first, second]) {
        const list = copyOf(asList(operation[key] ?? asNode(this.#earlier.document)[key]))
        // Among alternatives, "no credentials" has to be written as an empty one.
        operation[key] = list.length === 0 && key === 'security' ? [{}] : list
      }
    }
  }

  #relaxOneSidedParameters(first: Node, second: Node, path: DocumentPath): void {
    const sides = [
      { owner: first, references: this.#earlier },
      { owner: second, references: this.#later },
    ]
    const keys = sides.map(({ owner, references }) =>
      declaredParameters(references, { node: owner, path }).map(parameterKey),
    )
    for (const { owner, references } of sides.filter((side) => Array.isArray(side.owner.parameters)))
      owner.parameters = asList(owner.parameters).map((value) => {
        const { required, ...parameter } = references.follow(value).node
        const key = parameterKey({ name: String(parameter.name), in: String(parameter.in) })
        if (required !== true || parameter.in === 'path' || keys.every((list) => list.includes(key)))
          return value
        this.clashes.add(
          [...path, 'parameters'],
          'combined',
          `Only one input has "${parameter.name}", so it is optional.`,
        )
        return copyOf(parameter)
      })
  }

  #alignHeaders(first: Node, second: Node, path: DocumentPath): void {
    const spellings = new Map(Object.keys(first).map((name) => [name.toLowerCase(), name]))
    for (const name of Object.keys(second)) {
      const spelling = spellings.get(name.toLowerCase()) ?? name
      if (!Object.hasOwn(second, spelling)) replaceField(second, name, { [spelling]: second[name] })
    }
    for (const name of Object.keys({ ...first, ...second })) this.#relaxOneSided(first, second, name, path)
  }

  /** For a body or header that only one of two owners has. */
  #relaxOneSided(first: Node, second: Node, key: string, path: DocumentPath): void {
    if (Object.hasOwn(first, key) === Object.hasOwn(second, key)) return
    const [owner, references] = Object.hasOwn(first, key) ? [first, this.#earlier] : [second, this.#later]
    const { required, ...rest } = references.follow(owner[key]).node
    if (required !== true) return
    setField(owner, key, copyOf(rest))
    this.clashes.add([...path, key], 'combined', 'Only one input has it, so it is optional.')
  }

  #requireOnlyIfBoth(first: Node, second: Node, path: DocumentPath): void {
    if ((first.required === true) === (second.required === true)) return
    delete first.required
    this.clashes.add([...path, 'required'], 'combined', 'Only one input requires it, so it is optional.')
  }

  #eitherSchema(first: unknown, second: unknown, path: DocumentPath): unknown {
    const choicesOf = (schema: unknown): unknown[] =>
      isObject(schema) && Object.keys(schema).join() === 'anyOf' ? asList(schema.anyOf) : [schema]
    const choices = new Map(
      [...choicesOf(first), ...choicesOf(second)].map((choice) => [valueKey(choice), choice]),
    )
    this.clashes.add(path, 'combined', 'The schemas differ, so either is allowed (anyOf).')
    return { anyOf: [...choices.values()] }
  }

  #lists(first: unknown[], second: unknown[], item: Shape, path: DocumentPath): unknown[] {
    const keyOf = (value: unknown, references: References): string => {
      const { node } = references.follow(value)
      if (item.is !== 'object' || !['parameter', 'tag', 'server'].includes(item.kind)) return valueKey(value)
      return item.kind === 'parameter'
        ? parameterKey({ name: String(node.name), in: String(node.in) })
        : String(node.url ?? node.name)
    }
    const indexes = new Map(first.map((value, index) => [keyOf(value, this.#earlier), index]))
    const result = [...first]
    for (const value of second) {
      const index = indexes.get(keyOf(value, this.#later)) ?? result.length
      result[index] = this.merge(result[index], value, item, [...path, index])
    }
    return result
  }
}

function spellOutStyles(...parameters: Node[]): void {
  const has = (key: string): boolean => parameters.some((each) => key in each)
  const [hasStyle, hasExplode] = [has('style'), has('explode')]
  for (const parameter of parameters.filter(({ content }) => content === undefined)) {
    const style = parameter.style ?? defaultStyleIn(parameter.in)
    if (hasStyle) parameter.style = style
    if (hasExplode) parameter.explode ??= style === 'form'
  }
}
