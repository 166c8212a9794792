// Code is written against an edited description, so what it has named stays named, though more traffic or a
// later version of Wharf would choose otherwise.
import { isObject } from '../../../shared/exact-json'
import { addCount } from '../../inference/collections'
import { claimFirstFree } from '../../inference/distinct-names'
import { camelCase, wordsOf } from '../../inference/words'
import { followLinks, linksOf, OperationNames } from '../document/links'
import { asList, asNode, copyOf, fieldOf, valueAt, type Node } from '../document/nodes'
import { operationsOf, parameterNamesIn, templateKey, type Operation } from '../document/operations'
import { referenceOf, References, referenceTo } from '../document/references'
import { namedLinks } from '../generate/emit-links'
import { basePathOf } from './base-path'
import { UNIONS } from './combine'
import { componentOf, componentsOf, withRenames, withUsedComponents } from './components'
import { parametersByKey } from './parameter-lists'

type Pair = [now: Node, before: Node]

/** `generated` with the title, operation ids, spellings of headers and names of components that `previous` has. */
export function keepNames(previous: Node, generated: Node): Node {
  if (!previous.paths) return generated
  const document = copyOf(generated)
  const title = fieldOf(previous.info, 'title')
  if (title !== undefined) asNode(document.info).title = title
  const [before, now] = [operationsByRoute(previous), operationsByRoute(document)]
  const pairs = [...now].flatMap(([route, { node }]): Pair[] =>
    before.has(route) ? [[node, before.get(route)!.node]] : [],
  )
  for (const pair of pairs) keepOwnNames(...pair)

  const ids = new Set(pairs.map(([node]) => String(node.operationId)))
  for (const [route, { node, template }] of now) {
    if (before.has(route)) continue
    const id = String(node.operationId)
    const byParameter = parameterNamesIn(template).map((name) => camelCase([id, 'by', ...wordsOf(name)]))
    node.operationId = claimFirstFree(ids, [id, ...byParameter.reverse()], route)
  }
  followLinks(document, new OperationNames(generated), new OperationNames(document))
  nameLinksAfterOperations(document)

  const parts = componentsOf(document)
  const renames = componentRenames(pairs, parts, componentsOf(previous))
  if (renames.size === 0) return document
  const renamed = [...parts].map(
    ([reference, part]) => [renames.get(reference) ?? reference, withRenames(part, renames)] as const,
  )
  return withUsedComponents(withRenames(document, renames), new Map(renamed))
}

function nameLinksAfterOperations(document: Node): void {
  for (const response of new Set(
    linksOf(document).map(({ path }) => asNode(valueAt(document, path.slice(0, -2)))),
  ))
    response.links = namedLinks(Object.values(asNode(response.links)).map(asNode))
}

function operationsByRoute(document: Node): Map<string, Operation> {
  const basePath = basePathOf(document)
  return new Map(
    operationsOf(new References(document)).map((each) => [
      `${each.method} ${templateKey(basePath + each.template)}`,
      each,
    ]),
  )
}

function keepOwnNames(now: Node, before: Node): void {
  if (before.operationId !== undefined && before.operationId !== now.operationId)
    Object.assign(now, { operationId: before.operationId, summary: before.summary ?? now.summary })
  const parameters = parametersByKey(before.parameters)
  for (const [key, parameter] of Object.entries(parametersByKey(now.parameters)))
    asNode(parameter).name = fieldOf(parameters[key], 'name') ?? asNode(parameter).name
  for (const [status, response] of Object.entries(asNode(now.responses))) {
    const { headers } = asNode(response)
    if (!isObject(headers)) continue
    const known = Object.keys(asNode(fieldOf(fieldOf(before.responses, status), 'headers')))
    const spelt = (name: string): string =>
      known.find((each) => each.toLowerCase() === name.toLowerCase()) ?? name
    asNode(response).headers = Object.fromEntries(
      Object.entries(headers).map(([name, header]) => [spelt(name), header]),
    )
  }
}

/** A component takes the name of the one that stood in its places. A newcomer whose name is then taken gives way. */
function componentRenames(
  pairs: Pair[],
  parts: Map<string, unknown>,
  oldParts: Map<string, unknown>,
): Map<string, string> {
  const meetings = [...countMeetings(pairs, parts, oldParts)].map(([key, count]) => {
    const [from, to] = key.split(' ') as [string, string]
    return { from, to, rank: from === to ? Number.MAX_SAFE_INTEGER : count }
  })
  const renames = new Map<string, string>()
  const taken = new Set<string>()
  for (const { from, to } of meetings.sort((a, b) => b.rank - a.rank)) {
    if (renames.has(from) || taken.has(to)) continue
    renames.set(from, to)
    taken.add(to)
  }
  const displaced = [...parts.keys()].filter((reference) => !renames.has(reference) && taken.has(reference))
  for (const reference of parts.keys()) if (!renames.has(reference)) taken.add(reference)
  for (const reference of displaced) {
    const [top, section, name] = componentOf(reference)!
    renames.set(reference, claimFirstFree(taken, [referenceTo([top, section, `Other${name}`])], name))
  }
  return new Map([...renames].filter(([from, to]) => from !== to))
}

/** How often two references stand in the same place, by both of them with a space between. */
function countMeetings(
  pairs: Pair[],
  parts: Map<string, unknown>,
  oldParts: Map<string, unknown>,
): Map<string, number> {
  const counts = new Map<string, number>()
  const waiting: [unknown, unknown][] = [...pairs]
  // The loop also reaches the pairs that it adds. One side may be written in place, but both cannot be for ever.
  const seen = new Map<unknown, Set<unknown>>()
  for (const pair of waiting) {
    const [now, before] = pair.map(withoutNull)
    if (typeof now !== 'object' || typeof before !== 'object' || !now || !before) continue
    if (seen.get(now)?.has(before)) continue
    seen.set(now, (seen.get(now) ?? new Set()).add(before))
    const [from, to] = [referenceOf(now), referenceOf(before)]
    if (from && to) addCount(counts, `${from} ${to}`)
    if (from || to) waiting.push([from ? parts.get(from) : now, to ? oldParts.get(to) : before])
    else for (const [key, inner] of Object.entries(now)) waiting.push([inner, (before as Node)[key]])
  }
  return counts
}

/** The one schema that a union offers beside null, if that is all it does. */
function withoutNull(schema: unknown): unknown {
  const members = UNIONS.flatMap((key) => asList(fieldOf(schema, key)))
  const others = members.filter(
    (member) => fieldOf(member, 'type') !== 'null' && asList(fieldOf(member, 'enum'))[0] !== null,
  )
  return others.length === 1 ? others[0] : schema
}
