// A description is untrusted and often half written, so code reads it through these forgiving helpers.
import { isObject } from '../../../shared/exact-json'
import type { DocumentPath } from '../../../shared/spec-problems'
import { parseOpenApiVersion, type OpenApiVersion } from '../generate/versions'

/** An object in a description, with fields of unchecked types. */
export type Node = Record<string, unknown>

/** A node, and where it is written. */
export interface Located {
  node: Node
  path: DocumentPath
}

export function asNode(value: unknown): Node {
  return isObject(value) ? value : {}
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : []
}

export function asText(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined
}

export function textsOf(value: unknown): string[] {
  return asList(value).filter((item) => typeof item === 'string')
}

/** Names such as `constructor` are plain data. */
export function fieldOf(value: unknown, key: string | number): unknown {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, key)
    ? (value as Node)[key]
    : undefined
}

/** Names such as `__proto__` are plain data. */
export function setField(node: object, key: string | number, value: unknown): void {
  if (key !== '__proto__') (node as Node)[key] = value
  else Object.defineProperty(node, key, { value, enumerable: true, writable: true, configurable: true })
}

/** Puts `fields` where `key` was, so that the order of the author's keys survives. */
export function replaceField(node: Node, key: string, fields: Node): void {
  const entries = Object.entries(node)
  for (const [name] of entries) delete node[name]
  for (const [name, value] of entries) {
    if (name === key)
      for (const [newName, newValue] of Object.entries(fields)) setField(node, newName, newValue)
    else if (!Object.hasOwn(fields, name)) setField(node, name, value)
  }
}

export function valueAt(root: unknown, path: DocumentPath): unknown {
  return path.reduce(fieldOf, root)
}

/** The object under `key`, made if it is not there. */
export function ensureNode(parent: Node, key: string): Node {
  if (!isObject(fieldOf(parent, key))) setField(parent, key, {})
  return parent[key] as Node
}

/** Unlike `structuredClone`, this gives parts that were shared a copy each, so that each can be changed. */
export function copyOf<Value>(value: Value): Value {
  if (Array.isArray(value)) return value.map(copyOf) as Value
  if (!isObject(value)) return value
  const copy: Node = {}
  for (const key of Object.keys(value)) setField(copy, key, copyOf(value[key]))
  return copy as Value
}

export function isExtension(key: string): boolean {
  return key.startsWith('x-')
}

export function isSwaggerDocument(document: unknown): boolean {
  return isObject(document) && document.openapi === undefined && document.swagger !== undefined
}

/** The version that a document names, or 3.1 if it names none that is known. Swagger 2.0 is read as 3.0. */
export function versionOf(document: object): OpenApiVersion {
  const { openapi } = document as Node
  // YAML reads a bare 3.0 as the number 3.
  return openapi === 3 || isSwaggerDocument(document)
    ? '3.0'
    : (parseOpenApiVersion(String(openapi).replace(/-.*/, '')) ?? '3.1')
}
