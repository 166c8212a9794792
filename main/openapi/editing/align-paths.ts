// Which generated path is which of the user's.
import { isObject } from '../../../shared/exact-json'
import { followLinks, OperationNames } from '../document/links'
import { asList, asNode, valueAt, type Node } from '../document/nodes'
import {
  covers,
  declaredParameters,
  operationsOfItem,
  parameterKey,
  parameterNamesIn,
  templateKey,
} from '../document/operations'
import { referenceOf, References } from '../document/references'
import { combine } from './combine'
import type { IsEdited } from './edited-parts'
import { keyOfParameter } from './parameter-lists'

/**
 * Gives each path of `generated` the template that it has in `ours`, or else in `base`, so that a deleted
 * path is still known when its parameters are called something else.
 */
export function alignPaths(
  generated: Node,
  ours: Node,
  ownPaths: ReadonlySet<string>,
  base: Node = {},
): void {
  if (!isObject(generated.paths)) return
  const ourPaths = asNode(ours.paths)
  const byKey = new Map(
    [base, ours].flatMap(({ paths }) => Object.keys(asNode(paths)).map((path) => [templateKey(path), path])),
  )
  const own = Object.keys(ourPaths).filter((path) => ownPaths.has(templateKey(path)))
  // The template with the fewest parameters is the one that a server would choose.
  own.sort((a, b) => parameterNamesIn(a).length - parameterNamesIn(b).length)
  const byOperation = new Map(
    own.flatMap((path) => operationNames(ourPaths[path]).map((name) => [name, path])),
  )
  const present = new Set(Object.keys(generated.paths).map(templateKey))
  const references = new References(ours)
  const names = new OperationNames(generated)

  const aligned = new Map<string, unknown>()
  for (const [path, item] of Object.entries(generated.paths)) {
    const same = byKey.get(templateKey(path))
    const renamed = operationNames(item)
      .map((name) => byOperation.get(name))
      .find((other) => other && !present.has(templateKey(other)))
    const target =
      same !== undefined && Object.hasOwn(ourPaths, same)
        ? same
        : (own.find((template) => covers(template, path) && !needsNumber(references, template, path)) ??
          renamed ??
          same ??
          path)
    const shared = declaredParameters(references, { node: asNode(ourPaths[target]), path: [] }).map(
      parameterKey,
    )
    for (const { node, path: keys } of operationsOfItem({ node: asNode(item), path: [] }, path)) {
      const parameters = fitParameters(node, path, target).filter(
        (each) => !shared.includes(keyOfParameter(each)),
      )
      const operation = valueAt(ourPaths[target], keys)
      // Any of them may be the one that another file declares.
      const isUncertain =
        operation !== undefined &&
        [operation, ourPaths[target]].some((owner) => hasUnknownParameter(references, owner))
      if (parameters.length > 0 && !isUncertain) node.parameters = parameters
      else delete node.parameters
    }
    aligned.set(target, combine(aligned.get(target), item))
  }
  generated.paths = Object.fromEntries(aligned)
  followLinks(generated, names, new OperationNames(generated))
}

/** Whether `path` has a word where the user's template takes a number, as `/pets/search` has for `/pets/{id}`. */
function needsNumber(references: References, template: string, path: string): boolean {
  const item = { node: asNode(valueAt(references.document, ['paths', template])), path: [] }
  const [patterns, segments] = [template.split('/'), path.split('/')]
  return [item, ...operationsOfItem(item, template)]
    .flatMap((owner) => declaredParameters(references, owner))
    .some(({ name, node }) => {
      const segment = node.in === 'path' ? segments[patterns.indexOf(`{${name}}`)] : undefined
      const { type } = references.follow(node.schema).node
      return segment !== undefined && (type === 'integer' || type === 'number') && !/^[-\d{]/.test(segment)
    })
}

function hasUnknownParameter(references: References, owner: unknown): boolean {
  return asList(asNode(owner).parameters).some(
    (parameter) =>
      referenceOf(parameter) !== undefined && references.follow(parameter).node.name === undefined,
  )
}

function operationNames(item: unknown): string[] {
  return operationsOfItem({ node: asNode(item), path: [] }, '').flatMap(({ method, node }) =>
    typeof node.operationId === 'string' ? [`${method} ${node.operationId}`] : [],
  )
}

/** The parameters of an operation that moves from `path` to `target`. */
function fitParameters(operation: Node, path: string, target: string): Node[] {
  const parameters = asList(operation.parameters).map(asNode)
  if (path === target) return parameters
  const [from, to] = [parameterNamesIn(path), parameterNamesIn(target)]
  const segments = path.split('/')
  const inPlace = target
    .split('/')
    .flatMap((segment, index) =>
      parameterNamesIn(segment).map((_name, nth) => parameterNamesIn(segments[index] ?? '')[nth]),
    )
  const oldNames = from.length === to.length ? from : inPlace
  const inPath = to.map((name, index) => {
    const old = parameters.find((parameter) => parameter.in === 'path' && parameter.name === oldNames[index])
    return old ? { ...old, name } : { name, in: 'path', required: true, schema: { type: 'string' } }
  })
  return [...inPath, ...parameters.filter((parameter) => parameter.in !== 'path')]
}

/**
 * Paths that more traffic has shown to be cases of one template, as `/users/ann` is of `/users/{userId}`.
 * One of them becomes the template, and so brings its edits, or its deletion, along.
 */
export function pathMoves(
  base: Node,
  ours: Node,
  theirs: Node,
  isOwn: (path: string) => boolean,
  isEdited: IsEdited,
): Map<string, string> {
  const [before, mine, now] = [asNode(base.paths), asNode(ours.paths), asNode(theirs.paths)]
  const worth = (path: string): number => Number(path in mine) + Number(isEdited(mine[path]))
  const gone = Object.keys(before)
    .filter((path) => !(path in now) && !isOwn(path))
    .sort((a, b) => worth(b) - worth(a))
  const moves = new Map<string, string>()
  for (const template of Object.keys(now).filter((path) => !(path in before) && !(path in mine))) {
    const path = gone.find((each) => !moves.has(each) && covers(template, each))
    if (path !== undefined) moves.set(path, template)
  }
  return moves
}
