import { entryOf } from '../collections'
import { wordsOf } from '../words'
import { isEndOf, noteEcho, noteTail, type PathStep } from './echoes'
import { addFolder, addIdentifier, JOINED_SCOPE, scopeOf, SENT_SCOPE, type Identifiers } from './identifiers'
import { keyOf, type Key } from './keys'
import { layoutOf, type Layout } from './layouts'
import { notationOf } from './pairs'
import { betterSample, compareStandings, type Standing } from './samples'
import {
  Kind,
  observeNumber,
  observeOpaqueString,
  observeString,
  offerLongInteger,
  sampleOf,
} from './scalars'
import { blendOf, createObjects, createShape, fieldOf, isCrowded, variantOf } from './shape'
import type { Objects, Shape } from './shape'
import type { WrittenNumbers } from './written-numbers'

/** Stands for an uploaded file among the values of a form. */
export const UPLOADED_FILE = Symbol('uploaded file')
/** Stands for text that has no structure to learn from. */
export const OPAQUE_TEXT = Symbol('opaque text')

export const DEEPEST_NESTING = 48
/** Down to here, any field that repeats a path segment is worth noting. Deeper, only identifiers are. */
const ECHO_DEPTH = 3
const RELATIVE_NAME = /^[\w.-]+(?:\/[\w.-]+){1,11}$/
const NO_KEY = keyOf('')

export interface ObserveContext {
  /** The host's entities by family. Without it, every object is kept where it stands. */
  entities: Map<string, Objects> | undefined
  identifiers: Identifiers | undefined
  /** The request's path, whose segments the body may repeat. */
  steps: readonly PathStep[]
  /** What the path says that the body is about: see `scopeOf`. */
  scope: number
}

export const NO_CONTEXT: ObserveContext = { entities: undefined, identifiers: undefined, steps: [], scope: 0 }

/** Adds one parsed value to a shape. Folding spends most of its time here. With `standing`, it may give samples. */
export function observe(
  shape: Shape,
  value: unknown,
  surroundings: ObserveContext = NO_CONTEXT,
  numbers?: WrittenNumbers,
  standing?: Standing,
): void {
  const observer = new Observer(surroundings, numbers, standing)
  observer.value(shape, value, NO_KEY, 0)
  // An entity may hold its own kind, so its family is blended only when nothing is writing to it.
  observer.crowdedFamilies?.forEach(blendOf)
}

class Observer {
  crowdedFamilies: Objects[] | undefined
  readonly #around: ObserveContext
  readonly #numbers: WrittenNumbers | undefined
  /** A bit for the length of each segment, which rules out nearly every text at once. */
  readonly #segmentLengths: number
  /** No longer text can be a part of the path. */
  readonly #pathLength: number
  #arrayDepth = 0
  /** The nearest key around the present value that says what it holds. */
  #holder = NO_KEY
  /** Of the present object, while its values may be samples. */
  #standing: Standing | undefined
  #lastOrder: number

  constructor(around: ObserveContext, numbers: WrittenNumbers | undefined, standing: Standing | undefined) {
    this.#standing = standing
    this.#lastOrder = standing?.order ?? 0
    this.#around = around
    this.#numbers = numbers
    this.#pathLength = around.steps.reduce((length, { folded }) => length + folded.length + 1, 1)
    this.#segmentLengths = around.steps.reduce((bits, { folded }) => bits | (1 << (folded.length % 30)), 0)
  }

  value(shape: Shape, value: unknown, key: Key, depth: number): void {
    shape.count++
    const standing = this.#standing
    if (standing && (!shape.sample || compareStandings(standing, shape.sample) <= 0))
      shape.sample = betterSample(shape.sample, { ...standing, ...sampleOf(value, key.role === 'secret') })
    if (typeof value === 'string') this.#string(shape, value, key, depth)
    else if (typeof value === 'number') this.#number(shape, value, key, depth)
    else if (typeof value === 'boolean') shape.kinds |= Kind.boolean
    else if (value === null) shape.kinds |= Kind.null
    else if (typeof value === 'object') this.#container(shape, value, key, depth)
    else if (value !== undefined) observeOpaqueString(shape, value === UPLOADED_FILE ? 'binary' : undefined)
  }

  #string(shape: Shape, text: string, key: Key, depth: number): void {
    if (key.role === 'secret') {
      if (depth === 1) this.#echo(text, key, depth)
      return observeOpaqueString(shape)
    }
    observeString(shape, text, key.role === 'plain')
    if (key.role === 'identifier') this.#identifier(text, key, depth)
    else if (depth <= ECHO_DEPTH) this.#plain(text, key, depth)
  }

  #plain(text: string, key: Key, depth: number): void {
    const { steps } = this.#around
    this.#echo(text, key, depth, this.#arrayDepth > 0)
    if (this.#arrayDepth === 0 && this.#mayBeTail(text)) noteTail(steps, text, key.name)
  }

  #mayBeTail(text: string): boolean {
    return text.length <= this.#pathLength && text.includes('/')
  }

  #identifier(text: string, key: Key, depth: number): void {
    const { entities, identifiers, scope } = this.#around
    if (!identifiers) return
    addIdentifier(identifiers, text, key.identifierScope || this.#holder.objectScope || scope)
    if (!entities && depth <= 2 && !key.identifierScope) addIdentifier(identifiers, text, SENT_SCOPE)
    this.#echo(text, key, depth)
    // A name may be a path itself, as `shelves/poetry/books/odes` is.
    if (!text.includes('/')) return
    if (this.#arrayDepth > 0) addFolder(identifiers, text)
    if (depth <= ECHO_DEPTH && this.#echoTail(text, key)) return
    if (!RELATIVE_NAME.test(text)) return
    const pieces = text.split('/')
    if (pieces.length === 2 && !key.isFilePath) addIdentifier(identifiers, text, JOINED_SCOPE)
    for (let index = pieces.length - 1; index > 0; index -= 2) {
      if (pieces.length > 2) addIdentifier(identifiers, pieces[index]!, scopeOf(pieces[index - 1]!))
      this.#echo(pieces[index]!, key, index === pieces.length - 1 ? depth : depth + ECHO_DEPTH)
    }
  }

  /** The request's path may hold all of a name, or the folder whose list this is. True if it is a file's. */
  #echoTail(text: string, { name, isFilePath }: Key): boolean {
    const { steps } = this.#around
    const tail = text.length <= this.#pathLength ? noteTail(steps, text, name) : []
    if (tail.length === 0 && this.#arrayDepth > 0 && isFilePath)
      tail.push(...noteTail(steps, text.slice(0, text.lastIndexOf('/')), name))
    if (isFilePath && isEndOf(steps, tail)) for (const step of tail) noteEcho(step, name, 0)
    return isFilePath && tail.length > 0
  }

  #number(shape: Shape, value: number, key: Key, depth: number): void {
    if (key.role === 'secret') {
      shape.kinds |= Number.isInteger(value) ? Kind.integer : Kind.fraction
      return
    }
    observeNumber(shape, value)
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER) offerLongInteger(shape, this.#numbers?.digitsOf(value))
    if (key.role === 'identifier') {
      if (depth <= 2 && this.#arrayDepth === 0) this.#echo(String(value), key, depth)
    } else if (!(shape.kinds & Kind.fraction) && this.#numbers?.isDecimal(key.name, value))
      shape.kinds |= Kind.fraction
  }

  /** With `onlyAfterName`, the segment counts only right after the field's name, as in `/category/tools`. */
  #echo(text: string, { name }: Key, depth: number, onlyAfterName: boolean = false): void {
    if (!(this.#segmentLengths & (1 << (text.length % 30)))) return
    const folded = text.toLowerCase()
    const { steps } = this.#around
    for (let index = 0; index < steps.length; index++) {
      const step = steps[index]!
      if (step.folded !== folded || (onlyAfterName && steps[index - 1]?.folded !== wordsOf(name).at(-1)))
        continue
      const field = this.#holder === NO_KEY ? name : `${this.#holder.name}.${name}`
      noteEcho(step, field, depth + ECHO_DEPTH * this.#arrayDepth)
    }
  }

  #container(shape: Shape, value: object, key: Key, depth: number): void {
    if (depth === 1 && notationOf(value)) shape.notations = (shape.notations ?? 0) | notationOf(value)
    if (depth >= DEEPEST_NESTING) shape.kinds |= Kind.unknown
    else if (Array.isArray(value)) this.#array(shape, value, key, depth)
    else {
      const outer = this.#holder
      if (key !== NO_KEY && namesItself(value, key.name)) shape.repeatsKey = true
      if (key.objectScope) this.#holder = key
      const standing = this.#standing
      if (standing) this.#standing = { rank: standing.rank, order: ++this.#lastOrder }
      this.#object(shape, value, depth)
      this.#standing = standing
      this.#holder = outer
    }
  }

  #array(shape: Shape, values: unknown[], key: Key, depth: number): void {
    shape.kinds |= Kind.array
    if (values.length === 0) return
    const items = (shape.items ??= createShape())
    if (depth <= 2 && this.#arrayDepth === 0 && key.role === 'plain') this.#listedNames(values, key)
    this.#arrayDepth++
    const standing = this.#standing
    for (let index = 0; index < values.length; index++) {
      this.value(items, values[index], key, depth + 1)
      this.#standing = undefined
    }
    this.#standing = standing
    this.#arrayDepth--
  }

  /** A bare list of texts gives out names, as `["mail", "billing"]` does. One such as `enabledPages` only picks some. */
  #listedNames(values: unknown[], key: Key): void {
    const { identifiers, scope } = this.#around
    if (!identifiers || typeof values[0] !== 'string' || wordsOf(key.name).length > 1) return
    for (const value of values) {
      if (typeof value !== 'string') continue
      addIdentifier(identifiers, value, key.objectScope || scope)
      addFolder(identifiers, value)
    }
  }

  #object(shape: Shape, object: object, depth: number): void {
    shape.kinds |= Kind.object
    const layout = layoutOf(Object.keys(object))
    const values = Object.values(object)
    const { keys } = layout
    const family = this.#familyOf(shape, layout)
    const objects = family ?? (shape.objects ??= createObjects())
    if (objects.blend || layout.isKeyedByData) {
      const blend = blendOf(objects)
      blend.count++
      for (let index = 0; index < keys.length; index++) {
        this.value(fieldOf(blend, keys[index]!.name), values[index], keys[index]!, depth + 1)
      }
      return
    }
    const variant = variantOf(objects, layout.id, layout.names, !family && !layout.isTagged)
    const isNew = variant.count++ === 0
    const { fields } = variant
    for (let index = 0; index < keys.length; index++)
      this.value(fields[index]!, values[index], keys[index]!, depth + 1)
    if (!isNew || !isCrowded(objects)) return
    if (family) (this.crowdedFamilies ??= []).push(family)
    else blendOf(objects)
  }

  #familyOf(shape: Shape, { id, family }: Layout): Objects | undefined {
    const { entities } = this.#around
    if (!family || !entities) return undefined
    const objects = entryOf(entities, family, createObjects)
    shape.entities ??= new Set()
    shape.entities.add(objects.blend ? family : id)
    return objects
  }
}

function namesItself(object: object, text: string): boolean {
  const { name, id, key, slug, filename } = object as Record<string, unknown>
  return name === text || id === text || key === text || slug === text || filename === text
}
