import type { Correction, NoiseKind } from '../../../shared/endpoints'
import { createKnownSecrets, mergeKnownSecrets, type KnownSecrets } from '../../../shared/secrets'
import { entryOf } from '../collections'
import { addIssuedCookie, type IssuedCookies } from './cookies'
import { addSpelling, type HeaderSpellings } from './header-spellings'
import { mergeIdentifiers, type Identifiers } from './identifiers'
import { familyOfLayout } from './layouts'
import {
  createPathNode,
  wildcardEdgeOf,
  descendantsOf,
  edgesOfLiteral,
  mergePathNode,
  type PathNode,
} from './path-tree'
import { mergePeople, type People } from './people'
import { mergeScalars, type Scalars } from './scalars'
import {
  createObjects,
  createShape,
  mergeObjects,
  type Blend,
  type Objects,
  type Shape,
  type Variant,
} from './shape'

/**
 * All that inference keeps of some traffic: shapes, counts, a few values and hashes, but no bodies.
 * It is plain data, so it can be posted between threads. Its fields are not part of the library's interface.
 */
export interface Summary {
  exchanges: number
  /** Exchanges left out because their paths have more segments than any API's. */
  tooDeep: number
  /** Exchanges left out because proxy rules made them up. */
  madeUp?: number
  sites: Map<string, Site>
  keptEdges: Set<string>
  /** Absent from stored summaries that are redacted, or older. */
  people?: People
  headerSpellings: HeaderSpellings
  /** For all sites together, since a login is often a page, or on another host. */
  issuedCookies: IssuedCookies
  /** Never stored: see `withoutSecrets`. */
  secrets?: KnownSecrets
}

/** The API traffic of one origin, or one kind of its noise. */
export interface Site {
  /** Such as `https://api.example.com`, or '' when the source named no host. */
  origin: string
  noise: NoiseKind | undefined
  exchanges: number
  root: PathNode
  /** Entities in responses, by family. Each is kept once, however many paths return it. */
  entities: Map<string, Objects>
  identifiers: Identifiers
  /** The values of response headers, by name in lower case. */
  headers: Map<string, Scalars>
}

export function createSummary(): Summary {
  return {
    exchanges: 0,
    tooDeep: 0,
    sites: new Map(),
    keptEdges: new Set(),
    headerSpellings: new Map(),
    issuedCookies: new Map(),
  }
}

/** From now on, the values of fields, headers and parameters of these names are secrets too. */
export function nameSecrets(summary: Summary, names: readonly string[]): Summary {
  mergeKnownSecrets((summary.secrets ??= createKnownSecrets()), createKnownSecrets(names))
  return summary
}

/** From now on, keeps the segments that these corrections make literals apart from their siblings, however many. */
export function keepLiterals(summary: Summary, corrections: readonly Correction[]): Summary {
  for (const edge of literalEdgesOf(corrections)) summary.keptEdges.add(edge)
  return summary
}

/** Whether a segment that these corrections make a literal may have merged with others, so that only folding anew finds it. */
export function mayHaveMerged(summary: Summary, corrections: readonly Correction[]): boolean {
  const crowds = literalEdgesOf(corrections).flatMap((edge) =>
    summary.keptEdges.has(edge) ? [] : wildcardEdgeOf(edge),
  )
  if (crowds.length === 0) return false
  return [...summary.sites.values()].some(({ root }) =>
    descendantsOf(root).some(({ children }) => crowds.some((crowd) => children.has(crowd))),
  )
}

function literalEdgesOf(corrections: readonly Correction[]): string[] {
  return corrections
    .flatMap(literalsOf)
    .flatMap((text) => text.split('/'))
    .flatMap(edgesOfLiteral)
}

function literalsOf(correction: Correction): string | string[] {
  if (correction.kind === 'template') return correction.template
  // An operation is found again by its requests, so its literals must not get lost among others.
  if (correction.kind === 'map') return correction.endpointId.replace(/^\S+ +/, '')
  if (correction.kind === 'ignoredOperation') return correction.target.replace(/^\S+ +/, '')
  return correction.kind === 'segment' && !correction.isParameter
    ? (correction.value ?? correction.values ?? [])
    : []
}

export function siteOf(summary: Summary, origin: string, noise: NoiseKind | undefined): Site {
  return entryOf(summary.sites, noise ? `${origin} ${noise}` : origin, () => ({
    origin,
    noise,
    exchanges: 0,
    root: createPathNode(),
    entities: new Map(),
    identifiers: new Map(),
    headers: new Map(),
  }))
}

/** The entities that were seen at a place, in an order that does not depend on the traffic's. */
export function entitiesOf(site: Site, { entities }: Shape): (Variant | Blend)[] {
  if (!entities) return []
  const found = [...entities].sort().map((id) => {
    const family = site.entities.get(familyOfLayout(id))!
    return family.blend ?? family.variants.get(id)!
  })
  return [...new Set(found)]
}

/** Adds `from` to `into` and returns `into`. Neither order nor grouping changes what the result describes. */
export function merge(into: Summary, from: Summary): Summary {
  into.exchanges += from.exchanges
  into.tooDeep += from.tooDeep
  if (from.madeUp) into.madeUp = (into.madeUp ?? 0) + from.madeUp
  if (from.secrets) mergeKnownSecrets((into.secrets ??= createKnownSecrets()), from.secrets)
  for (const edge of from.keptEdges) into.keptEdges.add(edge)
  if (from.people) mergePeople((into.people ??= new Set()), from.people)
  for (const name of from.headerSpellings.values()) addSpelling(into.headerSpellings, name)
  for (const [name, counts] of from.issuedCookies) addIssuedCookie(into.issuedCookies, name, counts)
  for (const site of from.sites.values()) {
    const target = siteOf(into, site.origin, site.noise)
    target.exchanges += site.exchanges
    mergePathNode(target.root, site.root, into.keptEdges)
    mergeIdentifiers(target.identifiers, site.identifiers)
    for (const [name, values] of site.headers)
      mergeScalars(entryOf(target.headers, name, createShape), values)
    for (const [family, objects] of site.entities) {
      mergeObjects(entryOf(target.entities, family, createObjects), objects)
    }
  }
  return into
}
