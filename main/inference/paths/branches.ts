import { MASK } from '../../../shared/secrets'
import { entryOf, sortedEntries } from '../collections'
import type { Calls } from '../summary/calls'
import type { PathNode } from '../summary/path-tree'
import { spellingOf } from '../summary/spelling'
import type { Site } from '../summary/summary'

/** A node of one site's tree. Several stand at one place of the API once hosts or values are merged. */
export interface Branch {
  site: Site
  node: PathNode
}

export interface SiteCalls {
  site: Site
  calls: Calls
}

export function childrenOf(branches: readonly Branch[]): [edge: string, branches: Branch[]][] {
  const children = new Map<string, Branch[]>()
  for (const { site, node } of branches) {
    for (const [edge, child] of node.children) entryOf(children, edge, () => []).push({ site, node: child })
  }
  return sortedEntries(children)
}

export function callsByMethod(branches: readonly Branch[]): [method: string, calls: SiteCalls[]][] {
  const methods = new Map<string, SiteCalls[]>()
  for (const { site, node } of branches) {
    for (const [method, calls] of node.calls) entryOf(methods, method, () => []).push({ site, calls })
  }
  return sortedEntries(methods)
}

export function isIdEdge(edge: string): boolean {
  return edge.startsWith('*') || edge.includes('{') || isId(edge.slice(1))
}

/** A redacted summary has a mask where an id looked like a secret. */
export function isId(text: string): boolean {
  return spellingOf(text) === 'id' || text === '*id' || text.includes(MASK)
}

export function isSuffix(edge: string): boolean {
  return edge.startsWith('.') || edge.startsWith(':')
}

/** The branches together with their endings, since `/pets/1.json` says as much about `1` as `/pets/1` does. */
export function withFormatSuffixes(branches: readonly Branch[]): Branch[] {
  const all = [...branches]
  for (const { site, node } of branches) {
    if (node.children.size === 0) continue
    const endings = [...node.children.keys()].filter((edge) => edge[0] === '.' || edge === '/')
    for (const edge of endings.sort()) all.push({ site, node: node.children.get(edge)! })
  }
  return all
}
