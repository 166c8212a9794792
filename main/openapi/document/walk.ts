import { isObject } from '../../../shared/exact-json'
import type { DocumentPath } from '../../../shared/spec-problems'
import { fieldNamed, GRAMMAR } from './grammar'
import { isExtension, isSwaggerDocument, type Node } from './nodes'
import { mapOf, MESSAGES_EXTENSION, object, type Kind, type Shape } from './shapes'

/** It may change `node` before the walk goes into it. `path` is reused, so copy it to keep it. */
export type Visitor = (node: Node, kind: Kind, path: DocumentPath) => void

/** Visits each object that the standard names, parents first. Examples are data, and are not entered. */
export function walkDocument(document: object, visit: Visitor): void {
  walk(document, shapeOfDocument(document), [], visit)
}

export function shapeOfDocument(document: object): Shape {
  return object(isSwaggerDocument(document) ? 'swaggerDocument' : 'document')
}

export function walk(value: unknown, shape: Shape, path: (string | number)[], visit: Visitor): void {
  if (shape.is === 'object' && isObject(value)) visit(value, shape.kind, path)
  forEachChild(value, shape, (key, child, childShape) => {
    path.push(key)
    walk(child, childShape, path, visit)
    path.pop()
  })
}

/** Gives the lists and objects directly inside `value` whose shape is known. */
export function forEachChild(
  value: unknown,
  shape: Shape,
  visit: (key: string | number, child: object, shape: Shape) => void,
): void {
  if (typeof value !== 'object' || value === null || Array.isArray(value) !== (shape.is === 'list')) return
  for (const [key, child] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
    if (typeof child !== 'object' || child === null) continue
    const childShape = shapeInside(shape, String(key))
    if (childShape && childShape.is !== 'anything') visit(key, child, childShape)
  }
}

/** A field of a later version that is written as an extension, such as `x-itemSchema`, keeps its shape. */
export function shapeInside(shape: Shape, key: string): Shape | undefined {
  if (shape.is === 'list' || shape.is === 'map') return shape.of
  if (shape.is !== 'object') return undefined
  if (!isExtension(key)) return fieldNamed(shape.kind, key) ?? GRAMMAR[shape.kind].entries
  if (key === MESSAGES_EXTENSION && shape.kind === 'operation') return mapOf(mapOf(object('schema')))
  const field = fieldNamed(shape.kind, key.slice(2))
  return field?.since ? field : undefined
}
