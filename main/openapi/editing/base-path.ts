// Where the address of a server ends and a path begins is a choice. Inference may change its mind, and the user may have chosen otherwise.
import { asList, asNode, asText, copyOf, type Node } from '../document/nodes'
import { operationsOfItem, templateKey } from '../document/operations'

/** Such as `/v1`, or empty. */
export function basePathOf(document: Node): string {
  const server = asNode(asList(document.servers)[0])
  const url = (asText(server.url) ?? '').replace(
    /\{([^{}]*)\}/g,
    (_whole, name: string) => asText(asNode(asNode(server.variables)[name]).default) ?? 'host',
  )
  return url.replace(/^(?:[^/]*\/\/)?[^/]*/, '').replace(/\/+$/, '')
}

export function hasNoPaths(document: Node): boolean {
  return Object.keys(asNode(document.paths)).length === 0
}

/** The base path that the user's paths are written under, whatever their servers have been changed to. */
export function basePathFor(ours: Node, base: Node, generated: Node): string {
  const [own, before, now] = [basePathOf(ours), basePathOf(base), basePathOf(generated)]
  if (!hasNoPaths(base)) return countKnown(ours, own, base) > countKnown(ours, before, base) ? own : before
  if (hasNoPaths(ours) && !ours.servers) return now
  // At the first meeting their own servers count, unless their paths fit the traffic better under its base path.
  return countKnown(ours, now, generated) > countKnown(ours, own, generated) ? now : own
}

/** How many of the user's paths `other` has too, if they stand under `basePath`. */
function countKnown(ours: Node, basePath: string, other: Node): number {
  const keysOf = ({ paths }: Node, start: string): string[] =>
    Object.keys(asNode(paths)).map((path) => templateKey(start + path))
  const known = new Set(keysOf(other, basePathOf(other)))
  return keysOf(ours, basePath).filter((key) => known.has(key)).length
}

/** A copy of a generated document under another base path. A path outside it gets servers of its own. */
export function withBasePath(generated: Node, basePath: string): Node {
  const document = copyOf(generated)
  const old = basePathOf(document)
  if (old === basePath || !document.paths) return document
  const moved = (servers: unknown, to: string): Node[] =>
    asList(servers ?? [{ url: old }]).map((server) => {
      const url = String(asNode(server).url).replace(/\/+$/, '')
      return { ...asNode(server), url: url.slice(0, url.length - old.length) + to || '/' }
    })
  const paths = Object.entries(asNode(document.paths)).map(([path, value]) => {
    const item = asNode(value)
    const whole = old + (path === '/' && old ? '' : path)
    const isInside = `${whole}/`.startsWith(`${basePath}/`)
    if (item.servers) return [path, item]
    for (const { node } of operationsOfItem({ node: item, path: [] }, path))
      if (node.servers) node.servers = moved(node.servers, isInside ? basePath : '')
    return isInside
      ? [whole.slice(basePath.length) || '/', item]
      : [whole, { servers: moved(document.servers, ''), ...item }]
  })
  return { ...document, servers: moved(document.servers, basePath), paths: Object.fromEntries(paths) }
}
