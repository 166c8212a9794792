import { entryOf } from '../../inference/collections'
import type { Description, Server } from '../document/description'
import { operationLabel, templateKey, type Operation } from '../document/operations'
import type { Difference } from './rules'

type Side = readonly [Description, Operation]

/** How the addresses of an API changed. `pairs` are the operations that both descriptions have. */
export function serverDifferences(
  old: Description,
  now: Description,
  pairs: readonly (readonly [Operation, Operation])[],
): Difference[] {
  const [oldOrigins, newOrigins] = [originsOf(old), originsOf(now)]
  const onlyIn = (origins: Set<string>, others: Set<string>, action: 'added' | 'removed'): Difference[] =>
    [...origins]
      .filter((origin) => !others.has(origin))
      .map((origin) => ({ rule: `server-${action}`, message: `The server ${origin} was ${action}.` }))
  const moves = new Map<string, Difference>()
  const withdrawn = new Map<string, Operation[]>()
  for (const [before, after] of pairs) {
    const [from, to] = [old.servers(before), now.servers(after)]
    if (from[0]!.url === '' || to[0]!.url === '') continue
    const lost = serversLost([old, before], [now, after], pathOf)
    if (lost.length === from.length) {
      const move = { before: from[0]!.basePath || '/', after: to[0]!.basePath || '/' }
      moves.set(JSON.stringify(move), {
        rule: 'base-path-changed',
        message: 'The base path changed.',
        ...move,
      })
      continue
    }
    // A host that is gone altogether is reported once. A relative address may be on any host.
    const isRelative = to.some(({ host }) => host === '')
    for (const server of isRelative ? lost : serversLost([old, before], [now, after], addressOf))
      if (server.host === '' ? lost.includes(server) : newOrigins.has(originOf(server)))
        entryOf(withdrawn, server.url, () => []).push(after)
  }
  return [
    ...onlyIn(oldOrigins, newOrigins, 'removed'),
    ...Array.from(withdrawn, ([url, operations]) => withdrawal(url, operations, pairs.length)),
    ...onlyIn(newOrigins, oldOrigins, 'added'),
    ...moves.values(),
  ]
}

function withdrawal(url: string, [first, ...others]: Operation[], total: number): Difference {
  const more = others.length > 0 ? ` and ${others.length} more` : ''
  const scope = others.length + 1 === total ? '' : ` for ${operationLabel(first!)}${more}`
  return { rule: 'server-removed', message: `The server ${url} was removed${scope}.` }
}

function serversLost([old, before]: Side, [now, after]: Side, keyOf: typeof pathOf): Server[] {
  const kept = new Set(now.servers(after).map((server) => keyOf(server, after)))
  return old.servers(before).filter((server) => !kept.has(keyOf(server, before)))
}

/** The same address may be split differently between the server and the path. */
export function pathOf({ basePath }: Server, { template }: Operation): string {
  return basePath + templateKey(template)
}

function addressOf(server: Server, operation: Operation): string {
  return originOf(server) + pathOf(server, operation)
}

function originOf({ url, host }: Server): string {
  return host && `${url.slice(0, url.indexOf('//')).toLowerCase()}//${host}`
}

function originsOf(description: Description): Set<string> {
  return new Set(description.allServers.map(originOf).filter(Boolean))
}
