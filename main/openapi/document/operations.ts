import { spansSegments, withoutPlus } from '../../../shared/multi-segment'
import { isObject } from '../../../shared/exact-json'
import type { DocumentPath } from '../../../shared/spec-problems'
import { METHODS_SINCE_3_2 } from './grammar'
import { asList, asNode, isExtension, type Located, type Node } from './nodes'
import { referenceOf, References } from './references'

export interface Operation extends Located {
  /** As it is sent, such as `GET`. */
  method: string
  /** Such as `/users/{id}`; for a webhook or callback, its name. */
  template: string
  /** The path item that holds it. */
  item: Located
}

export interface Parameter extends Located {
  name: string
  in: string
}

const TEMPLATE_PARAMETER = /\{([^{}]*)\}/g

/** The operations under `paths`. */
export function operationsOf(references: References): Operation[] {
  return operationsIn(references, (references.document as Node).paths, ['paths'])
}

export function countOperations(document: object): number {
  return operationsOf(new References(document)).length
}

/** The operations in a map of path items: paths, webhooks or a callback. */
export function operationsIn(references: References, items: unknown, path: DocumentPath): Operation[] {
  return Object.entries(asNode(items)).flatMap(([template, value]) => {
    if (isExtension(template)) return []
    const own = { node: asNode(value), path: [...path, template] }
    const parts = referenceOf(value) === undefined ? [own] : [own, references.follow(value, own.path)]
    return parts.flatMap((item) => operationsOfItem(item, template))
  })
}

export function operationsOfItem(item: Located, template: string): Operation[] {
  const operations: Operation[] = []
  const add = (method: string, node: unknown, ...keys: string[]): void => {
    if (isObject(node)) operations.push({ method, template, item, node, path: [...item.path, ...keys] })
  }
  for (const [key, value] of Object.entries(item.node)) {
    if (METHODS_SINCE_3_2.includes(key)) add(key.toUpperCase(), value, key)
    else if (key === 'additionalOperations' || key === 'x-additionalOperations')
      for (const [method, node] of Object.entries(asNode(value))) add(method, node, key, method)
  }
  return operations
}

/** An operation's own parameters, and those of its path that it does not replace. */
export function parametersOf(references: References, operation: Operation): Parameter[] {
  const all = [
    ...declaredParameters(references, operation.item),
    ...declaredParameters(references, operation),
  ]
  return [...new Map(all.map((parameter) => [parameterKey(parameter), parameter])).values()]
}

export function declaredParameters(references: References, owner: Located): Parameter[] {
  return asList(owner.node.parameters).flatMap((value, index) => {
    const { node, path } = references.follow(value, [...owner.path, 'parameters', index])
    return typeof node.name === 'string' && typeof node.in === 'string'
      ? [{ node, path, name: node.in === 'path' ? withoutPlus(node.name) : node.name, in: node.in }]
      : []
  })
}

/** Equal for two spellings of one parameter. */
export function parameterKey(parameter: Pick<Parameter, 'name' | 'in'>): string {
  return `${parameter.in} ${parameter.in === 'header' ? parameter.name.toLowerCase() : parameter.name}`
}

/** The standard says to ignore these headers as parameters, since other fields describe them. */
export function isIgnoredParameter(parameter: Pick<Parameter, 'name' | 'in'>): boolean {
  return parameter.in === 'header' && /^(?:accept|content-type|authorization)$/i.test(parameter.name)
}

/** Of a parameter that names no style, by where it is sent. */
export function defaultStyleIn(place: unknown): 'form' | 'simple' {
  return place === 'query' || place === 'cookie' ? 'form' : 'simple'
}

/** Without the plus of `{+name}` or `{name+}`. */
export function parameterNamesIn(template: string): string[] {
  if (!template.includes('{')) return []
  return Array.from(template.matchAll(TEMPLATE_PARAMETER), (match) => withoutPlus(match[1]!))
}

/** The template as the router takes it: `{+}` for a parameter that spans segments, and `{}` for any other. */
export function routePattern(template: string, parameters: readonly Parameter[] = []): string {
  return template.replace(TEMPLATE_PARAMETER, (_whole, written: string) => {
    const name = withoutPlus(written)
    const declared = parameters.find((each) => each.in === 'path' && each.name === name)
    return spansSegments(template, name, declared?.node) ? '{+}' : '{}'
  })
}

/** Equal for templates that differ only in the names of their parameters. */
export function templateKey(template: string): string {
  return template.replace(TEMPLATE_PARAMETER, '{}')
}

/** Whether every request that fits `path` also fits `template`. */
export function covers(template: string, path: string): boolean {
  const [wide, narrow] = [templateKey(template).split('/'), templateKey(path).split('/')]
  return (
    wide.length === narrow.length && wide.every((segment, index) => segmentCovers(segment, narrow[index]!))
  )
}

function segmentCovers(wide: string, narrow: string): boolean {
  const [before = '', ...rest] = wide.split('{}')
  if (rest.length === 0) return wide === narrow
  const after = rest.at(-1)!
  return narrow.length > before.length + after.length && narrow.startsWith(before) && narrow.endsWith(after)
}

export function operationLabel({ method, template }: Pick<Operation, 'method' | 'template'>): string {
  return `${method} ${template}`
}
