// A list of parameters is merged by name and place, not by position.
import { asList, asNode, type Node } from '../document/nodes'
import { parameterKey } from '../document/operations'
import { referenceOf } from '../document/references'
import type { Shape } from '../document/shapes'

export function isParameterList(shape: Shape | undefined): boolean {
  return shape?.is === 'list' && shape.of.is === 'object' && shape.of.kind === 'parameter'
}

/** For a parameter as it is written. One that is a reference is known by that. */
export function keyOfParameter(parameter: unknown): string {
  const node = asNode(parameter)
  return referenceOf(node) ?? parameterKey({ name: String(node.name), in: String(node.in) })
}

export function parametersByKey(parameters: unknown): Node {
  return Object.fromEntries(asList(parameters).map((parameter) => [keyOfParameter(parameter), parameter]))
}

/** Those of `parameters` that `known` lacks. */
export function newParameters(known: readonly unknown[], parameters: readonly unknown[]): unknown[] {
  const keys = new Set(known.map(keyOfParameter))
  return parameters.filter((parameter) => !keys.has(keyOfParameter(parameter)))
}
