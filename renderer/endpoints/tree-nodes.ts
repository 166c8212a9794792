// The endpoints that a filter finds, under their hosts and tags.
import type { EndpointInfo, EndpointList } from '../../shared/calls/endpoints'
import type { Sort } from '../ui/data-grid'
import type { TreeNode } from '../ui/tree'
import { wordFilter } from '../ui/word-filter'
import { nameOfOrigin } from './corrections'
import { methodLabel } from './template'

export type EndpointNode = TreeNode<EndpointInfo>

const METHODS = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']

/** Every word must occur in the method, the path, the summary, the tag or a host. `method:GET` asks for just the method. */
export function matchingEndpoints(endpoints: readonly EndpointInfo[], filter: string): EndpointInfo[] {
  const [term = '', method] = /method:(\S*)/i.exec(filter) ?? []
  const hasWords = wordFilter(filter.replace(term, ''))
  return endpoints.filter((endpoint) => {
    const { path, summary, tag, origins, isWebSocket } = endpoint
    if (method && !methodLabel(endpoint).startsWith(method.toUpperCase())) return false
    const hosts = origins.map(nameOfOrigin).join(' ')
    return hasWords(
      `${methodLabel(endpoint)} ${path} ${summary} ${tag} ${hosts} ${isWebSocket ? 'websocket' : ''}`,
    )
  })
}

/** An endpoint stands under each host that it was called on. In any order but that of paths, the list is flat. */
export function endpointNodes(
  endpoints: readonly EndpointInfo[],
  hosts: EndpointList['hosts'],
  { by, descending }: Sort,
): EndpointNode[] {
  const compare = <Key>(a: Key, b: Key): number => (a < b ? -1 : a > b ? 1 : 0) * (descending ? -1 : 1)
  const key = by as 'path' | 'samples' | 'confidence'
  const sorted = endpoints.toSorted((a, b) => compare(a[key], b[key]) || rankOf(a) - rankOf(b))
  if (key !== 'path') return sorted.map((endpoint) => leaf('', endpoint))
  return hosts.flatMap(({ origin }) => {
    const own = sorted.filter(({ origins }) => origins.includes(origin))
    const tags = new Map<string, EndpointNode[]>()
    for (const endpoint of own) {
      if (!tags.has(endpoint.tag)) tags.set(endpoint.tag, [])
      tags.get(endpoint.tag)!.push(leaf(origin, endpoint))
    }
    const children = [...tags]
      .sort(([a], [b]) => compare(a.toLowerCase(), b.toLowerCase()))
      .map(([tag, leaves]) => ({
        id: tagId(origin, tag),
        label: tag,
        children: leaves,
        count: leaves.length,
      }))
    return own.length > 0
      ? { id: hostId(origin), label: nameOfOrigin(origin), children, count: own.length }
      : []
  })
}

/** The ids of the branches above an endpoint's first row. */
export function branchesAbove({ origins: [origin = ''], tag }: EndpointInfo): string[] {
  return [hostId(origin), tagId(origin, tag)]
}

const rankOf = ({ method }: EndpointInfo): number => METHODS.indexOf(method) + 1 || METHODS.length + 1
const hostId = (origin: string): string => `host ${origin}`
const tagId = (origin: string, tag: string): string => `tag ${origin} ${tag}`

function leaf(origin: string, item: EndpointInfo): EndpointNode {
  return { id: `endpoint ${origin} ${item.id}`, label: item.path, item, children: [], count: 0 }
}
