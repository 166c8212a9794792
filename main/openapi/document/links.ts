// A link names its operation, and that operation's parameters. When those names change, it has to follow.
import { isObject } from '../../../shared/exact-json'
import { asNode, setField, valueAt, type Located, type Node } from './nodes'
import { operationsOf, parameterNamesIn, parametersOf, templateKey, type Operation } from './operations'
import { References } from './references'

export interface PlacedLink extends Located {
  /** The route of the operation whose response has it. One among the components has none. */
  owner?: string
}

interface Names {
  id: unknown
  /** The method and the template without its parameters' names, which no renaming changes. */
  route: string
  /** Such as `path.id`. */
  inPath: string[]
  /** Such as `query.limit`. */
  others: string[]
}

/** What a document calls its operations and their parameters at one moment. */
export class OperationNames {
  readonly byId = new Map<unknown, Names>()
  readonly byRoute = new Map<string, Names>()

  constructor(document: Node) {
    const references = new References(document)
    for (const operation of operationsOf(references)) {
      const parameters = parametersOf(references, operation).filter((each) => each.in !== 'path')
      const names = {
        id: operation.node.operationId,
        route: routeOf(operation),
        inPath: parameterNamesIn(operation.template).map((name) => `path.${name}`),
        others: parameters.map((each) => `${each.in}.${each.name}`),
      }
      this.byRoute.set(names.route, names)
      if (names.id !== undefined) this.byId.set(names.id, names)
    }
  }

  /** Whether the link's operation is here, with every parameter that the link fills in. */
  hasAllOf({ operationId, parameters }: Node): boolean {
    const target = this.byId.get(operationId)
    if (!target) return false
    const all = [...target.inPath, ...target.others]
    return Object.keys(asNode(parameters)).every((key) => all.some((name) => isNamed(name, key)))
  }
}

export function linksOf(document: Node): PlacedLink[] {
  const linksIn = (holder: unknown, path: Located['path'], owner?: string): PlacedLink[] =>
    Object.entries(asNode(asNode(holder).links)).flatMap(([name, node]) =>
      isObject(node) ? [{ node, path: [...path, 'links', name], owner }] : [],
    )
  const linksBelow = (holder: unknown, path: Located['path'], owner?: string): PlacedLink[] =>
    Object.entries(asNode(asNode(holder).responses)).flatMap(([key, response]) =>
      linksIn(response, [...path, 'responses', key], owner),
    )
  return [
    ...operationsOf(new References(document)).flatMap((each) =>
      linksBelow(each.node, each.path, routeOf(each)),
    ),
    ...linksBelow(document.components, ['components']),
    ...linksIn(document.components, ['components']),
  ]
}

/** A link that was written in the names of `before`, in those of `after`. Nothing if its operation is gone or has no id. */
export function followedLink(
  { node, owner }: PlacedLink,
  before: OperationNames,
  after: OperationNames,
): Node | undefined {
  const old = before.byId.get(node.operationId)
  if (!old) return node
  const target = after.byRoute.get(old.route)
  if (target?.id === undefined) return undefined
  if (!isObject(node.parameters)) return { ...node, operationId: target.id }
  const [oldOwner, newOwner] = [before, after].map(({ byRoute }) => byRoute.get(owner ?? ''))
  const parameters = Object.entries(node.parameters).map(([key, value]) => {
    const own = typeof value === 'string' && /^\$request\.(path\..+)/.exec(value)?.[1]
    return [
      followedKey(key, old, target),
      own && oldOwner && newOwner ? `$request.${followedKey(own, oldOwner, newOwner)}` : value,
    ]
  })
  return { ...node, operationId: target.id, parameters: Object.fromEntries(parameters) }
}

/** Changes the document's links in place. One whose operation `after` lacks stays as it is. */
export function followLinks(document: Node, before: OperationNames, after: OperationNames): void {
  for (const link of linksOf(document))
    for (const [key, value] of Object.entries(followedLink(link, before, after) ?? {}))
      setField(link.node, key, value)
}

/** Takes out, in place, the links to an operation or a parameter that the document lacks. */
export function dropDeadLinks(document: Node): void {
  const names = new OperationNames(document)
  for (const { node, path } of linksOf(document)) {
    if (names.hasAllOf(node)) continue
    const response = asNode(valueAt(document, path.slice(0, -2)))
    const links = asNode(response.links)
    delete links[path.at(-1)!]
    if (Object.keys(links).length === 0) delete response.links
  }
}

/** A key is a parameter's name, perhaps after its place, as in `path.id`. A renamed parameter keeps its position. */
function followedKey(key: string, before: Names, after: Names): string {
  const isIt = (name: string): boolean => isNamed(name, key)
  let renamed = after.inPath[before.inPath.findIndex(isIt)]
  if (renamed === undefined && !after.others.some(isIt)) {
    const index = before.others.findIndex(isIt)
    const now = after.others[index]
    const isSamePlace = now?.split('.', 1)[0] === before.others[index]?.split('.', 1)[0]
    if (isSamePlace && before.others.length === after.others.length && !before.others.includes(now!))
      renamed = now
  }
  if (renamed === undefined) return key
  return [...before.inPath, ...before.others].includes(key) ? renamed : bare(renamed)
}

function isNamed(qualified: string, key: string): boolean {
  return qualified === key || bare(qualified) === key
}

function bare(qualified: string): string {
  return qualified.slice(qualified.indexOf('.') + 1)
}

function routeOf({ method, template }: Operation): string {
  return `${method} ${templateKey(template)}`
}
