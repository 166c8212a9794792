// The model says where each input comes from. OpenAPI says it the other way round, on the response that gives it.
import { fieldText, keysOfPointer, outputText, type Link } from '../../../shared/links'
import { claimName, entryOf } from '../../inference/collections'
import type { Operation } from '../../inference/model'
import { fieldOf, type Node } from '../document/nodes'

/** The `links` of a response, if it has any. */
export type LinksOf = (operation: Operation, status: number) => Node | undefined

/** Only links between these operations are written, so none leads to one that is left out. */
export function emitLinks(operations: readonly Operation[]): LinksOf {
  const byId = new Map(operations.map((operation) => [operation.id, operation]))
  const byResponse = new Map<string, Node[]>()
  for (const target of operations) {
    const usable = (target.links ?? []).filter((link) => byId.has(link.from) && isDeclared(link, target))
    for (const [response, links] of groupByResponse(usable)) {
      if (!links.some((link) => isWorthWriting(link, usable, target))) continue
      entryOf(byResponse, response, () => []).push(emitLink(links, byId.get(links[0]!.from)!, target))
    }
  }
  return ({ id }, status) => {
    const links = byResponse.get(`${status} ${id}`)
    return links && namedLinks(links)
  }
}

/** Each link is named after its operation. */
export function namedLinks(links: readonly Node[]): Node {
  const taken = new Set<string>()
  return Object.fromEntries(
    links.map((link) => [claimName(taken, String(link.operationId).replace(/[^\w.-]/g, '_')), link]),
  )
}

function groupByResponse(links: readonly Link[]): Map<string, Link[]> {
  const groups = new Map<string, Link[]>()
  for (const link of links) entryOf(groups, `${link.status} ${link.from}`, () => []).push(link)
  return groups
}

/** A link cannot fill in a credential, or one key of a parameter such as `filter[id]`. Tools would follow a `$ref` in its body. */
function isDeclared({ input }: Link, { parameters }: Operation): boolean {
  if (input.in === 'body') return !input.name.includes('$ref')
  return parameters.some((each) => each.in === input.in && each.name === input.name)
}

/**
 * Only an input's best source is, and of the path only the last parameter. The way to `/shops/{shopId}/pets/{petId}`
 * leads through the pet, which has a link from the shop itself.
 */
function isWorthWriting(link: Link, all: readonly Link[], { parameters }: Operation): boolean {
  const { in: place, name } = link.input
  const isBest = all.find(({ input }) => input.in === place && input.name === name) === link
  return isBest && (place !== 'path' || parameters.findLast((each) => each.in === 'path')!.name === name)
}

function emitLink(links: readonly Link[], source: Operation, target: Operation): Node {
  const keyOf = (place: string, name: string): string =>
    target.parameters.some((each) => each.name === name && each.in !== place) ? `${place}.${name}` : name
  const parameters = new Map(
    sharedPathParameters(source, target).map(([name, own]) => [keyOf('path', name), `$request.path.${own}`]),
  )
  let requestBody: unknown
  const notes: string[] = []
  for (const { input, output } of links) {
    // An expression cannot take a URL apart.
    if (output.isLastSegment || output.queryParameter !== undefined) {
      notes.push(`\`${input.in === 'body' ? fieldText(input.name) : input.name}\` is ${outputText(output)}.`)
      continue
    }
    const expression =
      output.in === 'header'
        ? `$response.header.${output.name}`
        : `$response.body#${output.name.replaceAll('*', '0')}`
    if (input.in === 'body') requestBody = withValueAt(requestBody, keysOfPointer(input.name), expression)
    else parameters.set(keyOf(input.in, input.name), expression)
  }
  return {
    operationId: target.operationId,
    ...(parameters.size > 0 && { parameters: Object.fromEntries(parameters) }),
    ...(requestBody !== undefined && { requestBody }),
    ...(notes.length > 0 && { description: notes.join(' ') }),
  }
}

/** The parameters in the start that both paths have, each as the target and as the source calls it. */
function sharedPathParameters(source: Operation, target: Operation): [string, string][] {
  const [theirs, ours] = [source, target].map(({ path }) => path.split('/')) as [string[], string[]]
  const bare = (segment: string = ''): string => segment.replace(/\{[^}]*\}/g, '{}')
  const parting = ours.findIndex((segment, index) => bare(segment) !== bare(theirs[index]))
  const namesIn = (segments: string[]): string[] =>
    segments
      .slice(0, parting < 0 ? ours.length : parting)
      .join('/')
      .match(/(?<=\{)[^}]*(?=\})/g) ?? []
  const own = namesIn(theirs)
  return namesIn(ours).map((name, index) => [name, own[index]!])
}

/** A link's `requestBody` is the part of the body that the response supplies, with expressions for its values. */
function withValueAt(holder: unknown, [key, ...rest]: string[], value: string): unknown {
  if (key === undefined) return value
  if (key === '*') return [withValueAt(Array.isArray(holder) ? holder[0] : undefined, rest, value)]
  const fields = typeof holder === 'object' && !Array.isArray(holder) ? holder : {}
  return { ...fields, [key]: withValueAt(fieldOf(fields, key), rest, value) }
}
